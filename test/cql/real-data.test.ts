import { expect, test } from 'vitest';
import { about, concept, patient, system } from '../support/resources.js';
import { amount, describeRows } from './on-data.js';
import { runCql } from './run-cql.js';

const now = '2025-06-15T21:30:00-04:00';
const observation = (id, rest) => about('Observation', id, { status: 'final', code: concept(id), ...rest });
const procedure = (id, rest) => about('Procedure', id, { status: 'completed', ...rest });
const period = (start, end?) => ({ start: start && `${start}T08:00:00Z`, end: end && `${end}T09:00:00Z` });
const range = (low, high?) => [{ low: amount(low, 'mmol/L'), high: high && amount(high, 'mmol/L') }];

const data = [
  { ...patient, deceasedDateTime: '2025-06-01' },
  observation('k', {
    valueQuantity: amount(6.8, 'mmol/L'),
    referenceRange: range(3.5, 5.1),
    effectiveDateTime: '2025-01-01T00:00:00Z',
    issued: '2025-06-16T01:00:00Z',
  }),
  observation('hdl', {
    valueQuantity: amount(1200, 'umol/L', { system: 'https://ucum.org' }),
    referenceRange: range(1),
    effectivePeriod: period('2025-06-01', '2025-06-01'),
  }),
  observation('low', {
    valueQuantity: amount(0.1, 'mmol/L', { comparator: '<' }),
    referenceRange: range(1, 2),
    effectiveDateTime: '2025-06-15',
  }),
  observation('coded', { valueCodeableConcept: concept('yes'), effectiveTiming: { event: ['2025-01-01'] } }),
  observation('count', { valueInteger: 120, effectiveInstant: '2025-03-01T00:00:00Z' }),
  observation('score', { valueQuantity: amount(12, '{score}') }),
  observation('text', { valueString: 'high' }),
  observation('span', { valueRange: { low: amount(2, 'mg'), high: amount(4, 'mg') } }),
  observation('absent', { _valueString: { extension: [{ url: 'urn:why', valueCode: 'unknown' }] } }),
  procedure('period', { performedPeriod: period('2024-01-01', '2024-01-03') }),
  procedure('moment', { performedDateTime: '2024-01-02T08:00:00Z' }),
  procedure('open', { performedPeriod: period('2024-01-01') }),
  procedure('words', { performedString: 'as a child' }),
  about('Encounter', 'e', { period: period('2025-06-10') }),
  about('AllergyIntolerance', 'a', { category: ['food', 'medication'], code: { ...concept('yes'), text: 'Yes' } }),
  about('AllergyIntolerance', 'b', { code: { text: 'Latex' }, reaction: [{ substance: { text: 'latex' } }] }),
  about('MedicationRequest', 'm', { medicationReference: { reference: 'Medication/drug' }, authoredOn: '2025-06-01' }),
  about('MedicationRequest', 'lost', { medicationReference: { reference: 'Medication/none' } }),
  { resourceType: 'Medication', id: 'drug', code: concept('yes') },
  about('QuestionnaireResponse', 'q', {
    item: [{ linkId: '1', item: [{ linkId: '2', item: [{ linkId: '3', answer: [{ valueCoding: { code: 'x' } }] }] }] }],
  }),
];

const byId = (name, type) => `define function ${name}(id String): First([${type}] R where R.id = id)`;
const head = `codesystem Codes: '${system}' valueset "Set": 'urn:set' code Yes: 'yes' from Codes
context Patient
${byId('O', 'Observation')} ${byId('P', 'Procedure')} ${byId('A', 'AllergyIntolerance')} ${byId('M', 'MedicationRequest')}
define function Usual(result Observation): Interval[result.referenceRange[0].low, result.referenceRange[0].high]
define Stay: (First([Encounter])) E return Interval[E.period.start, E.period.end]
define Year: Interval[@2024-01-01T00:00:00Z, @2025-01-01T00:00:00Z)
define Passed: O('text').value > 5 'mg'`;
const setup = { data, now, codeSets: { 'urn:set': [{ system, code: 'yes' }] } };
const ids = (...names) => `[Observation] X where X.id in { '${names.join("', '")}' }`;

