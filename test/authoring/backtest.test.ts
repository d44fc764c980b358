// Every patient here is made up.
import { parse } from 'csv-parse/sync';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { runCairn } from '../support/cli.js';
import { about, bundle, concept, fhirHeader, moduleOf, patient } from '../support/resources.js';
import { folderOf } from '../support/server.js';

const rule = (cql, rest = {}) =>
  folderOf({
    'Rule.cql': `library Rule\n${fhirHeader}\n${cql}`,
    'module.json': moduleOf('rule', 'Library/Rule', rest),
  });

const onOrders = {
  trigger: [{ type: 'named-event', eventName: 'order-sign' }],
  parameter: [{ name: 'order', use: 'in', min: 1, max: '1', type: 'MedicationRequest' }],
};

/** Has an action for each thing that it sees in the chart. */
const mirror = rule(
  `parameter "order" MedicationRequest
  context Patient
  define Seen: flatten {
    { 'clock ' + ToString(Now()), 'order ' + "order".status.value },
    { if Patient.deceased is null then 'alive' else 'dead' },
    { 'drug ' + Coalesce((FHIRHelpers.resolve("order".medication as Reference) as Medication).code.text.value, 'none') },
    [MedicationRequest] R where R.id != "order".id return R.id.value + ' ' + R.status.value,
    [Condition] C return C.id.value + ' ' + C.clinicalStatus.coding[0].code.value + if C.abatement is null then '' else ' abated',
    [Observation] O return O.id.value
  }
  define "Actions": Seen S return { title: S }`,
  onOrders,
);

const order = (id, authoredOn, rest = {}) =>
  about('MedicationRequest', id, { status: 'active', intent: 'order', authoredOn, ...rest });
const result = (id, rest = {}) => about('Observation', id, { status: 'final', code: concept('x'), ...rest });
const condition = (id, status, rest) => about('Condition', id, { clinicalStatus: concept(status), ...rest });
const of = (reference) => ({ subject: { reference } });
const lines = (resources, end = '\n') => resources.map((resource) => JSON.stringify(resource) + end).join('');

