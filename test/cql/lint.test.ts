import { readJson } from '@medplum/definitions';
import { beforeAll, describe, expect, test } from 'vitest';
import { lintLibrary } from '../../src/cql/lint/lint.js';
import { faultOfCoding } from '../../src/fhir/model/coding-faults.js';
import { nearestTo } from '../../src/fhir/model/near-miss.js';
import type { Issue } from '../../src/fhir/outcome.js';
import { compileCql, fhirPreamble, untypedElm } from './run-cql.js';

const hl7 = 'http://terminology.hl7.org/CodeSystem';

const r4 = `${fhirPreamble()}
  codesystem LOINC: 'http://loinc.org'
  codesystem Clinical: '${hl7}/condition-clinical'
  codesystem Verification: '${hl7}/condition-ver-status'
  codesystem Stu3Clinical: 'http://hl7.org/fhir/condition-clinical'
  valueset Drugs: 'http://example.org/drugs'
  code A1c: '4548-4' from LOINC display 'HbA1c'
  code Active: 'active' from Clinical
  concept Sugar: { A1c }
  parameter "order" MedicationRequest
  parameter Wanted Code
  context Patient
  define O: First([Observation])
  define C: First([Condition])
  define P: First([Procedure])
  define A: First([AllergyIntolerance])
  define function Moment(at DateTime): at
  define function Either(at Choice<DateTime, Interval<DateTime>>): at
  define Done: { 'final', 'completed' }
  define Misspelt: { 'final', 'ammended' }`;

/** A mistake, what is said of it, and its correct twin. */
type Row = [mistake: string, said: RegExp, twin: string];

const equality: Row[] = [
  ['O.code = A1c', /^error.*Use ~/, 'O.code ~ A1c'],
  ['O.code != Sugar', /^error.*!~/, 'O.code !~ Sugar'],
  ['"order".medication = A1c', /^error.*Use ~/, '"order".medication ~ A1c'],
  ['("order".medication as CodeableConcept) = A1c', /^error/, '"order".medication in Drugs'],
  ['First("order".reasonCode) = A1c', /^error/, 'First("order".reasonCode) ~ A1c'],
  ['C.clinicalStatus = Active', /^error/, 'C.clinicalStatus ~ Active'],
  ['A1c in O.code.coding', /^error.*"in"/, 'exists (O.code.coding X where X ~ A1c)'],
  ['O.code.coding contains A1c', /^error.*"contains"/, 'A1c in Sugar.codes'],
  ['exists (O.code.coding X where X in Sugar.codes)', /^error/, `O.code.coding.code contains '4548-4'`],
  ['exists (O.code.coding intersect { A1c })', /^error/, 'Wanted = A1c'],
  ['O X let held: X.code return held = A1c', /^error/, 'O X let held: X.code return held ~ A1c'],
  ['[Observation: code = A1c]', /^error/, '[Observation: A1c]'],
  [`[Observation: '4548-4']`, /^error.*Declare a code/, '[Observation: code in { A1c }]'],
  [`[Condition: clinicalStatus = 'active']`, /^error.*string 'active'/, '[Condition: clinicalStatus ~ Active]'],
  ['O.code = C.code', /^warning/, 'O.code ~ C.code'],
  ['O.code = Wanted', /^warning/, '[MedicationRequest: A1c]'],
];