describeRows('FHIR values at an operator', head, setup, [
  [`(O('k').value as Quantity) in Usual(O('k'))`, false],
  [`(O('hdl').value as Quantity) in Usual(O('hdl'))`, true],
  [
    `(O('low').value as Quantity) in Usual(O('low'))`,
    null,
    /no order between 1 'mmol.L' and a Quantity in Observation.low/,
  ],
  [`(end of Usual(O('k'))).value`, 5.1],
  [`Usual(O('k')).low > 3 'mmol/L'`, true],
  [`width of Usual(O('k')) = 1.6 'mmol/L'`, true],
  [`6 'mmol/L' in (Usual(O('k')) intersect Usual(O('hdl')))`, false],
  [`4 'mmol/L' in (Usual(O('k')) intersect Usual(O('hdl')))`, true],
  [`(O('k').value as Quantity) in Usual(O('text'))`, true, /neither a low nor a high end/],
  ['year from end of Stay', 9999],
  ['Now() in Stay', true],
  ['Stay is Interval<FHIR.dateTime>', true],
  ['days between start of Stay and Now()', 5],
  [`A('a').code ~ O('coded').value`, true],
  [`A('a').code.coding[0] ~ (O('coded').value as CodeableConcept).coding[0]`, true],
  [`A('b').code ~ A('b').reaction[0].substance`, true],
  [`A('a').code ~ A('b').code`, false],
  [`A('a').category intersect { 'food' }`, ['food']],
  [`A('a').category except { 'food' }`, ['medication']],
  [`Count(A('a').category union { 'food' })`, 2],
  [`Count(A('a').code.coding intersect { Yes })`, 1],
  [`(${ids('hdl', 'k', 'count')} sort by effective).id`, ['k', 'count', 'hdl']],
  [`Count(${ids('coded', 'k')} sort by effective)`, 2, /no order between/],
]);

describeRows('a cast that the compiler guessed', head, setup, [
  [`O('coded').value in "Set"`, true],
  [
    `O('k').value in "Set"`,
    false,
    /valueQuantity of Observation.k was passed over: "E1" .line \d+. cannot use a Quantity/,
  ],
  [`(O('k').value as CodeableConcept) in "Set"`, false],
  [`O('text').value in "Set"`, false, /valueString of Observation.text/],
  [`O('low').value < 0.1 'mmol/L'`, true],
  [`O('low').value < 0.05 'mmol/L'`, null, /how <0.1 'mmol.L' in Observation.low compares/],
  [`O('low').value.value < 0.1`, false, /without its "<"/],
  [`O('low').value.value < 0.1 or O('low').value.comparator = '>'`, false],
  [`O('absent').value > 5 'mg'`, null],
  [`M('m').medication in "Set"`, true],
  [`M('m').medication ~ Yes`, true],
  [`M('m').medication ~ A('a').code`, true],
  [`M('m').medication.coding in "Set"`, true],
  [`M('lost').medication in "Set"`, false, /Medication.none, which was not supplied/],
  [`P('period').performed during Year`, true],
  [`P('period').performed after @2024-02-01T00:00:00Z`, false],
  [`P('period').performed >= Today() - 2 years`, true],
  [`P('period').performed 2 years or less before Now()`, true],
  [`P('open').performed during Year`, null, /how a Period in Procedure.open compares/],
  [`P('moment').performed overlaps Year`, true],
  [`P('words').performed during Year`, null, /performedString of Procedure.words/],
  [`(P('period').performed as dateTime) during Year`, null],
  [`days between P('period').performed and Now() in Interval[529, 531]`, true],
  [`date from P('period').performed`, null, /cannot use a Period/],
  [`P('period').performed after P('period').performed`, false],
  [`O('k').value - O('hdl').value = 5.6 'mmol/L'`, true],
  [`O('hdl').effective after end of Year`, true],
  [`Coalesce(O('k').effective, O('k').issued).value = @2025-01-01T00:00:00Z`, true],
  [`O('k').value.value > 6`, true],
  [`O('count').value.value > 100.5`, true],
  [`O('count').value > 100.5`, true],
  [`O('score').value > 10`, true],
  [`O('k').value > 6`, null, /cannot use a Quantity/],
  [`O('span').value > 1 'mg'`, true],
  [`O('span').value > 3 'mg'`, null, /how a Range in Observation.span compares/],
  [`O('coded').value = 'yes'`, null, /cannot use a CodeableConcept/],
  [`O('coded').value.value > 5`, null, /cannot use a CodeableConcept/],
  [`P('moment').performed.start < Now()`, true],
  [`P('period').performed.value`, null, /cannot use a Period/],
  ['Patient.deceased is true', true],
  [`Count([Observation] X where X.id in { 'k', 'hdl', 'coded' } and X.value ~ Yes)`, 1, /Observation.k /],
]);

