// What a library's retrieves find. Every patient is made up.
import { expect, test } from 'vitest';
import {
  about,
  bundle,
  concept,
  diagnostics,
  fhirHeader,
  libraryOf,
  parameters,
  patient,
  valueSetOf,
} from '../../support/resources.js';
import { folderOf, sharedServer } from '../../support/server.js';
import { decisionsOf, draft, named, serviceFiles, signing, summariesOf } from '../hooks/calls.js';

const drugs = valueSetOf('drugs', ['a'], { status: 'active' });
const takes = (name, max) => ({
  trigger: named('order-sign'),
  parameter: [{ name, use: 'in', type: 'MedicationRequest', max }],
});
const counting = (name) =>
  `parameter ${name} List<MedicationRequest> context Patient
   define Actions: { { title: ToString(Count(${name})) + ' new, ' + ToString(Count([MedicationRequest])) + ' in the chart' } }`;
const judging = (test) =>
  `valueset Drugs: '${drugs.url}' parameter "order" MedicationRequest context Patient
   define Actions: if ${test} in Drugs then { { title: 'Listed' } } else null`;

const content = {
  'drugs.json': drugs,
  ...serviceFiles('convention', counting('ContextPrescriptions'), takes('ContextPrescriptions', '*')),
  ...serviceFiles('own', counting('drafts'), takes('drafts', '*')),
  ...serviceFiles('listed', judging('"order".medication'), takes('order', '1')),
  ...serviceFiles('cast', judging('("order".medication as CodeableConcept)'), takes('order', '1')),
  ...serviceFiles(
    'sets',
    "context Patient define Actions: [ValueSet] V where V.id.value in { 'drugs', 'later' } return { title: V.id.value }",
    { trigger: named('order-sign') },
  ),
};
const server = sharedServer(() => ({ args: ['--content', folderOf(content)] }));

const order = draft('MedicationRequest', 'new', { medicationCodeableConcept: concept('a') });
const past = about('MedicationRequest', 'old', {
  status: 'active',
  intent: 'order',
  medicationCodeableConcept: concept('b'),
});
const cql = async (expression, chart, given = {}) =>
  (
    await server.post(
      '$cql',
      parameters({
        expression: { valueString: expression },
        data: bundle('collection', [patient, ...chart]),
        parameters: parameters(given),
      }),
    )
  ).body.parameter;
const sign = (id, one, chart = []) =>
  server.post(`/cds-services/${id}`, signing([one], { prefetch: { patient, all: bundle('searchset', chart) } }));

test('a resource that is passed to a library is not in the chart, unless it is sent as data too', async () => {
  const count = async (chart, given) => (await cql('Count([MedicationRequest])', chart, given))[0].valueInteger;
  expect([await count([past], { O: order }), await count([past, order], { O: order })]).toEqual([1, 2]);
  expect(await count([past, order], { ContextPrescriptions: order })).toBe(1);
});

test('a reference still leads to it', async () => {
  const given = { M: { resourceType: 'Medication', id: 'm' } };
  expect((await cql("FHIRHelpers.resolve('Medication/m').id", [], given))[0]).toMatchObject({ valueId: 'm' });
});

test("ContextPrescriptions are not past orders, and a module's own parameters are in the chart", async () => {
  expect(summariesOf(await sign('convention', order, [past, order]))).toEqual(['1 new, 1 in the chart']);
  expect(summariesOf(await sign('own', order, [past, order]))).toEqual(['1 new, 2 in the chart']);
});

test('a card says that an order was not checked, and only then', async () => {
  const contained = [{ resourceType: 'Medication', id: 'm', code: concept('a') }];
  const byReference = draft('MedicationRequest', 'new', { medicationReference: { reference: '#m' }, contained });
  const details = async (id, one) =>
    (await sign(id, one)).body.cards.map(({ summary, detail }) => `${summary} ${detail ?? ''}`);
  const coded = (code) => ({ ...order, medicationCodeableConcept: code });
  expect(await details('listed', byReference)).toEqual(['Listed ']);
  expect(await details('listed', coded(concept('b')))).toEqual([]);
  expect(await details('listed', coded({ text: 'Pills' }))).toEqual([
    expect.stringMatching(/^Not checked.*\(Pills\) was not checked/),
  ]);
  expect(await details('listed', coded(concept('a', 'urn:local')))).toEqual([expect.stringMatching(/^Not checked/)]);
  expect(await details('listed', coded(undefined))).toEqual([expect.stringMatching(/does not say what is ordered/)]);
  expect(await details('cast', byReference)).toEqual([expect.stringMatching(/did not follow/)]);
});

test('[ValueSet] and [CodeSystem] find what is loaded, as far as a module may see it, and replay as they were', async () => {
  await server.store(valueSetOf('later', ['z']));
  await server.store({
    resourceType: 'CodeSystem',
    id: 'cs',
    url: 'urn:cs',
    status: 'draft',
    content: 'complete',
    concept: [{ code: 'x' }],
  });
  expect(await cql("First([CodeSystem] C where C.url = 'urn:cs').concept[0].code", [])).toEqual([
    { name: 'return', valueCode: 'x' },
  ]);
  const answer = await sign('sets', order);
  expect(summariesOf(answer)).toEqual(['drugs']);
  await server.store(valueSetOf('later', ['z'], { status: 'active' }));
  expect(summariesOf(await sign('sets', order)).sort()).toEqual(['drugs', 'later']);
  const { body } = await server.post(`GuidanceResponse/${decisionsOf(answer)[0].id}/$replay`);
  expect(body.parameter.slice(0, 2)).toEqual(['same', 'exact'].map((name) => ({ name, valueBoolean: true })));
});

test('the upload of a draft warns of a choice that may be passed over', async () => {
  const upload = async (test) => {
    const library = libraryOf(
      'Draft',
      `library Draft ${fhirHeader} context Patient define X: [Observation] O where ${test}`,
    );
    return diagnostics((await server.put(library, { prefer: 'return=OperationOutcome' })).body);
  };
  expect(await upload('O.value > 5')).toMatch(/Observation.value is a choice of types/);
  expect(await upload("(O.value as Quantity) > 5 'mg'")).not.toMatch(/choice/);
});