const choices: Row[] = [
  ['O.value > 5', /^warning.*is a Quantity/, `O.value > 9 '%'`],
  ['O.value > 5.5', /^warning.*with a unit/, '(O.value as Quantity).value > 5.5'],
  [
    '"order".dosageInstruction[0].doseAndRate[0].dose > 40',
    /^warning.*with a unit/,
    `"order".dosageInstruction[0].doseAndRate[0].dose > 40 'mg'`,
  ],
  ['O.value between 5 and 9', /^warning.*Quantity/, 'O.value is integer and O.value > 5'],
  ['O.value.value > 9', /^warning.*Quantity/, 'O.value.value > 9.0'],
  [`O.value = 'positive'`, /^warning.*CodeableConcept/, `(O.value as string) = 'positive'`],
  ['O.value in Drugs', /^warning.*as CodeableConcept/, '(O.value as CodeableConcept) in Drugs'],
  ['O.effective after Now() - 1 year', /^warning.*Period/, '(O.effective as dateTime) after Now() - 1 year'],
  ['O.effective 1 year or less before Now()', /^warning.*Period/, 'O.issued 1 year or less before Now()'],
  [
    '(O.effective after Now() - 1 year) and (O.effective as dateTime) is not null',
    /^warning.*Period/,
    '(O.effective after Now() - 1 year) or (O.effective as Period).start after Now() - 1 year',
  ],
  ['O.effective.value', /^warning.*Period/, 'O.value ~ A1c'],
  ['Moment(P.performed)', /^warning.*Period/, 'Either(P.performed)'],
  ['C.onset before Today()', /^warning.*Period/, 'C.abatement is null'],
  ['[Observation] X sort by effective.value', /^warning.*Period/, '[Observation] X sort by (effective as dateTime)'],
  ['O.effective is DateTime', /^error.*FHIR.dateTime\?/, 'O.effective is dateTime'],
  ['O.value is Coding', /^error.*one of: Quantity/, 'O.value = true'],
  ['O.value is decimal or O.value is Quantity', /^warning.*never/, `First(O.extension).value = 'text'`],
];

const boundCodes: Row[] = [
  [`O.status = 'Final'`, /^error.*mean 'final'/, `O.status ~ 'Final'`],
  [`'active' ~ O.status`, /^error.*one of: registered/, `'final' ~ O.status`],
  [`O.status != 'entered_in_error'`, /^error.*'entered-in-error'/, `O.status != 'entered-in-error'`],
  [`O.status.value in { 'final', 'ammended' }`, /^error.*'amended'/, `O.status.value in { 'final', 'amended' }`],
  [`O.status in { 'final', 'completed' }`, /^warning.*'completed'/, 'O.status in Done'],
  ['O.status in Misspelt', /^error.*'amended'/, 'O.status in Drugs'],
  [`Patient.gender = 'F'`, /^error.*male, female/, `Patient.gender = 'female'`],
  [`"order".intent = 'ordered'`, /^error.*intent/, `"order".intent = 'order'`],
  [`A.criticality = 'severe'`, /^error.*criticality/, `A.category contains 'medication'`],
  [`case O.status.value when 'done' then 1 else 0 end`, /^error/, `case O.status.value when 'final' then 1 else 0 end`],
  [`[Encounter] E where E.status = 'completed'`, /^error.*finished/, `[Procedure] E where E.status = 'completed'`],
  [
    `([Procedure] union [Encounter]) E where E.status.value = 'done'`,
    /^error/,
    `([Procedure] union [Encounter]) E where E.status.value = 'finished'`,
  ],
  [`[Observation: status = 'Final']`, /^error/, `[Observation: status = 'final']`],
  [`C.clinicalStatus.coding.code contains 'current'`, /^error/, `C.clinicalStatus.coding[0].code = 'active'`],
  [
    `C.clinicalStatus ~ Code 'confirmed' from Verification`,
    /^error.*condition-clinical/,
    `C.clinicalStatus.text = 'x'`,
  ],
  [
    `C.clinicalStatus ~ Code 'active' from Stu3Clinical`,
    /^error/,
    `C.verificationStatus ~ Code 'refuted' from Verification`,
  ],
  ['A.clinicalStatus ~ Active', /^error.*allergyintolerance-clinical/, 'A.clinicalStatus in Drugs'],
  [
    `exists (O.code.coding X where X.system = 'https://loinc.org')`,
    /^error.*'http:\/\/loinc.org'/,
    `exists (O.code.coding X where X.system in { 'http://loinc.org', 'https://loinc.org' })`,
  ],
];

