import { Client } from 'fhir-kit-client';
import { beforeAll, describe, expect, test } from 'vitest';
import { fitOf } from '../../../src/fhir/model/fit.js';
import {
  actionsOf,
  activityOf,
  applying,
  cql,
  expression,
  fhirPath,
  named,
  now,
  planOf,
  sets,
  titlesOf,
  when,
} from '../../support/forms.js';
import {
  about,
  concept,
  containedIn,
  diagnostics,
  fhirHeader,
  libraryOf,
  parameters,
  patient,
} from '../../support/resources.js';
import { sharedServer } from '../../support/server.js';

const server = sharedServer(() => ({ env: { TZ: 'Pacific/Auckland' } }));
const library = ['Library/Checks'];

beforeAll(async () => {
  await server.storeCql(
    'Checks',
    `library Checks version '1' ${fhirHeader}
     parameter limit Integer default 40
     parameter Drafts List<MedicationRequest>
     context Patient
     define "Is Older": AgeInYears() > limit
     define Unknown: null as Boolean
     define Nothing: null as String
     define Broken: Message(true, true, 'x', 'Error', 'out of order')
     define Greeting: 'Hello'`,
  );
  await server.storeCql('More', "library More version '1' define Greeting: 'Hi' define Dose: 5 'mg'");
});

let plans = 0;
async function apply(action, { request = applying(), ...rest } = {}) {
  const plan = planOf(`plan-${++plans}`, action, { library, ...rest });
  await server.store(plan);
  const response = await server.post(`PlanDefinition/${plan.id}/$apply`, request);
  if (response.status === 200) expect(fitOf(response.body)).toEqual({ dialect: 'R4', issues: [] });
  return response;
}

async function failure(action, rest = {}) {
  const { status, body } = await apply(action, rest);
  expect(status).toBe(422);
  return diagnostics(body);
}

describe('conditions', () => {
  test('an action applies when all are true, in any language; null and start conditions decide nothing', async () => {
    const { body } = await apply([
      { title: 'named', ...when(named('Is Older')) },
      { title: 'plain', ...when(expression('text/cql')('Is Older')) },
      { title: 'inline', ...when(cql(`"Is Older" and Checks.Greeting = 'Hello' and Patient.gender = 'female'`)) },
      { title: 'path', ...when(fhirPath("gender = 'female'")) },
      { title: 'null', ...when(named('Unknown')) },
      { title: 'empty', ...when(fhirPath('deceased')) },
      { title: 'one of two', ...when(named('Is Older'), fhirPath("%subject.gender = 'male'")) },
      { title: 'start', condition: [{ kind: 'start', expression: named('Unknown') }] },
      { action: [{ title: 'in a group', ...when(named('Unknown')) }] },
    ]);
    expect(titlesOf(body)).toEqual(['named', 'plain', 'inline', 'path', 'start']);
  });

  test.each([
    [named('Broken'), 'out of order'],
    [named('Greeting'), 'must be true, false or null'],
    [named('Absent'), '"Absent" is not defined'],
    [cql('1 +'), 'PlanDefinition.action[0].condition[0]'],
    [fhirPath('%nobody.exists()'), 'nobody'],
  ])('%j is a failure', async (condition, message) => {
    const { status, text } = await apply([{ title: 'x', ...when(condition) }]);
    expect(status).toBe(422);
    expect(text).toContain(JSON.stringify(message).slice(1, -1));
  });

  test("FHIRPath has the evaluation's clock, and needs no library", async () => {
    const text = fhirPath("today().toString() + ' ' + now().toString() + ' ' + timeOfDay().toString()");
    const older = fhirPath('birthDate <= today() - 50 years and birthDate > today() - 51 years');
    const { body } = await apply([{ ...when(older), ...sets({ title: text }) }], { library: undefined });
    expect(titlesOf(body)[0]).toMatch(/^2021-03-04 2021-03-04T23:30:00(\.000)?-05:00 23:30:00/);
  });

  test("the library's parameters are the plan's", async () => {
    const request = applying([], { parameters: parameters({ limit: { valueInteger: 60 } }) });
    const action = [
      { title: 'older', ...when(named('Is Older')) },
      { title: 'limit', ...when(fhirPath('%limit = 60')) },
    ];
    expect(titlesOf((await apply(action, { request })).body)).toEqual(['limit']);
    const { body } = await server.get(`PlanDefinition/plan-${plans}/$data-requirements`);
    expect(body.parameter).toContainEqual({ name: 'Drafts', use: 'in', min: 0, max: '*', type: 'MedicationRequest' });
  });
});

