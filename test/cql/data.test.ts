import { describe, expect, test } from 'vitest';
import { CodeSet } from '../../src/fhir/code-set.js';
import { fhirPreamble, plain, startCql, type Setup } from './run-cql.js';

// All patients here are made up.
const patient = { resourceType: 'Patient', id: 'p', birthDate: '1970-01-01' };
const drugs = 'http://example.org/drugs';
const concept = (code: string, system = drugs) => ({ coding: [{ system, code }] });
const observation = (id: string, more = {}) => ({ resourceType: 'Observation', id, status: 'final', ...more });
const codeSets = { 'urn:vs': [{ system: drugs, code: 'a' }] };

const start = (expression: string, data = [], setup: Setup = {}, version?: string) =>
  startCql(
    `${fhirPreamble(version)} codesystem Drugs: '${drugs}' valueset VS: 'urn:vs' code A: 'a' from Drugs
context Patient
define X: ${expression}`,
    { data: [patient, ...data], codeSets, ...setup },
  );
const result = async (...args: Parameters<typeof start>) => plain(await start(...args).evaluate('X'));

describe('sorting', () => {
  const timed = [
    observation('later', { effectiveDateTime: '2024-03-01T09:00:00-05:00' }),
    observation('earlier', { effectiveDateTime: '2024-03-01T12:00:00Z' }),
    observation('undated'),
  ];
  test.each(['(effective as FHIR.dateTime).value', '(effective as FHIR.dateTime)'])(
    'is by instant: %s',
    async (key) => {
      expect(await result(`([Observation] O sort by ${key}) S return all S.id`, timed)).toEqual([
        'undated',
        'earlier',
        'later',
      ]);
    },
  );

  test('is by the value of a FHIR primitive', async () => {
    expect(await result('First([Observation] O sort by id desc).id', timed)).toBe('undated');
  });
});

describe('patient scope', () => {
  test('leaves out another patient, with a warning, and knows this one by any reference', async () => {
    const references = ['Patient/p', 'https://ehr.example/fhir/Patient/p/_history/2', 'urn:uuid:1', 'Patient/q'];
    const conditions = references.map((reference, at) => ({
      resourceType: 'Condition',
      id: `c${at}`,
      subject: { reference },
    }));
    const run = start('[Condition] C return C.id', [], {
      data: [{ resource: patient, fullUrl: 'urn:uuid:1' }, ...conditions],
    });
    expect(plain(await run.evaluate('X'))).toEqual(['c0', 'c1', 'c2']);
    expect(run.chart.warnings.map(({ message }) => message)).toEqual([expect.stringContaining('Condition/c3')]);
  });

  test('a list of subjects must include this patient', async () => {
    const account = (id: string, ...owners: string[]) => ({
      resourceType: 'Account',
      id,
      subject: owners.map((owner) => ({ reference: `Patient/${owner}` })),
    });
    expect(await result('[Account] X return X.id', [account('ours', 'q', 'p'), account('theirs', 'q')])).toEqual([
      'ours',
    ]);
  });

  test('without a Patient, retrieves still work', async () => {
    expect(await result('{ p: Patient, n: Count([Observation]) }', [], { data: [observation('o')] })).toEqual({
      p: null,
      n: 1,
    });
  });

  test('the Unfiltered context sees a list of patients’ results', async () => {
    const run = startCql(`${fhirPreamble()} context Patient define A: 1 context Unfiltered define X: Sum(A)`, {
      data: [patient],
    });
    expect(plain(await run.evaluate('X'))).toBe(1);
  });
});