describeRows('a doubt that cannot have changed the result', head, setup, [
  [`Count([Observation] X where X.value > 100 and X.id = 'count')`, 1],
  ['Passed and true', null, /Observation.text/],
  ['Passed and false', false],
  ['Passed or true', true],
  ['(Passed and false) or Passed', null, /Observation.text/],
  ['{ Passed and false, Passed }', [false, null], /Observation.text/],
  [`O('k').value in "Set" and false`, false],
  [`O('k').value in "Set" and singleton from { true, true }`, false, /Observation.k/],
  [`O('text').value > 5 'mg' or O('text').value = 'low'`, null],
  [`O('text').value > 5 'mg' or (O('text').value as string) = 'low'`, null],
  [`Coalesce(P('period').performed.value, P('period').performed.start.value) < Now()`, true],
  [`P('period').performed.value is null`, true],
  [`(O('low').effective <= Now()) is true`, false],
  [`O('low').effective <= Now()`, null, /how 2025-06-15 compares with 2025-06-15T21:30/],
]);

describeRows('arithmetic', head, setup, [
  [`50 'ug' / 70 'kg' > 0.5 'ug/kg'`, true],
  [`ToString(50 'ug' / 70 'kg')`, "0.71428571 'ug/kg'"],
  [`(5 'mg' / 2 'g').value`, 0.0025],
  [`(convert 1 'ng' to 'g').value`, 1e-9],
  [`1 'g' / 3 * 3 = 1000 'mg'`, true],
  [`1 'mg' / 3 = 0.33333333 'mg'`, true],
  [`1000 'mg' ~ 1.4 'g'`, false],
  [`5 'mg' ~ 5 'mL'`, false, /does not convert/],
  [`37 'Cel' + 1 '[degF]'`, null, /does not combine/],
  [`days between M('m').authoredOn and Today()`, 14],
  ['AgeInYearsAt(Now())', 55],
  [`(days between M('m').authoredOn and Now()) div 7 >= 1`, true],
  [`Power(0.5, days between M('m').authoredOn and Now()) < 0.01`, true],
  ['Interval[@2024-01-01T, @2024-01-02T) = Interval[@2024-01-01T00:00:00.000, @2024-01-02T00:00:00.000)', true],
  [
    'Interval[@2024-01-01T, @2024-01-02T) = Interval[@2024-01-01T00:00:00.000, @2024-01-01T23:00:00.000]',
    null,
    /too imprecise/,
  ],
  ['ToString(Max({ days between @2025-01 and @2025-06-15, 150 }))', '150 to 165'],
  [`date from O('k').issued`, '2025-06-15'],
  [`ToString(days between M('m').authoredOn and Now())`, '13 to 14'],
  [`days between M('m').authoredOn and Now() >= 14`, null, /how 13 to 14 compares with 14/],
]);

describeRows('queries and paths', head, setup, [
  ['(Patient.address) X aggregate N starting 0: N + 1', 0],
  ['(Patient.address) X return X.city', null],
  ['First([QuestionnaireResponse]).repeat(item).linkId', ['1', '2', '3']],
  ['Count((First([QuestionnaireResponse]).descendents()) D where D is Coding)', 1],
  ['First([QuestionnaireResponse]).item.descendants().ofType(Coding).code', ['x']],
  [`Matches('ab1', '^[[:alpha:]]+[^[:space:]a]$')`, true],
  [`Matches('a:', '^[[:alpha:]]+$')`, false],
  [`Matches(']', '[]a]')`, true],
]);

const uncertain = '(days between @2025-01 and @2025-06-15)';

test.each([
  ...[
    'Round(1.5, ?)',
    "Substring('abc', ?)",
    "Substring('abc', 0, ?)",
    'ToQuantity(?)',
    'LowBoundary(1.5, ?)',
    '? mod 2',
  ],
  ...[
    "System.Quantity { value: ?, unit: 'd' }",
    "'abc'[?]",
    '{ 1 }[?]',
    'Skip({ 1 }, ?)',
    'Take({ 1 }, ?)',
    'expand Interval[?, 200]',
    'Avg({ ? })',
  ],
])('%s says that it needs an exact number', async (template) => {
  await expect(runCql(template.replace('?', uncertain))).rejects.toThrow(/needs an exact number/);
});

test.each([
  ["Matches('a', '[[:^alpha:]]')", /not supported/],
  ["Matches('a', '[:alpha:]')", /goes inside a set/],
  ["Matches('a', '[a-z&&[^b]]')", /not supported/],
  ['({ 1 }).repeat({ $this + 1 })', /more than 100000/],
  ["(expand Interval[1, 40]) X aggregate S starting 'ab': S + S", /too large/],
])('%s fails in our own words', async (expression, message) => {
  await expect(runCql(expression)).rejects.toThrow(message);
});
