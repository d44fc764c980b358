import { beforeAll, expect, test } from 'vitest';
import {
  about,
  bundle,
  concept,
  messagesOf,
  moduleOf,
  parameters,
  patient,
  searchset,
  system,
  valueSetOf,
} from '../support/resources.js';
import { sharedServer } from '../support/server.js';

const server = sharedServer();
const valueSet = valueSetOf('sugars', ['a1c', 'glucose']);

beforeAll(async () => {
  await server.store(valueSet);
  await server.storeCql('Quiet', 'library Quiet define Actions: null');
});

async function evaluate(requirement, ...inputData) {
  // Inline metadata makes it a 1.6.0 module, which may filter by duration.
  await server.store({
    ...moduleOf('needs', 'Library/Quiet'),
    moduleMetadata: undefined,
    status: 'draft',
    dataRequirement: [requirement],
  });
  const inputs = {
    evaluateAtDateTime: { valueDateTime: '2024-07-01T12:00:00-05:00' },
    inputData: [patient, ...inputData],
  };
  return (await server.post('DecisionSupportServiceModule/needs/$evaluate', parameters(inputs))).body;
}

const byCode = (filter, type = 'Observation') => ({ type, codeFilter: [{ path: 'code', ...filter }] });
const byDate = (filter) => ({ type: 'Observation', dateFilter: [{ path: 'effective', ...filter }] });
const inSet = { valueSetReference: { reference: valueSet.url } };
const seen = (rest) => about('Observation', 'o', { status: 'final', code: concept('a1c'), ...rest });
const march = { valuePeriod: { start: '2024-03-01', end: '2024-03-31' } };
const components = (...codes) => seen({ component: codes.map((code) => ({ code: concept(code) })) });
const drug = (code) =>
  about('MedicationRequest', 'm', {
    intent: 'order',
    contained: [{ resourceType: 'Medication', id: 'd', code: concept(code) }],
    medicationReference: { reference: '#d' },
  });

test.each([
  ['type', { type: 'Observation' }, seen(), about('Condition', 'c')],
  ['patient', { type: 'Observation' }, seen(), seen({ subject: { reference: 'Patient/p2' } })],
  ['value set', byCode(inSet), seen(), seen({ code: concept('a1c', 'urn:other') })],
  ['value set as a string', byCode({ valueSetString: valueSet.url }), seen(), seen({ code: concept('hdl') })],
  ['Coding', byCode({ valueCoding: [{ system, code: 'a1c' }] }), seen(), seen({ code: { text: 'a1c' } })],
  [
    'CodeableConcept',
    byCode({ valueCodeableConcept: [concept('x'), concept('a1c')] }),
    seen(),
    seen({ code: concept('y') }),
  ],
  ['code', byCode({ path: 'status', valueCode: ['final', 'amended'] }), seen(), seen({ status: 'cancelled' })],
  ['dotted path', byCode({ ...inSet, path: 'component.code' }), components('x', 'a1c'), components('x')],
  [
    'indexed path',
    byCode({ ...inSet, path: 'component[1].code.coding[0]' }),
    components('x', 'a1c'),
    components('a1c', 'x'),
  ],
  ['choice', byCode({ ...inSet, path: 'value' }), seen({ valueCodeableConcept: concept('a1c') }), seen()],
  ['reference', byCode({ ...inSet, path: 'medication.code' }, 'MedicationRequest'), drug('glucose'), drug('x')],
  [
    'period, inclusive in the zone of the clock',
    byDate(march),
    seen({ effectiveDateTime: '2024-04-01T04:59:59Z' }),
    seen({ effectiveDateTime: '2024-04-01T05:00:00Z' }),
  ],
  [
    'period, of a date known to be inside',
    byDate(march),
    seen({ effectiveDateTime: '2024-03' }),
    seen({ effectiveDateTime: '2024' }),
  ],
  [
    'period, of a Period',
    byDate(march),
    seen({ effectivePeriod: march.valuePeriod }),
    seen({ effectivePeriod: { start: '2024-03-02' } }),
  ],
  [
    'dateTime',
    byDate({ valueDateTime: '2024-03-05' }),
    seen({ effectiveDateTime: '2024-03-05T08:00:00-05:00' }),
    seen(),
  ],
  [
    'duration',
    byDate({ valueDuration: { value: 2, code: 'mo' } }),
    seen({ effectiveDateTime: '2024-05-02' }),
    seen({ effectiveDateTime: '2024-04-30' }),
  ],
  [
    'duration, today',
    byDate({ valueDuration: { value: 2, code: 'mo' } }),
    seen({ effectiveDateTime: '2024-07-01' }),
    seen({ effectiveDateTime: '2024-07-02' }),
  ],
  [
    'all filters at once',
    { ...byCode(inSet), ...byDate(march) },
    seen({ effectiveDateTime: '2024-03-05' }),
    seen({ effectiveDateTime: '2023' }),
  ],
])('a requirement is met by %s', async (_, requirement, match, miss) => {
  expect((await evaluate(requirement, match)).status).toBe('success');
  const unmet = await evaluate(requirement, miss);
  expect([unmet.status, unmet.dataRequirement[0].type]).toEqual(['data-requested', requirement.type]);
});

