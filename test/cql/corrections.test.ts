import cqlfhir from 'cql-exec-fhir';
import { CodeService, DateTime, Executor, Library } from 'cql-execution';
import { beforeAll, describe, expect, test } from 'vitest';
import { corrections, implementations } from '../../src/cql/corrections.js';
import { loadLogic } from '../../src/cql/logic.js';
import { toValue } from '../../src/cql/results.js';
import { describeLiteral, describeValue } from './conformance/notation.js';
import { NOW, OFFSET } from './operators/examples.js';
import { compileCql, fhirPreamble, inputsOf } from './run-cql.js';

const FAILS = 'an error';
const iu = (value: number) => `${value} '[IU]/mL'`;

/** For each corrected node, an expression that cql-execution gets wrong, and its right value. */
const cases: Record<string, [string, string]> = {
  ProperContains: ['Interval[1, 5] properly includes 5', 'false'],
  ProperIn: ['3 properly included in Interval[1, 5]', 'true'],
  PointFrom: ['point from Interval[7, 7]', '7'],
  Precision: ['Precision(2.25)', '2'],
  LowBoundary: ['LowBoundary(@2020, 6)', '@2020-01'],
  HighBoundary: ['HighBoundary(@2020, 6)', '@2020-12'],
  ToChars: ["ToChars('ab')", "{'a', 'b'}"],
  ToLong: ["ToLong('12')", '12L'],
  ConvertsToLong: ["ConvertsToLong('12')", 'true'],
  InCodeSystem: ['B.C in B.S', 'true'],
  AnyInCodeSystem: ['{ B.C } in B.S', 'true'],
  Children: ['Count(({ a: 1, b: 2 }).children())', '2'],
  Descendents: ['Count(({ a: { b: 2 } }).descendents())', '2'],
  Repeat: ['({ 1 }).repeat(if $this < 3 then { $this + 1 } else null)', '{2, 3}'],
  DateFrom: ['date from @2024-06-16T01:00:00Z', '@2024-06-15'],
  Indexer: ['{ 1 }[days between @2024-01 and @2024-03]', FAILS],
  Slice: ['Take({ 1 }, days between @2024-01 and @2024-03)', FAILS],
  Length: ['Length(First({ null as String }))', 'null'],
  Literal: ['4L', '4L'],
  MinValue: ['minimum Long < 0L', 'true'],
  MaxValue: ['maximum Long > 0L', 'true'],
  Negate: ['-(3L)', '-3L'],
  Power: ['2L ^ 62L', '4611686018427387904L'],
  Modulo: ["7 'mg' mod 2 'mg'", "1 'mg'"],
  Min: ['Min({ 10L, 9L }) = 9L', 'true'],
  Max: ['Max({ 9L, 10L }) = 10L', 'true'],
  IndexOf: [`IndexOf({ 1L, 1L + 1L }, 2L)`, '1'],
  Case: ["case 1L + 1L when 2L then 'a' else 'b' end", "'a'"],
  Add: ['0.1 + 0.2', '0.3'],
  Subtract: ['1000000.1 - 1000000.0', '0.1'],
  Multiply: ['1.1 * 3', '3.3'],
  Divide: ['2 / 3', '0.66666667'],
  TruncatedDivide: ['0.3 div 0.1', '3.0'],
  Round: ['Round(1.005, 2)', '1.01'],
  Exp: ['Exp(1)', '2.71828183'],
  Ln: ['Ln(2)', '0.69314718'],
  Sum: ['Sum({ 0.1, 0.2 })', '0.3'],
  Product: ['Product({ 1.1, 3.0 })', '3.3'],
  Avg: ['Avg({ 0.1, 0.2 })', '0.15'],
  Median: ['Median({ 0.1, 0.2 })', '0.15'],
  Variance: ['Variance({ 0.1, 0.2 })', '0.005'],
  PopulationVariance: ['PopulationVariance({ 0.1, 0.2 })', '0.0025'],
  StdDev: ['StdDev({ 0.1, 0.2 })', '0.07071068'],
  PopulationStdDev: ['PopulationStdDev({ 0.1, 0.3, 0.4 })', '0.12472191'],
  GeometricMean: ['GeometricMean({ 2.0, 3.0 })', '2.44948974'],
  TimezoneOffsetFrom: ['timezoneoffset from @2024-01-01T10:00+05:20', '5.33333333'],
  Successor: ['successor of 3.0', '3.00000001'],
  Predecessor: ['predecessor of 3.0', '2.99999999'],
  Start: ['start of Interval(1.0, 5.0]', '1.00000001'],
  End: ['end of Interval[1.0, 5.0)', '4.99999999'],
  Width: ['width of Interval[1.0, 5.0)', '3.99999999'],
  Size: ['Size(Interval[1.0, 2.0])', '1.00000001'],
  Before: ['Interval[1.0, 5.0) before 4.5', 'false'],
  After: ['4.5 after Interval[1.0, 5.0)', 'false'],
  SameAs: ['Interval[1.0, 5.0) same as Interval[1.0, 4.0]', 'false'],
  SameOrBefore: ['Interval[1.0, 5.0) same or before 4.5', 'false'],
  SameOrAfter: ['4.5 same or after Interval[1.0, 5.0)', 'false'],
  Meets: ['Interval[1.0, 2.0] meets Interval[3.0, 4.0]', 'false'],
  MeetsBefore: ['Interval[1.0, 2.0] meets before Interval[3.0, 4.0]', 'false'],
  MeetsAfter: ['Interval[3.0, 4.0] meets after Interval[1.0, 2.0]', 'false'],
  Overlaps: ['Interval[1.0, 5.0) overlaps Interval[4.5, 6.0]', 'true'],
  OverlapsBefore: ['Interval[1.0, 5.0) overlaps before Interval[4.5, 6.0]', 'true'],
  OverlapsAfter: ['Interval[4.5, 6.0] overlaps after Interval[1.0, 5.0)', 'true'],
  Includes: ['Interval[1.0, 5.0) includes Interval[2.0, 4.5]', 'true'],
  IncludedIn: ['Interval[2.0, 4.5] included in Interval[1.0, 5.0)', 'true'],
  ProperIncludes: ['Interval[1.0, 5.0) properly includes Interval[1.0, 4.0]', 'true'],
  ProperIncludedIn: ['Interval[1.0, 4.0] properly included in Interval[1.0, 5.0)', 'true'],
  Union: ['Interval[1.0, 2.0] union Interval[3.0, 4.0]', 'null'],
  Intersect: ['(Interval[1.0, 5.0) intersect Interval[4.5, 6.0]) is null', 'false'],
  Except: ['end of (Interval[1.0, 5.0] except Interval[3.0, 6.0]) > 2.5', 'true'],
  Collapse: ['Count(collapse { Interval[1.0, 2.0], Interval[3.0, 4.0] })', '2'],
  ToString: ['ToString(3.0)', "'3.0'"],
  Equal: [`${iu(5)} = ${iu(5)}`, 'true'],
  Equivalent: [`${iu(5)} ~ ${iu(5)}`, 'true'],
  Less: [`${iu(2)} < ${iu(5)}`, 'true'],
  LessOrEqual: [`${iu(2)} <= ${iu(5)}`, 'true'],
  Greater: ["1 'ng' > 0 'kg'", 'true'],
  GreaterOrEqual: [`${iu(5)} >= ${iu(2)}`, 'true'],
  Contains: [`Interval[${iu(1)}, ${iu(9)}] contains ${iu(5)}`, 'true'],
  In: [`${iu(5)} in Interval[${iu(1)}, ${iu(9)}]`, 'true'],
  Starts: [`Interval[${iu(1)}, ${iu(2)}] starts Interval[${iu(1)}, ${iu(9)}]`, 'true'],
  Ends: [`Interval[${iu(2)}, ${iu(9)}] ends Interval[${iu(1)}, ${iu(9)}]`, 'true'],
  Distinct: ["Count(distinct { 1 'ng', 2 'ng' })", '2'],
  ConvertQuantity: [`convert ${iu(1)} to '[IU]/L'`, "1000 '[IU]/L'"],
  CanConvertQuantity: [`CanConvertQuantity(${iu(1)}, '[IU]/L')`, 'true'],
  Abs: ['Abs(minimum Integer)', 'null'],
  Ceiling: ['Ceiling(3000000000.5)', 'null'],
  Floor: ['Floor(3000000000.5)', 'null'],
  Truncate: ['Truncate(3000000000.5)', 'null'],
  Log: ['Log(8, 0)', 'null'],
  Date: ['Date(2023, 2, 29)', FAILS],
  DateTime: ['DateTime(2023, null, 1)', FAILS],
  Time: ['Time(25)', FAILS],
  Interval: ['Interval[9, 2]', FAILS],
  ToInteger: ["ToInteger('1.5')", 'null'],
  ToDecimal: ['ToDecimal(true)', '1.0'],
  ToQuantity: ["ToQuantity('about 5')", 'null'],
  ToDate: ["ToDate('2023-02-28T23:00:00Z')", '@2023-02-28'],
  ToConcept: ["ToConcept({ Code { code: 'a' } }).codes[0].code", "'a'"],
  ConvertsToInteger: ["ConvertsToInteger('1.5')", 'false'],
  ConvertsToDecimal: ["ConvertsToDecimal('1.5x')", 'false'],
  ConvertsToQuantity: ["ConvertsToQuantity('about 5')", 'false'],
  ConvertsToString: ['ConvertsToString({ 1 })', 'false'],
  ConvertsToDate: ["ConvertsToDate('2023-02-28T23:00:00Z')", 'true'],
  ToDateTime: ["ToDateTime('2024-01-01T08:00')", '@2024-01-01T08:00-05:00'],
  TimeFrom: ['time from @2024-01-01T12:00:00Z', '@T07:00:00'],
  CalculateAge: ['CalculateAgeInDays(@2024-06-14)', '1'],
  Combine: ["Combine({ 'a', 'b' }, null)", "'ab'"],
  Split: ["Split('', ',')", "{''}"],
  SplitOnMatches: ["SplitOnMatches('a1b', '([0-9])')", "{'a', 'b'}"],
  Matches: ["Matches('a\\nb', '^a.b$')", 'true'],
  ReplaceMatches: ["ReplaceMatches('a', 'a', '[$0]')", "'[a]'"],
  Substring: ["Substring(Upper(''), 0)", "''"],
  Expand: ['expand Interval[1, 3]', '{1, 2, 3}'],
  Flatten: ['flatten { { 1 }, null as List<Integer> }', '{1}'],
  Mode: ['Mode({ 1, 1, 2, 2 })', '1'],
  Query: ['Count(({ 1, 1, 2 }) X sort asc)', '3'],
  With: ['Count(({ 1 }) X with (null as List<Integer>) Y such that Y is null)', '0'],
  Without: ['Count(({ 1 }) X without (null as List<Integer>) Y such that Y is null)', '1'],
  Code: ["(Code 'c' from B.S).system", "'urn:s'"],
  CodeRef: ['Borrowed.system', "'urn:s'"],
  Concept: ["(Concept { Code 'c' from B.S }).codes[0].system", "'urn:s'"],
  ConceptRef: ['B.K.codes[0].code', "'c'"],
  ExpressionRef: ['Everyone', '1'],
  FunctionRef: ['kind([Goal])', "'goals'"],
  Is: ['5.0 is Integer', 'false'],
  As: ['(({ a: 1 } as Any) as Tuple { b Integer }) is null', 'true'],
  Property: ['(({ a: 1 } as Choice<Tuple { a Integer }, Tuple { "valueOf" Integer }>)."valueOf") is null', 'true'],
  Tuple: ['{ "__proto__": 1 }."__proto__"', '1'],
  Instance: ["FHIR.Coding { id: 'a' } is FHIR.Coding", 'true'],
  Retrieve: ["Count([Observation: status = 'final'])", '1'],
};

