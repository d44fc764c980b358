import Sqlite from 'better-sqlite3';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { runCairn } from '../support/cli.js';
import {
  about,
  concept,
  diagnostics,
  fhirHeader,
  moduleOf,
  parameters,
  patient,
  searchset,
  valueSetOf,
} from '../support/resources.js';
import { folderOf, sharedServer, startServer } from '../support/server.js';

const rules = ({
  limit = 8,
  advice = 'Review the treatment',
  version = '1',
  more = '',
} = {}) => `library Sugar version '${version}'
${fhirHeader}
valueset A1c: 'http://example.org/ValueSet/a1c'
parameter Margin Decimal default 0
context Patient
define Latest: Last([Observation: A1c])
define "Is High":
  (Latest.value as Quantity).value > ${limit} + Margin
define "Is Old": AgeInYears() > 50
define High: if "Is High" ${more} then { actionIdentifier: 'high', title: '${advice}', because: 'The last result was high.' } else null
define Old: if "Is Old" then { actionIdentifier: 'old', title: 'Relax the target', because: null as String } else null
define Actions: { High, Old }`;

const contentOf = (options?) => ({
  'sugar.cql': rules(options),
  'a1c.json': valueSetOf('a1c', ['a1c']),
  'module.json': moduleOf('sugar', 'Library/Sugar', {
    parameter: [{ name: 'Margin', use: 'in', type: 'decimal' }],
    dataRequirement: [{ type: 'Observation' }, { type: 'Encounter' }],
  }),
});

async function decide(server, value, { id = 'p1', year = 2010, ...rest } = {}) {
  const subject = { reference: `Patient/${id}` };
  const inputData = [
    { ...patient, id, name: [{ text: `Made-up ${id}` }] },
    // In DSTU2's form, so that it is lifted on its way to the logic.
    about('Observation', 'result', {
      subject,
      status: 'final',
      comments: 'Fasting',
      code: concept('a1c'),
      valueQuantity: { value },
    }),
    about('Observation', 'unread', { subject, code: concept('private-matter') }),
    about('Encounter', 'visit', { subject }),
    searchset(`Procedure?patient=${id}`),
  ];
  const inputs = parameters({ evaluateAtDateTime: { valueDateTime: `${year}-07-01` }, inputData, ...rest });
  return (await server.post('DecisionSupportServiceModule/sugar/$evaluate', inputs)).body;
}

const valueOf = ({ name: _, part, ...rest }) => (part ? fieldsOf(part) : Object.values(rest)[0]);
const fieldsOf = (entries) =>
  Object.fromEntries(entries.map(({ name }) => [name, entries.filter((entry) => entry.name === name).map(valueOf)]));
const replay = async (server, { id }) => fieldsOf((await server.post(`GuidanceResponse/${id}/$replay`)).body.parameter);
const bytesIn = (folder) =>
  readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'latin1'))
    .join('');

async function serve(content, ...args) {
  const server = await startServer({ data: join(content, 'data'), args: ['--content', content, ...args] });
  onTestFinished(() => server.stop());
  return server;
}

