// What `$cql` writes as a result is valid FHIR, and means the same when it is sent back as a parameter.
import { beforeAll, expect, test } from 'vitest';
import { fitOf } from '../../../src/fhir/model/fit.js';
import { faultsOf } from '../../support/medplum.js';
import { bundle, fhirHeader, parameters, patient } from '../../support/resources.js';
import { sharedServer } from '../../support/server.js';

const server = sharedServer();
const contact = [{ gender: 'male', name: { family: 'Made-up' }, telecom: [{ value: '1', system: 'phone' }] }];
const extension = [{ url: 'urn:x', valueString: 'x' }];
const text = { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">x</div>' };
const data = bundle('collection', [{ ...patient, contact, extension, text }]);

const forms = Object.entries({
  Integer: ['1', 'null'],
  Long: ['9007199254740993L'],
  Decimal: ['2.0'],
  String: ["''", "' '"],
  Date: ['@2024-03'],
  DateTime: ['@2024-03-01T10Z', '@2024-03-01T10:30+02:00', '@2024-03-01T'],
  Time: ['@T10', '@T10:30:15.250'],
  'System.Quantity': ['3 year', "5 'mg'", "System.Quantity { value: 2, unit: 'puffs' }"],
  'System.Ratio': ["1 'mg' : 2 'mL'"],
  Code: ["Code { system: 'urn:s', code: 'c' }"],
  Concept: ["Concept { display: 'Text' }", 'Concept { display: null }'],
  'System.ValueSet': ["System.ValueSet { id: 'urn:v', version: '2' }"],
  'Interval<Integer>': ['Interval[1, 5)', 'Interval[1, null]', 'Interval[1, null)'],
  'Interval<Decimal>': ['Interval[1.5, 2.0]'],
  'Interval<Long>': ['Interval[1L, 2L]'],
  'Interval<Date>': [
    'Interval[@2024-01-01, @2024-02-01)',
    'Interval[@2024-01-01, null)',
    'Interval[null, @2024-01-01]',
  ],
  'Interval<DateTime>': [
    'Interval[@2024-01-01T00:00:00Z, null]',
    'Interval[null as DateTime, null]',
    'Interval[@2024-01-01T10Z, @2024-01-01T12:30Z]',
  ],
  'Interval<Time>': ['Interval[@T08:00:00, @T09:00:00]'],
  'Interval<System.Quantity>': ["Interval[1 'mg', 2 'mg']"],
  'List<Integer>': ['{}', '{ 1 }', '{ 1, null }', '{ null }', 'null'],
  'List<List<Integer>>': ['{ { 1, 2 } }', '{ { 1 }, List<Integer> {} }'],
  'Tuple { a Integer, b List<String>, c List<List<Integer>> }': ["{ a: null, b: { 'x' }, c: { { 1, 2 } } }"],
  'List<Tuple { a Integer }>': ['{ { a: 1 } }'],
  'FHIR.Patient.Contact': ['Patient.contact[0]'],
  'FHIR.Extension': ['Patient.extension[0]'],
  'FHIR.AdministrativeGender': ['Patient.gender'],
  'FHIR.xhtml': ['Patient.text."div"'],
  'FHIR.Patient': ['Patient'],
}).flatMap(([type, expressions]) => expressions.map((expression) => [expression, type]));

beforeAll(() => {
  const declared = forms.map(([, type], at) => `parameter P${at} ${type}`);
  const defined = forms.map(
    ([expression, type], at) => `define E${at}: (${expression}) as ${type} define Echo${at}: P${at}`,
  );
  return server.storeCql('Forms', ['library Forms', fhirHeader, ...declared, 'context Patient', ...defined].join('\n'));
});

const renamed = (entries, name) => entries.map((entry) => ({ ...entry, name }));

async function evaluate(path, expression, given?) {
  const passed = given && { parameters: { resourceType: 'Parameters', parameter: given } };
  const { status, body, text } = await server.post(
    path,
    parameters({ expression: { valueString: expression }, data, ...passed }),
  );
  expect(status, text).toBe(200);
  expect([...fitOf(body).issues, ...faultsOf(body)]).toEqual([]);
  expect(text).not.toMatch(/""|\{\}|\[\]/);
  return renamed(body.parameter, 'result');
}

test.each(forms.map(([expression, type], at) => [expression, type, at]))('%s as %s', async (expression, type, at) => {
  const result = await evaluate('Library/Forms/$evaluate', `E${at}`);
  const again = await evaluate('Library/Forms/$evaluate', `Echo${at}`, renamed(result, `P${at}`));
  // In FHIR, a Period with no start has an unknown one.
  if (expression.startsWith('Interval[null')) return expect(again[0].valuePeriod).toHaveProperty('_start');
  expect(again).toEqual(result);
  // With no declared type, a part of a resource comes back as a tuple, whose primitives are System values.
  const echoed = await evaluate('$cql', 'P', renamed(result, 'P'));
  if (!/^FHIR|ValueSet/.test(type)) expect(echoed).toEqual(result);
});