const included = "library B codesystem S: 'urn:s' code C: 'c' from S concept K: { C }";
const cql = `${fhirPreamble()} include B code Borrowed: 'b' from B.S
context Patient
define function kind(x List<Goal>): 'goals'
define function kind(x List<Condition>): 'conditions'
${Object.entries(cases)
  .map(([node, [expression]]) => `define "${node} case": ${expression}`)
  .join('\n')}
define One: Count([Observation])
context Unfiltered
define Everyone: Sum(One)`;
const data = [
  { resourceType: 'Patient', id: 'made-up' },
  { resourceType: 'Observation', status: 'final' },
];

const stockLibrary = ({ elm, includes }) =>
  new Library(JSON.parse(elm), { resolve: (name) => stockLibrary(includes[name]) });

test('the table, the implementations and the cases name the same nodes', () => {
  const nodes = (rows) => rows.flatMap((row) => row.nodes).sort();
  expect(Object.keys(implementations).sort()).toEqual(nodes(corrections));
  expect(Object.keys(cases).sort()).toEqual(nodes(corrections.filter(({ only }) => !only)));
});

describe('each correction is still needed', () => {
  let statements, ours, stock;
  beforeAll(() => {
    const library = compileCql(cql, { libraries: [included] });
    statements = JSON.parse(library.elm).library.statements.def;
    ours = loadLogic(library).start(inputsOf({ data, now: NOW }));
    const executor = new Executor(stockLibrary(library), new CodeService({}));
    const patients = cqlfhir.PatientSource.FHIRv401();
    stock = async (name) => {
      patients.reset();
      patients.loadBundles([{ resourceType: 'Bundle', entry: data.map((resource) => ({ resource })) }]);
      return (await executor.exec_expression(name, patients, DateTime.parse(NOW))).patientResults['made-up'][name];
    };
  });

  test('the stock pair runs this library', async () => {
    expect(await stock('One')).toBe(1);
  });

  test.each(Object.entries(cases))('%s', async (node, [, right]) => {
    const name = `${node} case`;
    expect(JSON.stringify(statements.find((one) => one.name === name))).toContain(`"type":"${node}"`);
    const expected = right === FAILS ? FAILS : describeLiteral(right, OFFSET);
    expect(await ours.evaluate(name).then(describeValue, () => FAILS)).toBe(expected);

    // Upstream has one kind of number, which is not held against it here.
    const type = {
      type: 'NamedTypeSpecifier',
      name: `{urn:hl7-org:elm-types:r1}${/\d\.\d/.test(right) ? 'Decimal' : 'Integer'}`,
    };
    const theirs = await stock(name).then(
      (value) => describeValue(toValue(value, type)),
      () => FAILS,
    );
    expect(theirs, `cql-execution now gets this right: try deleting ${node} from src/cql/corrections.ts`).not.toBe(
      expected,
    );
  });
});