test.each([
  [when(expression('application/x-fhir-query')('Patient')), 'cannot be run'],
  [when(fhirPath('a..b(')), 'FHIRPath cannot be read'],
  [sets({ '__proto__.polluted': cql('1') }), 'is not a path'],
  [{ transform: 'http://example.org/map' }, 'StructureMap'],
  [{ modifierExtension: [{ url: 'http://example.org/not', valueBoolean: true }] }, 'modifier extension'],
])('%j is refused at upload', async (action, message) => {
  const { status, body } = await server.put(planOf('refused', [action]));
  expect([status, diagnostics(body)]).toEqual([422, expect.stringContaining(message)]);
});

describe('dynamic values', () => {
  test('set the action, and a null leaves the element as it was', async () => {
    const values = {
      'action.title': named('Greeting'),
      description: named('Nothing'),
      'action.extension': cql("'critical'"),
    };
    const [action] = actionsOf((await apply([sets(values)])).body);
    expect(action).toEqual({
      title: 'Hello',
      priority: 'stat',
      extension: [expect.objectContaining({ valueCode: 'critical' })],
    });
  });

  test("set an activity's request, the plan's after the activity's own", async () => {
    const own = sets({ 'dosageInstruction.doseAndRate.dose': named('Dose'), priority: fhirPath("'asap'") });
    const medication = { resourceType: 'Medication', id: 'drug', code: concept('drug') };
    const product = { contained: [medication], productReference: { reference: '#drug' } };
    const activity = activityOf('dose', { kind: 'MedicationRequest', library: ['Library/More'], ...product, ...own });
    await server.store(activity);
    const values = sets({
      priority: fhirPath("'stat'"),
      'note[0].text': named('Greeting'),
      authoredOn: fhirPath('today()'),
    });
    const { body } = await apply([{ definitionCanonical: activity.url, ...values }]);
    const request = containedIn(body, actionsOf(body)[0].resource);
    expect(request).toMatchObject({
      status: 'draft',
      intent: 'proposal',
      priority: 'stat',
      subject: { reference: 'Patient/p1' },
      authoredOn: '2021-03-04',
      note: [{ text: 'Hello' }],
      dosageInstruction: [{ doseAndRate: [{ doseQuantity: { value: 5, code: 'mg' } }] }],
    });
    expect(containedIn(body, request.medicationReference)).toEqual(medication);

    const alone = await server.post(
      'ActivityDefinition/dose/$apply',
      applying([], { practitioner: { valueString: 'dr' } }),
    );
    expect(alone.body).toMatchObject({
      resourceType: 'MedicationRequest',
      priority: 'asap',
      contained: [medication],
      requester: { reference: 'Practitioner/dr' },
    });
  });

  test.each([
    ['constructor.name', 'has no element "constructor"'],
    ['timingPeriod', 'takes a Period'],
    ['code[2].text', 'would leave a gap'],
    ['priority', 'is not a priority'],
  ])('%s cannot take a greeting', async (path, message) => {
    expect(await failure([sets({ [path]: named('Greeting') })])).toContain(message);
  });

  test('a name in two libraries must say which it means', async () => {
    const both = { library: [...library, 'Library/More'] };
    expect(await failure([sets({ title: named('Greeting') })], both)).toContain('Several libraries');
    expect(titlesOf((await apply([sets({ title: named('More.Greeting') })], both)).body)).toEqual(['Hi']);
  });
});