async function backtest(...args) {
  const { code, stdout, stderr } = await runCairn(['backtest', '--workers', '1', ...args, '--json']);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

const countsOf = (rows) => Object.fromEntries(rows.map(({ name, count }) => [name, count]));

describe('the chart as it stood', () => {
  const [before, at, after] = ['2024-01-10T09:00:00-05:00', '2024-03-01T22:00:00-05:00', '2024-06-01T09:00:00-05:00'];
  const supply = (value, numberOfRepeatsAllowed = 0) => ({
    dispenseRequest: { expectedSupplyDuration: { value, unit: 'days' }, numberOfRepeatsAllowed },
  });
  const week = (sequence) => ({ sequence, timing: { repeat: { boundsDuration: { value: 4, code: 'wk' } } } });
  const chart = [
    { ...patient, deceasedDateTime: after },
    order('judged', at, { status: 'stopped' }),
    order('together', '2024-03-02T03:00:00Z', { status: 'completed' }),
    order('later', after, { priorPrescription: { reference: 'MedicationRequest/renewed' } }),
    order('renewed', before, { status: 'stopped' }),
    order('used-up', before, { status: 'completed', ...supply(30) }),
    order('refilled', before, { status: 'completed', ...supply(30, 1) }),
    order('taper', before, { status: 'completed', dosageInstruction: [week(1), week(2)] }),
    order('cut-short', before, { status: 'stopped', ...supply(90) }),
    order('known-stopped', before, { status: 'stopped', ...supply(90), meta: { lastUpdated: before } }),
    order('open-ended', before, { status: 'stopped' }),
    {
      resourceType: 'MedicationOrder',
      id: 'dstu2',
      patient: { reference: 'Patient/p1' },
      status: 'completed',
      dateWritten: before,
      dateEnded: after,
    },
    order('mistake', after, { status: 'entered-in-error' }),
    order('undated', '01/02/2024'),
    condition('abated-later', 'resolved', { onsetDateTime: before, abatementDateTime: after }),
    condition('abated-before', 'resolved', { onsetDateTime: '2020', abatementDateTime: before }),
    condition('recorded-later', 'active', { onsetDateTime: before, recordedDate: after }),
    condition('that-day', 'active', { recordedDate: '2024-03-01' }),
    condition('next-day', 'active', { recordedDate: '2024-03-02' }),
    result('issued-before', { effectiveDateTime: before, issued: before }),
    result('issued-later', { effectiveDateTime: before, issued: after }),
    result('own-result', { effectiveDateTime: at, basedOn: [{ reference: 'MedicationRequest/judged' }] }),
    result('at-later-visit', { encounter: { reference: 'Encounter/visit' } }),
    about('Encounter', 'visit', { status: 'finished', period: { start: after } }),
  ];
  let report;
  beforeAll(async () => {
    const data = folderOf({ 'all.ndjson': lines(chart) });
    report = await backtest(mirror, data, '--from', '2024-03-01', '--to', '2024-03-01');
  });
  const seen = (pattern) =>
    report.actions
      .filter(({ title, examples }) => pattern.test(title) && examples.some(({ order }) => order.endsWith('/judged')))
      .map(({ title }) => title)
      .sort();

  test('the order is a draft at its own time, for a patient who has not died yet', () => {
    expect(report.evaluations).toBe(1);
    expect(seen(/^(clock|order|alive|dead)/)).toEqual(['alive', 'clock 2024-03-01T22:00:00.000-05:00', 'order draft']);
  });

  test('earlier prescriptions are active where their dates say so', () => {
    expect(seen(/^(?!abated|that-day|order).* (active|completed|stopped|draft)$/)).toEqual([
      'cut-short active',
      'dstu2 active',
      'known-stopped stopped',
      'open-ended stopped',
      'refilled active',
      'renewed active',
      'taper active',
      'together draft',
      'undated active',
      'used-up completed',
    ]);
  });

  test('conditions and results are those that were known', () => {
    expect(seen(/^(abated|recorded|that|next|issued|own|at-)/)).toEqual([
      'abated-before resolved abated',
      'abated-later active',
      'issued-before',
      'that-day active',
    ]);
  });

  test('every guess and every order that was left out is counted', () => {
    expect(countsOf(report.guesses)).toEqual({
      'no-end MedicationRequest': 1,
      'no-time Condition': 1,
      'planned-end MedicationRequest': 1,
      'same-time MedicationRequest': 1,
      'undated MedicationRequest': 1,
      'unreadable-date MedicationRequest': 1,
    });
    expect(report.stderr).toContain('1 order was not replayed');
    expect(countsOf(report.skipped)).toEqual({ 'entered-in-error': 1, 'out-of-range': 10, 'undated-order': 1 });
  });
});

describe('input', () => {
  const drug = (id, text) => ({ resourceType: 'Medication', id, code: { text } });
  const taking = (id, who, reference, day = 1) =>
    order(id, `2024-03-0${day}T10:00:00Z`, { ...of(who), medicationReference: { reference } });
  const people = ['a', 'b', 'c'].map((id) => ({ ...patient, id, identifier: [{ system: 'urn:mrn', value: id }] }));
  const drugs = [drug('one', 'warfarin'), drug('two', 'aspirin')];
  const orders = [
    taking('a1', 'Patient/a', 'Medication/one'),
    taking('a2', 'https://example.org/fhir/Patient/a/_history/2', 'Medication/two/_history/1', 2),
    taking('b1', 'urn:uuid:b', 'urn:uuid:one'),
    taking('c1', 'Patient?identifier=urn:mrn|c', 'Medication/gone'),
  ];
  const all = [...people, ...drugs, ...orders];

  test('the report is the same whatever the form, the order and the number of workers', async () => {
    const plain = await backtest(mirror, folderOf({ 'all.ndjson': lines(all) }));
    expect(plain).toMatchObject({ patients: 3, evaluations: 4, problemCount: 0 });
    expect(plain.actions).toContainEqual(
      expect.objectContaining({ title: 'drug warfarin', count: 2, rate: 0.5, patients: 2 }),
    );
    expect(countsOf(plain.actions)).toMatchObject({ 'drug aspirin': 1, 'a1 active': 1 });
    expect(countsOf(plain.doubts)).toMatchObject({
      'MedicationRequest refers to Medication, which was not supplied.': 1,
    });
    expect(plain.missingTypes).toEqual(['Condition', 'Observation']);
    expect(plain.stderr).toContain('holds no Condition, Observation at all');

    const scattered = folderOf({
      '1/orders.jsonl.gz': gzipSync(`\uFEFF${lines(orders.toReversed(), '\r\n\r\n')}`),
      '2/deep/people.json': bundle('searchset', people.slice(1)),
      '3.xml': `<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/><entry><resource><Patient>
        <id value="a"/><gender value="female"/><birthDate value="1970-06-15"/></Patient></resource></entry></Bundle>`,
      'drugs.ndjson': Buffer.from(`\uFEFF${lines(drugs)}`, 'utf16le'),
      'again.json': lines([orders[0], drugs[0]]),
      'log.ndjson': lines([{ eventId: 'kickoff' }]),
      'manifest.json': { transactionTime: '2024-08-06T18:12:57Z', output: [] },
    });
    const other = await backtest(mirror, scattered, '--workers', '3');
    const ofInput = { files: 0, resources: 0, passedOver: [], passedOverCount: 0 };
    expect({ ...other, ...ofInput }).toEqual({ ...plain, ...ofInput });
    expect(other.passedOver.map((file) => basename(file))).toEqual(['log.ndjson', 'manifest.json']);
  });

  test("a name means first what has it in the patient's own Bundle", async () => {
    const own = (id, text) => ({
      resourceType: 'Bundle',
      type: 'transaction',
      entry: [
        { fullUrl: 'urn:uuid:patient', resource: { ...patient, id } },
        { fullUrl: 'urn:uuid:drug', resource: drug('drug', text) },
        { resource: taking('order', 'urn:uuid:patient', 'urn:uuid:drug') },
      ],
    });
    const report = await backtest(mirror, folderOf({ 'a.json': own('a', 'warfarin'), 'b.json': own('b', 'aspirin') }));
    expect(report).toMatchObject({ patients: 2, evaluations: 2, doubts: [] });
    expect(countsOf(report.actions)).toMatchObject({ 'drug warfarin': 1, 'drug aspirin': 1 });
  });

  test('what is bad is reported by file and line, and the rest runs', async () => {
    const padding = Array.from({ length: 6000 }, (_, index) => result(`r${index}`, of('Patient/nobody')));
    const cut = gzipSync(lines([orders[2], orders[3]]), { level: 0 }).subarray(0, -40);
    const data = folderOf({
      'a.ndjson': `${lines([...people, ...drugs, ...padding])}{"resourceType":\n\n{"id":"x"}\n${lines([orders[0]])}`,
      'b.ndjson.gz': cut,
      'c.json': '{\n"resourceType": "Bundle"\n"entry": []}',
      'd.json': bundle('collection', [{ resourceType: 'Prescriptoin' }, orders[1], order('x', '2024', of('Group/1'))]),
      'e.ndjson': lines([{ ...order('lost', '2024-01-01'), subject: undefined }]),
      'error.ndjson': lines([{ resourceType: 'OperationOutcome', issue: [{ severity: 'error', code: 'timeout' }] }]),
    });
    const report = await backtest(mirror, data);
    expect(report).toMatchObject({ patients: 3, evaluations: 3, problemCount: 6 });
    expect(report.problems.map(({ file, line, message }) => [basename(file), line, message])).toEqual([
      ['a.ndjson', 6006, expect.stringContaining('not well formed')],
      ['a.ndjson', 6008, expect.stringContaining('resourceType')],
      ['b.ndjson.gz', 2, expect.stringContaining('cut short')],
      ['c.json', 3, expect.stringContaining('not well formed')],
      ['d.json', undefined, expect.stringContaining('Bundle.entry[0].resource: "Prescriptoin"')],
      ['error.ndjson', 1, expect.stringContaining('timeout')],
    ]);
    expect(report.stderr).toContain(`warning: ${join(data, 'a.ndjson')}:6006: `);
    expect(countsOf(report.skipped)).toMatchObject({ 'no-patient Observation': 6000, 'nameless MedicationRequest': 1 });
  });
});

test('a runaway or an error fails its own evaluation, and titles that all differ are cut off', async () => {
  const module = rule(
    `parameter "order" MedicationRequest
    context Patient
    define Many: expand Interval[1, 2000]
    define "Actions":
      if "order".id = 'o70' then { { title: ToString(Count(Many A where exists (Many B where exists (Many C where A + B + C < 0)))) } }
      else if "order".id = 'o80' then { { title: Message('', true, 'x', 'Error', 'It broke.') } }
      else { { title: "order".id.value } }`,
    onOrders,
  );
  const orders = Array.from({ length: 230 }, (_, day) => order(`o${day}`, new Date(day * 864e5).toISOString()));
  const data = folderOf({ 'all.ndjson': lines([patient, ...orders]) });
  const report = await backtest(module, data, '--evaluation-timeout-ms', '1000');
  expect(report).toMatchObject({ evaluations: 230, statuses: { success: 228, failure: 2 }, unlisted: { actions: 28 } });
  const causeOf = (id) => report.failures.find(({ examples }) => examples[0].order.endsWith(id)).title;
  expect(causeOf('o70')).toContain('1000 ms');
  expect(causeOf('o80')).toContain('It broke.');
});

test('a shipped module has its actions and questions counted, as text', async () => {
  const drug = (text) => ({ medicationCodeableConcept: { text } });
  const data = folderOf({
    'p.json': bundle('collection', [
      patient,
      order('first', '2024-01-01T10:00:00Z', drug('Warfarin 5 MG Oral Tablet')),
      order('second', '2024-02-01T10:00:00Z', drug('Ibuprofen 600 MG Oral Tablet\u001b[2J')),
    ]),
  });
  const { code, stdout } = await runCairn(['backtest', 'medication-appropriateness', data, '--workers', '1']);
  expect(code).toBe(0);
  expect(stdout).toContain('2 evaluations, one for each order, of 1 patient');
  expect(stdout).toMatch(/1 {2}50\.0% .*Warfarin.*\n +Patient\/p1, MedicationRequest\/second, 2024-02-01/);
  expect(stdout).not.toContain('\u001b[2J');
});

test('any other module is run once for each patient, on the chart of --now, here as CSV', async () => {
  const module = rule(`context Patient
    define "Actions": { { title: '=' + ToString(Count([Observation])) + ' on ' + ToString(Today()) } }
    define "Data Requested": { { type: 'Condition' } }`);
  const data = folderOf({
    'all.ndjson': lines([
      patient,
      { ...patient, id: 'unborn', birthDate: '2024-01-01' },
      result('old', { effectiveDateTime: '2019-01-01' }),
      result('new', { effectiveDateTime: '2021-01-01' }),
    ]),
  });
  const { stdout } = await runCairn(['backtest', 'rule', data, '--content', module, '--now', '2020-01-01', '--csv']);
  expect(parse(stdout, { columns: true })).toEqual(
    expect.arrayContaining(
      [
        { kind: 'total', name: 'patients', count: '2' },
        { kind: 'actions', title: "'=1 on 2020-01-01", count: '1', rate: '1', examples: 'Patient/p1' },
        { kind: 'questions', name: 'Condition', count: '1' },
        { kind: 'skipped', name: 'unborn', examples: 'Patient/unborn' },
      ].map((row) => expect.objectContaining(row)),
    ),
  );
});

describe('where there can be no report', () => {
  const data = folderOf({ 'p.json': patient });
  test.concurrent.each([
    ['an unknown module', ['nonesuch', data], 'There is no module "nonesuch"'],
    ['logic that does not compile', [rule('define "Actions": Nonesuch'), data], 'rule cannot run'],
    ['no patient', [mirror, folderOf({ 'o.json': order('o', '2024-01-01') })], 'There is no Patient'],
    ['a clock for a module on orders', [mirror, data, '--now', '2024-01-01'], 'Use --from and --to'],
  ])('%s', async (_, args, message) => {
    expect(await runCairn(['backtest', '--workers', '1', ...args])).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