const writtenCodes: Row[] = [
  [`Code '4548' from LOINC`, /^error.*form/, `Code '4548-4' from LOINC`],
  [`Concept { Code '4548-5' from LOINC }`, /^warning.*check digit/, `Concept { Code 'LA6576-8' from LOINC }`],
  [`Code { system: 'LOINC', code: '4548-4' }`, /^error.*Did you mean/, `Code { system: 'urn:local', code: 'x' }`],
  [
    `Coding { system: uri { value: 'http://loinc.org/' } }`,
    /^error/,
    `Coding { system: uri { value: 'http://loinc.org' } }`,
  ],
];

const olderVersions: Record<string, Row[]> = {
  '3.0.0': [
    [`[Procedure] P where P.status = 'stopped'`, /^error.*3.0.0/, `[Procedure] P where P.status = 'aborted'`],
    [`[Condition] C where C.clinicalStatus = 'relapse'`, /^error/, `[Condition] C where C.clinicalStatus = 'active'`],
  ],
  '1.0.2': [
    [`[Observation] O where O.status.value = 'corrected'`, /^error/, `[Observation] O where O.status.value = 'final'`],
  ],
};

const inWords = (issues: Issue[]) => issues.map(({ severity, message }) => `${severity}: ${message}`);

/** Each mistake and each twin is a line of one library. */
function table(preamble: string, rows: Row[]) {
  const lines = rows.flatMap(([mistake, , twin], at) => [`define M${at}: ${mistake}`, `define T${at}: ${twin}`]);
  let issues: Issue[];
  beforeAll(() => {
    issues = lintLibrary(compileCql([preamble.replaceAll('\n', ' '), ...lines].join('\n')));
  }, 60_000);
  const onLine = (line: number) => inWords(issues.filter(({ position }) => position?.line === line));

  test('the declarations get nothing', () => expect(onLine(1)).toEqual([]));
  test.each(rows.map((row, at) => [...row, at] as const))('%s', (_mistake, said, _twin, at) => {
    expect(onLine(2 * at + 2)).toEqual([expect.stringMatching(said)]);
    expect(onLine(2 * at + 3)).toEqual([]);
  });
}

describe('FHIR 4.0.1', () => table(r4, [...equality, ...choices, ...boundCodes, ...writtenCodes]));

describe.each(Object.entries(olderVersions))('FHIR %s', (version, rows) =>
  table(`${fhirPreamble(version)} context Patient`, rows),
);

describe('a library', () => {
  const faulty = `${fhirPreamble().replace('Test', 'Faulty')}
codesystem SCT: 'https://snomed.info/sct'
codesystem LOINC: 'http://loinc.org'
code Diabetes: '44054006' from SCT
code Misfiled: '44054006' from LOINC
context Patient
define Found: [Condition] C where C.code = Diabetes and C.onset before Now() and Patient.gender = 'M'`;

  test('is told where each fault is, and of a faulty system only once', () => {
    const positions = lintLibrary(compileCql(faulty)).map(({ position }) => Object.values(position ?? {}).join(':'));
    expect(positions).toEqual(['Faulty:2:1', 'Faulty:5:1', 'Faulty:7:35', 'Faulty:7:57', 'Faulty:7:82']);
  });

  test('is not told of the faults of its includes', () => {
    const main = compileCql(`${fhirPreamble()} include Faulty define X: Faulty.Diabetes`, { libraries: [faulty] });
    expect(lintLibrary(main)).toEqual([]);
  });

  test('of a model of profiles is not told of choices, which a profile may have narrowed', () => {
    const compiled = compileCql(faulty);
    const elm = compiled.elm.replace('"localIdentifier":"FHIR",', '"localIdentifier":"QICore",');
    expect(lintLibrary({ ...compiled, elm })).toEqual(
      lintLibrary(compiled).filter(({ severity }) => severity === 'error'),
    );
  });

  test('without types or locators gets the same errors, by the name of the declaration', () => {
    const compiled = compileCql(faulty);
    const issues = lintLibrary({ ...compiled, elm: untypedElm(compiled.elm) });
    expect(inWords(issues)).toEqual(inWords(lintLibrary(compiled).filter(({ severity }) => severity === 'error')));
    expect(issues.at(-1)?.element).toBe('Faulty, "Found"');
  });
});