test.each([
  ['Observation?patient=p1', 'success'],
  ['https://ehr.example.org/fhir/Observation?subject=Patient/p1&_count=50&_sort=-date', 'success'],
  ['Patient/p1/Observation', 'success'],
  [`Observation?patient=p1&code:in=${valueSet.url}`, 'success'],
  [`Observation?patient=p1&code=${system}|a1c,${system}|glucose`, 'success'],
  ['Observation?patient=p1&date=ge2024-03-01&date=lt2024-04-01', 'success'],
  ['Observation?patient=p1&date=gt2024-03-01', 'data-requested'],
  [`Observation?patient=p1&code=${system}|a1c`, 'data-requested'],
  ['Observation?patient=p1&category=laboratory', 'data-requested'],
  ['Observation?patient=p1&_summary=count', 'data-requested'],
  ['Observation?patient=p2', 'data-requested'],
  ['Encounter/e1/Observation', 'data-requested'],
  ['Condition?patient=p1', 'data-requested'],
])('an empty search for %s gives %s', async (self, status) => {
  expect((await evaluate({ ...byCode(inSet), ...byDate(march) }, searchset(self))).status).toBe(status);
});

const [one, two] = ['Observation?patient=p1', 'https://ehr.example.org/fhir?page=2'];
const failed = { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code: 'timeout' }] };

test.each([
  ['no self link', [bundle('searchset', [])], 'data-requested'],
  ['a next page that was not sent', [searchset(one, [seen()], { next: two })], 'data-requested'],
  ['all pages', [searchset(two, [], { previous: one }), searchset(one, [], { next: two })], 'success'],
  ['only the last page', [searchset(`${one}&_count=1`, [], { previous: two })], 'data-requested'],
  ['fewer entries than its total', [{ ...searchset(one), total: 3 }], 'data-requested'],
  ['an error among its entries', [searchset(one, [failed])], 'data-requested'],
  ['an OperationOutcome in its place', [failed], 'data-requested'],
  ['a batch response around it', [bundle('batch-response', [searchset(one)])], 'success'],
])('a search with %s', async (_, data, status) => {
  expect((await evaluate({ type: 'Observation' }, ...data)).status).toBe(status);
});

test('a requirement on an older type is met by what that type became', async () => {
  expect((await evaluate({ type: 'MedicationOrder' }, drug('x'))).status).toBe('success');
  expect((await evaluate({ type: 'MedicationRequest' }, searchset('MedicationOrder?patient=p1'))).status).toBe(
    'success',
  );
  expect((await evaluate({ type: 'ServiceRequest' }, searchset('ReferralRequest?patient=p1'))).status).toBe(
    'data-requested',
  );
});

test('a filter whose value set is missing is a failure', async () => {
  const body = await evaluate(byCode({ valueSetString: 'urn:absent' }), seen());
  expect([body.status, messagesOf(body)]).toEqual(['failure', expect.stringContaining('urn:absent')]);
});
