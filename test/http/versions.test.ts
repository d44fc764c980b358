import { describe, expect, test } from 'vitest';
import { dialectOfVersion } from '../../src/fhir/dialect.js';
import { fitOf } from '../../src/fhir/model/fit.js';
import { hasResourceType } from '../../src/fhir/model/shapes.js';
import { readXml } from '../../src/fhir/xml/read.js';
import { clock, consultations, diabetes, highA1c, inVersion, judge, wholeChart } from '../support/consultations.js';
import { diagnostics, fhirHeader, messagesOf, moduleOf, parameters } from '../support/resources.js';
import { completed, evaluatePath, later } from '../support/rules.js';
import { folderOf, sharedServer } from '../support/server.js';

const advising = (name, forbidden) => ({
  [`${name}.cql`]: `library ${name}\n${fhirHeader}
    define Actions: { { title: 'Advice', type: 'create', resource: MedicationRequest {
      status: MedicationRequestStatus { value: 'draft' }, intent: MedicationRequestIntent { value: 'proposal' },
      doNotPerform: boolean { value: ${forbidden} } } } }`,
  [`${name}.json`]: moduleOf(name, `Library/${name}`),
});
const files = { ...advising('Give', false), ...advising('Withhold', true) };
const server = sharedServer(() => ({ args: ['--content', folderOf(files)] }));

const resourcesIn = (json) =>
  typeof json !== 'object' ? [] : [...(json.resourceType ? [json] : []), ...Object.values(json).flatMap(resourcesIn)];
const typesIn = (json) => resourcesIn(json).map(({ resourceType }) => resourceType);
const valueOf = ({ body }, name) => Object.values(body.parameter.find((entry) => entry.name === name))[1];
const stu3 = inVersion('3.0');

describe.each(['1.2', '1.4', '1.6', '3.0', '5.0'])('asked for in %s', (version) => {
  const dialect = dialectOfVersion(version);

  test.each(Object.keys(consultations))('all of the response on %s is in it, and replays the same', async (name) => {
    const { status, body, text } = await server.post(...consultations[name], inVersion(version));
    expect(status, text).toBe(200);
    for (const held of resourcesIn(body))
      expect(fitOf(held, dialect), held.resourceType).toEqual({ dialect, issues: [] });
    expect(valueOf(await server.post(`GuidanceResponse/${body.id}/$replay`), 'same')).toBe(true);
    const xml = await server.get(`GuidanceResponse/${body.id}`, inVersion(version, 'xml'));
    expect(readXml(xml.text, dialect)).toEqual(body);
  });

  test('a request for the order names types of that version', async () => {
    const { body } = await server.post(judge('imaging'), parameters(), inVersion(version));
    expect(body.status).toBe('data-required');
    expect((body.dataRequirement ?? []).filter(({ type }) => !hasResourceType(dialect, type))).toEqual([]);
  });
});

test('with no version named, an order is as the logic made it', async () => {
  const { body } = await server.post(...consultations.diabetes);
  expect([typesIn(body), body.module]).toEqual([expect.arrayContaining(['ServiceRequest']), expect.anything()]);
  expect(valueOf(await server.post(`GuidanceResponse/${body.id}/$replay`), 'same')).toBe(true);
});

test('respond-async and $trigger answer in the version too', async () => {
  const accepted = await server.post(...consultations.diabetes, { ...stu3, ...later });
  const event = parameters({
    ...clock,
    eventName: { valueString: 'patient-view' },
    inputData: wholeChart(highA1c, diabetes),
  });
  for (const body of [await completed(server, accepted.body.id), (await server.post('$trigger', event, stu3)).body]) {
    expect(typesIn(body)).toContain('ProcedureRequest');
    expect(typesIn(body)).not.toContain('ServiceRequest');
  }
});

describe('what the version cannot say', () => {
  test('gets 406 with its cause, and leaves no record', async () => {
    const { status, body } = await server.post(evaluatePath('Withhold'), parameters(), stu3);
    expect([status, diagnostics(body)]).toEqual([406, expect.stringMatching(/doNotPerform.*3\.0\.2/)]);
    expect((await server.get('GuidanceResponse?module=Withhold')).body.total).toBe(0);
  });

  test('fails a call that was accepted', async () => {
    const { id } = (await server.post(evaluatePath('Withhold'), parameters(), { ...stu3, ...later })).body;
    const response = await completed(server, id, stu3);
    expect([response.status, messagesOf(response)]).toEqual(['failure', expect.stringContaining('doNotPerform')]);
  });

  test("counts as a failure in a draft's impact", async () => {
    await server.post(evaluatePath('Give'), parameters(), stu3);
    const impactOf = (id) =>
      server.post(
        'DecisionSupportServiceModule/Give/$impact',
        parameters({ draft: { valueReference: { reference: `DecisionSupportServiceModule/${id}` } } }),
      );
    expect([valueOf(await impactOf('Give'), 'unchanged'), valueOf(await impactOf('Withhold'), 'failed')]).toEqual([
      1, 1,
    ]);
  });
});

test('a stored response is read all in its own version, and in no other', async () => {
  const { id } = (await server.post(...consultations.diabetes)).body;
  const entry = [{ request: { method: 'GET', url: `GuidanceResponse/${id}` } }];
  const ask = async (headers) => [
    await server.get(`GuidanceResponse/${id}`, headers),
    await server.get(`GuidanceResponse?_id=${id}`, headers),
    await server.post(`GuidanceResponse/${id}/$replay`, undefined, headers),
    await server.post('/fhir', { resourceType: 'Bundle', type: 'batch', entry }, headers),
  ];
  for (const { body } of await ask(inVersion('1.4'))) expect(typesIn(body)).toContain('ProcedureRequest');
  for (const { body } of await ask({})) expect(typesIn(body)).toContain('ServiceRequest');
  const refusals = await ask(inVersion('4.0'));
  expect(refusals.map(({ status, body }) => body.entry?.[0].response.status ?? status)).toEqual([
    406,
    406,
    406,
    '406 Not Acceptable',
  ]);
  for (const { text } of refusals) expect(text).toContain('fhirVersion=1.4');
});

test.each([
  ['3.0', 'ServiceDefinition'],
  ['4.0', 'PlanDefinition'],
  ['5.0', 'PlanDefinition'],
])(
  'the statement for %s and its operations name its own types, and say which others are served',
  async (version, own) => {
    const [rest] = (await server.get('metadata', inVersion(version))).body.rest;
    const definitions = await Promise.all(
      ['module-evaluate', 'order-evaluate'].map(
        async (id) => (await server.get(`OperationDefinition/${id}`, inVersion(version))).body,
      ),
    );
    const named = [
      ...[...rest.resource, ...definitions[1].parameter].map(({ type }) => type),
      ...definitions.flatMap(({ resource = [] }) => resource),
    ];
    expect(named).toContain(own);
    expect(named.filter((type) => /^[A-Z]/.test(type) && !hasResourceType(dialectOfVersion(version), type))).toEqual(
      [],
    );
    expect(rest.documentation).toMatch(/DecisionSupportServiceModule.*Order/);
    expect(definitions[1].comment).toContain('Order');
  },
);