describe('a coding', () => {
  const [sct, loinc, sid] = ['http://snomed.info/sct', 'http://loinc.org', 'http://hl7.org/fhir/sid'];

  test.each([
    ...['https://snomed.info/sct', `${sct}/`, ` ${sct}`, 'http://SNOMED.info/sct', 'http://snomed.info/stc'],
    ...['SNOMED', 'SNOMED-CT', 'http://snomed.info', 'http://www.snomed.org', `${sct}/731000124108`],
    '2.16.840.1.113883.6.96',
  ])('from "%s" is meant to be from SNOMED CT', (system) => {
    expect(faultOfCoding(system, undefined)).toEqual({
      severity: 'error',
      message: expect.stringContaining(`'${sct}'?`),
    });
  });

  test.each([
    ['http://lonic.org', undefined, /^error.*loinc/],
    [`${sid}/icd10cm`, undefined, /^error.*icd-10-cm/],
    [`${sid}/idc-10-cm`, undefined, /^error.*icd-10-cm/],
    ['http://hl7.org/fhir/ValueSet/condition-clinical', 'active', /^error.*CodeSystem/],
    ['urn:oid:2.16.840.1.113883.6.1', '4548-4', /^warning.*matches both/],
    [sct, '4548-4', /^error.*from LOINC/],
    [sct, '44054007', /^warning.*check digit/],
    [loinc, '44054006', /^error.*from SNOMED CT/],
    ['urn:local', 'A1 ', /^error.*space/],
    [`${sid}/icd-10-cm`, 'E119', /^error.*'E11.9'/],
    [`${sid}/icd-10-cm`, 'e11.9', /^error.*'E11.9'/],
    [`${sid}/icd-10-cm`, '250.00', /^error.*form/],
    [`${hl7}/condition-clinical`, 'Active', /^error.*'active'/],
    [`${hl7}/observation-category`, 'labs', /^warning.*laboratory/],
  ])('%s %s is at fault', (system, code, said) => {
    const fault = faultOfCoding(system, code);
    expect(`${fault?.severity}: ${fault?.message}`).toMatch(said);
  });

  test.each([
    [sct, '44054006'],
    [sct, '128045006:363698007=56459004'],
    [loinc, '2160-0'],
    [`${sid}/icd-10-cm`, 'S06.0X0A'],
    [`${sid}/icd-10-cm`, 'E11'],
    [`${sid}/icd-10-am`, 'x'],
    [`${sid}/mvx`, 'PFR'],
    ['http://example.org/snomed', 'x'],
    [undefined, 'x'],
  ])('%s %s is sound', (system, code) => expect(faultOfCoding(system, code)).toBeUndefined());

  test("from any of R4's own systems gets no error", () => {
    const systems = ['valuesets', 'v3-codesystems', 'v2-tables']
      .flatMap((name) => readJson(`fhir/r4/${name}.json`).entry)
      .flatMap(({ resource }) => (resource.resourceType === 'CodeSystem' ? [resource.url] : []));
    expect(systems.length).toBeGreaterThan(500);
    expect(systems.filter((url) => faultOfCoding(url, undefined)?.severity === 'error')).toEqual([]);
  });
});

test.each([
  ['order-signed', 'order-sign'],
  ['order_select', 'order-select'],
  ['OrderSign', 'order-sign'],
  ['patientview', 'patient-view'],
  ['order-sing', 'order-sign'],
  ['order-sign', undefined],
  ['lab-result', undefined],
  ['order-review', undefined],
  ['', undefined],
])('the hook nearest to "%s" is %s', (word, meant) => {
  expect(nearestTo(word, ['patient-view', 'order-select', 'order-sign'])).toBe(meant);
});