describe('nested plans', () => {
  const url = 'http://example.org/PlanDefinition/inner';

  test('are found by version, and are frozen while an active plan uses them', async () => {
    const version = (number) => planOf(`inner-${number}`, [{ title: `version ${number}` }], { url, version: number });
    for (const number of ['9', '10']) await server.store(version(number));
    const { body } = await apply([{ definitionCanonical: `${url}|9` }, { definitionCanonical: url }], {
      status: 'active',
    });
    expect(actionsOf(body).map(({ action }) => action[0].title)).toEqual(['version 9', 'version 10']);
    expect((await server.put({ ...version('9'), title: 'changed' })).status).toBe(409);
    expect(await failure([{ definitionCanonical: `${url}|3` }])).toContain('version 3 is not loaded');
  });

  test('may be contained, as may libraries', async () => {
    const contained = [
      libraryOf('own', "library Own define Words: 'contained'"),
      planOf('part', [sets({ title: named('Words') })], { library: ['#own'] }),
    ];
    const { body } = await apply([{ definitionCanonical: '#part' }], { contained });
    expect(actionsOf(body)[0].action).toEqual([{ title: 'contained' }]);
  });

  test('may not form a cycle', async () => {
    const [a, b] = ['a', 'b'].map((id) => planOf(id, []).url);
    await server.store(planOf('a', [{ definitionCanonical: b }]));
    await server.store(planOf('b', [{ definitionCanonical: a }]));
    expect(await failure([{ definitionCanonical: a }])).toContain('PlanDefinition/b uses PlanDefinition/a');
  });
});

describe('data', () => {
  const action = [{ title: 'x', input: [{ type: 'Condition' }] }];

  test('what was not checked is in a contained OperationOutcome', async () => {
    const outcomeOf = ({ body }) => body.contained.find(({ resourceType }) => resourceType === 'OperationOutcome');
    expect(diagnostics(outcomeOf(await apply(action)))).toContain('Not checked: Condition');
    expect(outcomeOf(await apply(action, { request: applying([about('Condition', 'c')]) }))).toBeUndefined();
  });

  test('without the Patient there is no plan', async () => {
    await apply(action);
    const { status, body } = await server.get(`PlanDefinition/plan-${plans}/$apply?subject=p1`);
    expect([status, body.issue[0].severity]).toEqual([422, 'error']);
    expect(diagnostics(body)).toContain('Patient/p1 is required');
  });
});

test('fhir-kit-client stores, finds, applies and evaluates a plan, and reads the record', async () => {
  const client = new Client({ baseUrl: `${server.url}/fhir` });
  const resourceType = 'PlanDefinition';
  const { rest } = await client.capabilityStatement();
  expect(rest[0].resource.find(({ type }) => type === resourceType).operation.map(({ name }) => name)).toContain(
    'apply',
  );

  const body = planOf('client', [{ title: 'older', ...when(named('Is Older')) }], { library, title: 'From a client' });
  const { id } = await client.create({ resourceType, body });
  expect(await client.read({ resourceType, id })).toMatchObject({ title: 'From a client' });
  expect((await client.search({ resourceType, searchParams: { title: 'From a client' } })).total).toBe(1);

  const carePlan = await client.operation({ name: '$apply', resourceType, id, input: applying() });
  const input = parameters({ evaluateAtDateTime: { valueDateTime: now }, inputData: patient });
  const evaluated = await client.operation({ name: '$evaluate', resourceType, id, input });
  const recorded = await client.read({ resourceType: 'GuidanceResponse', id: carePlan.id });
  expect(titlesOf(carePlan)).toEqual(['older']);
  for (const response of [evaluated, recorded])
    expect(containedIn(response, response.result).action).toEqual(actionsOf(carePlan));

  await client.delete({ resourceType, id });
  await expect(client.read({ resourceType, id })).rejects.toMatchObject({ response: { status: 410 } });
});