describe('retrieves', () => {
  const medication = (id: string, code = 'a') => ({ resourceType: 'Medication', id, code: concept(code) });
  const requests = (resourceType: string) => [
    medication('shared'),
    { resource: medication('other'), fullUrl: 'urn:uuid:9' },
    { resourceType, id: 'coded', medicationCodeableConcept: concept('a') },
    { resourceType, id: 'referenced', medicationReference: { reference: 'Medication/shared' } },
    { resourceType, id: 'urn', medicationReference: { reference: 'urn:uuid:9' } },
    { resourceType, id: 'contained', contained: [medication('m')], medicationReference: { reference: '#m' } },
    { resourceType, id: 'no', contained: [medication('shared', 'b')], medicationReference: { reference: '#shared' } },
    { resourceType, id: 'lost', medicationReference: { reference: 'Medication/absent' } },
  ];

  test.each([
    ['4.0.1', 'MedicationRequest'],
    ['4.0.0', 'MedicationRequest'],
    ['3.0.0', 'MedicationRequest'],
    ['1.0.2', 'MedicationOrder'],
  ])('follow referenced and contained medications in FHIR %s', async (version, type) => {
    const run = start(`[${type}: VS] M return all M.id`, requests(type), {}, version);
    expect(plain(await run.evaluate('X'))).toEqual(['coded', 'referenced', 'urn', 'contained']);
    expect(run.messages.map(({ message }) => message)).toEqual([expect.stringMatching(/lost.*Medication\/absent/)]);
  });

  test('a join that the author wrote is evaluated as written', async () => {
    const join = `[MedicationRequest] MR with [Medication] M
      such that M.id = Last(Split(MR.medication.reference, '/')) and M.code in VS return MR.id`;
    expect(await result(join, requests('MedicationRequest'))).toEqual(['referenced']);
  });

  test('contained resources have their own type', async () => {
    const expression = '[MedicationRequest] M where First(M.contained) is Medication return M.id';
    expect(await result(expression, requests('MedicationRequest'))).toEqual(['contained', 'no']);
  });

  test.each([
    ["status = 'final'", ['one', 'three']],
    ["status = 'FINAL'", []],
    ["status ~ 'FINAL'", ['one', 'three']],
    ["status in { 'amended', 'cancelled' }", ['two']],
    ['A', ['one']],
    ['code ~ A', ['one']],
    ['code in { A }', ['one']],
    ['code in Drugs', ['one', 'two']],
    ['category in VS', ['two']],
    ['value in VS', ['three']],
  ])('[Observation: %s]', async (filter, ids) => {
    const data = [
      observation('one', { code: concept('a'), valueString: 'b' }),
      observation('two', { code: concept('b'), status: 'amended', category: [concept('b'), concept('a')] }),
      observation('three', { code: concept('a', 'urn:else'), valueCodeableConcept: concept('a') }),
    ];
    expect(await result(`[Observation: ${filter}] O return O.id`, data)).toEqual(ids);
  });
});

describe('terminology', () => {
  test('a missing value set is an error when it is needed, even with no data', async () => {
    expect(await result('1', [], { codeSets: {} })).toBe(1);
    await expect(result('[Condition: VS]', [], { codeSets: {} })).rejects.toThrow(/line 3.*urn:vs/);
  });

  test('an incomplete value set is one warning', async () => {
    const run = start('A in VS and A in VS', [], { codeSets: { 'urn:vs': new CodeSet('urn:vs', [], 'Partial.') } });
    expect(plain(await run.evaluate('X'))).toBe(false);
    expect(run.messages).toMatchObject([{ severity: 'warning', message: 'Partial.' }]);
  });

  test.each([
    ["'a' in VS", true],
    ["Code { code: 'a' } in VS", false],
    ['{ A } in VS', true],
    ['(null as Code) in VS', false],
    ['Count(ExpandValueSet(VS))', 1],
    ['A in Drugs', true],
    ["Code 'z' from Drugs in Drugs", false],
    ["Code { code: 'a', system: 'urn:else' } in Drugs", false],
  ])('%s', async (expression, expected) => {
    expect(await result(expression, [], { codeSets: { ...codeSets, [drugs]: codeSets['urn:vs'] } })).toBe(expected);
  });

  test('a code system that is not loaded is judged by its URL, with a warning', async () => {
    const run = start('A in Drugs');
    expect(plain(await run.evaluate('X'))).toBe(true);
    expect(run.messages[0].message).toContain(drugs);
  });
});