describe('on one server', () => {
  const server = sharedServer(() => ({ args: ['--content', folderOf(contentOf())] }));
  const explain = async ({ id }) => fieldsOf((await server.get(`GuidanceResponse/${id}/$explain`)).body.parameter);

  test('each action is explained by its own definitions, with values, source and evidence', async () => {
    const { action, definition, evidence, knowledge, same } = await explain(
      await decide(server, 9, { id: 'why', year: 2030 }),
    );
    expect(same).toEqual([true]);
    expect(action).toEqual([
      {
        title: ['Review the treatment'],
        because: ['The last result was high.'],
        definition: ['Sugar.Actions', 'Sugar.High', 'Sugar.Is High', 'Sugar.Latest'],
        evidence: ['Observation/result'],
      },
      {
        title: ['Relax the target'],
        definition: ['Sugar.Actions', 'Sugar.Old', 'Sugar.Is Old', 'Sugar.Patient'],
        evidence: ['Patient/why'],
      },
    ]);
    expect(definition).toContainEqual({
      ...{
        id: ['Sugar.Is High'],
        library: ['Sugar'],
        name: ['Is High'],
        line: [8],
        value: ['true'],
        uses: ['Sugar.Latest'],
      },
      source: ['define "Is High":\n  (Latest.value as Quantity).value > 8 + Margin'],
      milliseconds: [expect.any(Number)],
    });
    expect(evidence.find(({ reference }) => reference[0] === 'Observation/result').resource[0].valueQuantity).toEqual({
      value: 9,
    });
    expect(knowledge.map(({ reference, hash }) => [reference[0], hash[0].length])).toEqual([
      ['DecisionSupportServiceModule/sugar', 64],
      ['Library/Sugar', 64],
      ['ValueSet/a1c', 64],
      ['Library/built-in-FHIRHelpers-4.0.1', 64],
    ]);
  });

  test('so is the absence of any', async () => {
    const { action, noAction, definition } = await explain(await decide(server, 6, { id: 'why' }));
    expect([action, noAction[0].definition]).toEqual([
      undefined,
      expect.arrayContaining(['Sugar.Is High', 'Sugar.Is Old']),
    ]);
    expect(definition.find(({ name }) => name[0] === 'Is High').value).toEqual(['false']);
  });

  test('only what the logic read is kept', async () => {
    await decide(server, 9);
    expect(bytesIn(server.data)).toContain('Fasting');
    expect(bytesIn(server.data)).not.toContain('private-matter');
  });

  test('records are searched by module, patient, status and date, a page at a time', async () => {
    const made = [
      await decide(server, 1, { id: 'found' }),
      await decide(server, 2, { id: 'found' }),
      await decide(server, 3, { id: 'found' }),
    ];
    const total = async (query) => (await server.get(`GuidanceResponse?patient=found&${query}`)).body.total;
    const today = made[0].meta.lastUpdated.slice(0, 10);
    const matching = [
      'module=sugar',
      'module=DecisionSupportServiceModule/sugar',
      'status=failure,success',
      `date=ge${today}`,
      'subject=Patient/found',
    ];
    for (const query of matching) expect(await total(query), query).toBe(3);
    for (const query of ['module=other', 'status=failure', `date=lt${today}`, 'subject=other'])
      expect(await total(query), query).toBe(0);

    const first = (await server.get('GuidanceResponse?patient=Patient/found&_count=2')).body;
    const second = (await server.get(first.link[1].url)).body;
    expect([...first.entry, ...second.entry].map(({ resource }) => resource)).toEqual(made.reverse());
    expect((await server.get('GuidanceResponse?patinet=found')).status).toBe(400);
  });

  test("a patient's records can be erased, from the files too", async () => {
    const [gone, stays] = [await decide(server, 9, { id: 'erased' }), await decide(server, 9, { id: 'staying' })];
    expect((await server.request('DELETE', 'GuidanceResponse?status=success')).status).toBe(400);
    expect(diagnostics((await server.request('DELETE', 'GuidanceResponse?patient=erased')).body)).toBe(
      'Records erased: 1.',
    );
    expect([
      (await server.get(`GuidanceResponse/${gone.id}`)).status,
      (await server.get(`GuidanceResponse/${stays.id}`)).status,
    ]).toEqual([404, 200]);
    expect([bytesIn(server.data).includes('Made-up erased'), bytesIn(server.data).includes('Made-up staying')]).toEqual(
      [false, true],
    );
  });

  test('a replay that differs says where', async () => {
    const decision = await decide(server, 9, { id: 'altered' });
    const database = new Sqlite(join(server.data, 'cairn.db'));
    database
      .prepare("update decision set response = replace(response, 'Review', 'Stop') where id = ?")
      .run(decision.id);
    database.close();
    expect(await replay(server, decision)).toMatchObject({
      same: [false],
      difference: [{ path: ['action[0].title'], before: ['"Stop the treatment"'], after: ['"Review the treatment"'] }],
    });
  });

  test("a shipped module's decision replays", async () => {
    const { body } = await server.post(
      'DecisionSupportServiceModule/imaging-appropriateness/$evaluate',
      readFileSync('examples/head-ct-for-headache.json'),
    );
    expect(await replay(server, body)).toMatchObject({ same: [true], exact: [true] });
  });
});