describe('reading data', () => {
  const first = 'First([Observation])';
  test.each([
    [{ effectiveDateTime: '2024-13-45' }, `(${first}.effective as FHIR.dateTime).value`, 'effectiveDateTime'],
    [{ code: 'glucose' }, '[Observation: A]', 'Observation.code'],
    [{ valueQuantity: { value: '5' } }, `${first}.value > 1 'mg'`, 'valueQuantity.value'],
    [{ status: ['final', 'amended'] }, `${first}.status`, '2 values'],
    [{ status: 5 }, `${first}.status`, 'status'],
    [{ effectiveDate: '2024-01-01' }, `${first}.effective`, 'effectiveDate'],
  ])('malformed %j is an error that names it', async (members, expression, element) => {
    const failure = result(expression, [observation('bad', members)]);
    await expect(failure).rejects.toThrow(new RegExp(`^Test, line 3.*Observation/bad.*${element}`));
  });

  test('tolerates one value for a list, and a list of one for a value', async () => {
    const data = [observation('o', { category: concept('a'), status: ['final'] })];
    expect(await result(`{ n: Count(${first}.category), s: ${first}.status }`, data)).toEqual({ n: 1, s: 'final' });
  });

  test('a whole decimal is written with the digits that it was recorded with', async () => {
    const score = `(${first}.value as FHIR.Quantity).value`;
    const data = [observation('o', { valueQuantity: { value: 8 } })];
    expect(await result(`{ ToString(${score}.value), ToString(${score}), ToString(8.0) }`, data)).toEqual([
      '8',
      '8',
      '8.0',
    ]);
  });

  test('a time without a zone is in the zone of the clock', async () => {
    const data = [observation('o', { issued: '2024-03-01T09:00:00' })];
    expect(await result(`${first}.issued.value`, data, { now: '2024-06-15T12:00:00+05:30' })).toBe(
      '2024-03-01T09:00:00+05:30',
    );
  });

  test('follows references with FHIRHelpers.resolve', async () => {
    const data = [observation('o', { subject: { reference: 'Patient/p' } })];
    expect(await result(`(FHIRHelpers.resolve(${first}.subject) as Patient).birthDate`, data)).toBe('1970-01-01');
  });
});

describe('instances', () => {
  test('come out as FHIR JSON', async () => {
    const expression = `ServiceRequest {
      status: ServiceRequestStatus { value: 'draft' },
      contained: { First([Observation]) },
      extension: { Extension { url: uri { value: 'urn:e' }, value: positiveInt { value: 2 } } },
      instantiatesUri: { uri { value: 'urn:a' }, uri { id: 'only' } },
      code: First([Observation]).code,
      quantity: FHIR.Quantity { value: decimal { value: 1.5 } },
      occurrence: dateTime { value: @2024-01-02T03:04+01:00 },
      patientInstruction: string { value: null },
      note: { Annotation { text: markdown { value: 'n' } }, null }
    }`;
    const embedded = observation('o', { code: concept('a') });
    expect(await start(expression, [embedded]).evaluate('X')).toEqual({
      kind: 'Fhir',
      type: 'ServiceRequest',
      json: {
        resourceType: 'ServiceRequest',
        status: 'draft',
        contained: [embedded],
        extension: [{ url: 'urn:e', valuePositiveInt: 2 }],
        instantiatesUri: ['urn:a', null],
        _instantiatesUri: [null, { id: 'only' }],
        code: concept('a'),
        quantityQuantity: { value: 1.5 },
        occurrenceDateTime: '2024-01-02T03:04:00+01:00',
        note: [{ text: 'n' }],
      },
    });
  });

  test('nest backbone elements, and can be read back', async () => {
    const expression = `(Questionnaire { item: { FHIR.Questionnaire.Item { item: {
      FHIR.Questionnaire.Item { linkId: string { value: 'inner' } } } } } }) Q return { q: Q, id: Q.item[0].item[0].linkId }`;
    expect(await result(expression)).toEqual({
      q: { resourceType: 'Questionnaire', item: [{ item: [{ linkId: 'inner' }] }] },
      id: 'inner',
    });
  });
});