test('a decision replays after a restart, with its knowledge changed or gone', async () => {
  const content = folderOf(contentOf());
  const first = await serve(content);
  const decision = await decide(first, 9.5, { inputParameters: parameters({ Margin: { valueDecimal: 1 } }) });
  await first.stop();
  writeFileSync(join(content, 'sugar.cql'), rules({ limit: 20 }));
  writeFileSync(join(content, 'a1c.json'), '{}');
  writeFileSync(join(content, 'module.json'), '{}');

  const { same, exact, response } = await replay(await serve(content), decision);
  expect([same, exact, response[0].status, response[0].action]).toEqual([[true], [true], 'success', decision.action]);
  expect(decision.action).toHaveLength(1);
});

test('with no data kept, replay and explain say so', async () => {
  const server = await serve(folderOf(contentOf()), '--keep-data', 'none');
  const decision = await decide(server, 9);
  expect(await replay(server, decision)).toEqual({
    same: [false],
    exact: [false],
    reason: [expect.stringContaining('No patient data')],
  });
  expect((await server.get(`GuidanceResponse/${decision.id}/$explain`)).status).toBe(422);
  expect(bytesIn(server.data)).not.toContain('Made-up p1');
});

test('records are erased when their time is up', async () => {
  const content = folderOf(contentOf());
  const first = await serve(content);
  const [old, recent] = [await decide(first, 9), await decide(first, 9)];
  await first.stop();
  const database = new Sqlite(join(first.data, 'cairn.db'));
  database.prepare("update decision set written = '2001-01-01T00:00:00.000Z' where id = ?").run(old.id);
  database.close();
  const second = await serve(content, '--keep-days', '30');
  await expect
    .poll(async () => (await second.get('GuidanceResponse')).body.entry.map(({ resource }) => resource.id), {
      timeout: 20_000,
    })
    .toEqual([recent.id]);
});

describe.each(['read', 'request'])('the impact of a draft, keeping %s', (keep) => {
  const server = sharedServer(() => ({ args: ['--content', folderOf(contentOf()), '--keep-data', keep] }));
  beforeAll(async () => {
    for (const value of [6, 7.5, 8.5, 10]) await decide(server, value);
  });

  async function impact(options) {
    await server.storeCql('sugar-2', rules({ version: '2', ...options }));
    const { body } = await server.post(
      'DecisionSupportServiceModule/sugar/$impact',
      parameters({ library: { valueReference: { reference: 'Library/sugar-2' } } }),
    );
    return Object.fromEntries(
      body.parameter
        .filter(({ valueInteger }) => valueInteger > 0)
        .map(({ name, valueInteger }) => [name, valueInteger]),
    );
  }

  const needsMore = keep === 'read' ? { unchanged: 2, unjudged: 2 } : { unchanged: 2, lost: 2 };
  const ifHigh = (condition) => ({ more: `and (if "Is High" then ${condition} else false)` });

  test.each([
    [{}, { unchanged: 4 }],
    [{ limit: 7 }, { unchanged: 3, gained: 1 }],
    [
      { limit: 9, advice: 'Act now' },
      { unchanged: 2, lost: 1, changed: 1 },
    ],
    [ifHigh("Message(true, true, 'x', 'Error', 'Broken')"), { unchanged: 2, failed: 2 }],
    [ifHigh('Count([Observation]) = 1'), needsMore],
    [ifHigh('not exists [Procedure]'), { unchanged: 4 }],
    [ifHigh('not exists [Condition]'), { unchanged: 2, unjudged: 2 }],
  ])('%j', async (options, counts) => {
    expect(await impact(options)).toEqual({ decisions: 4, total: 4, ...counts });
  });

  test('cairn replay reports it, with examples, and adds no record', async () => {
    const args = ['replay', 'sugar', '--data', server.data, '--content', folderOf(contentOf({ limit: 7 }))];
    const { code, stdout } = await runCairn(args);
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(
        /Of 4 decisions:\n +3 would get the same actions\n +1 would gain an action\n +GuidanceResponse\/\S+: high\n/,
      ),
    ]);
    expect(JSON.parse((await runCairn([...args, '--json', '--limit', '2'])).stdout)).toMatchObject({
      decisions: 2,
      total: 4,
      counts: { unchanged: 2 },
    });
    expect((await runCairn([...args, '--to', '2001'])).code).toBe(2);
    expect((await server.get('GuidanceResponse')).body.total).toBe(4);
  });
});
