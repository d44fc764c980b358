import { Executor, Library } from 'cql-execution';
import { describe, expect, test } from 'vitest';
import { loadLogic, LogicError, ParameterMismatch } from '../../src/cql/logic.js';
import { compileCql, fhirPreamble, inputsOf, plain, runCql, startCql, untypedElm } from './run-cql.js';

const fhir = (type: string, json: unknown) => ({ kind: 'Fhir', type, json });
const integer = (value: number) => ({ kind: 'Integer', value });

describe('queries and types', () => {
  test.each([
    ['Count(({1,1,2}) X sort asc)', 3],
    ['({1,1,2}) X where X < 2', [1, 1]],
    ['({2,1,1,null}) X return X sort desc', [2, 1, null]],
    ['({1,1}) X return all X', [1, 1]],
    ['(1) X where X > 1', null],
    ['(null as List<Integer>) X return 1', null],
    ['from ({1,2}) A, ({10,20}) B let C: A + B where C > 11 return C', [21, 12, 22]],
    ['({1,2,3}) A with ({2,3}) B such that A = B without ({3}) C such that A = C', [2]],
    ['({1}) A with (null as Integer) B such that B is null', []],
    ['({1,2,2}) A aggregate distinct T starting 10: T + A', 13],
    [
      '({1,2}) A return (({10,20}) B return A + B)',
      [
        [11, 21],
        [12, 22],
      ],
    ],
    ["(({ {a: 1, b: 'y'}, {a: 2, b: 'x'}, {a: 1, b: 'x'} }) T sort by b, a desc) S return all S.a", [2, 1, 1]],
    ["(({1 'm', 2 'cm'}) Q sort asc)[0].unit", 'cm'],
    ['{ "__proto__": 1, "constructor": 2 }."__proto__"', 1],
    ['5.0 is Integer', false],
    ['5 is Decimal', false],
    ["('a' as Choice<String, Long>) is Long", false],
    ['@T10:00 is DateTime', false],
    ['({a: 1} as Any) is Tuple { b Integer }', false],
  ])('%s', async (expression, expected) => {
    expect(plain(await runCql(expression))).toEqual(expected);
  });

  test('results keep their kind', async () => {
    const { elements } = await runCql("{ i: 1, d: {2.0}, l: 3L, t: @T10:00, r: Interval[1.0, 2.0), q: 1 'mg' }");
    expect(elements).toMatchObject({
      i: integer(1),
      d: { items: [{ kind: 'Decimal', value: 2 }] },
      l: { kind: 'Long', value: '3' },
      t: { kind: 'Time', value: '10:00' },
      r: { kind: 'Interval', low: { kind: 'Decimal' }, highClosed: false },
      q: { kind: 'Quantity', value: 1, unit: 'mg' },
    });
  });

  test('a strict cast fails with its place', async () => {
    await expect(runCql("cast ('a' as Any) as Integer")).rejects.toThrow(/line 1, column 16.*Integer/);
  });
});

describe('names', () => {
  test.each([
    ['define "constructor": 1 define function toString(valueOf Integer): valueOf define X: toString("constructor")', 1],
    ['define A: 1 define function f(): A define function g(A Integer): f() define X: g(2)', 1],
    ['define function f(a Integer): a define function g(a Integer): f(First(List<Integer>{})) define X: g(2)', null],
    ['parameter "toString" default 1 define X: "toString"', 1],
  ])('do not capture one another: %s', async (cql, expected) => {
    expect(plain(await startCql(cql).evaluate('X'))).toBe(expected);
  });
});

describe('overloads', () => {
  const overloads = [
    "define function f(x List<Condition>): 'conditions'",
    "define function f(x List<Observation>): 'observations'",
    "define function f(x Integer): 'integer'",
    "define function f(x Decimal): 'decimal'",
    "define function f(x FHIR.Quantity): 'quantity'",
    "define function f(x FHIR.Age): 'age'",
  ];
  const calls =
    "define O: [Observation] define X: { f((O) A where true), f([Condition]), f(1), f(1.0), f(Age { id: 'a' }) }";

  test.each([
    ['in order', overloads],
    ['reversed', overloads.toReversed()],
  ])('are chosen by type, with and without signatures: %s', async (_, functions) => {
    const cql = `library A using FHIR ${functions.join('\n')} ${calls}`;
    for (const text of [cql, untypedElm(compileCql(cql).elm)]) {
      expect(plain(await startCql(text).evaluate('X'))).toEqual([
        'observations',
        'conditions',
        'integer',
        'decimal',
        'age',
      ]);
    }
  });

  test('are chosen by value where no type can be inferred', async () => {
    const cql = `library A using FHIR ${overloads.toReversed().join('\n')} define X: f(Mode({ Age { id: 'a' } }))`;
    expect(plain(await startCql(untypedElm(compileCql(cql).elm)).evaluate('X'))).toBe('age');
  });
});

describe('messages', () => {
  test('an Error stops the evaluation, with its library and line', async () => {
    const libraries = ["library B\n\ndefine Y: Message(1, true, 'x', 'Error', 'stop')"];
    const failure = await startCql('library A include B define X: B.Y + 1', { libraries })
      .evaluate('X')
      .catch((e) => e);
    expect(failure).toBeInstanceOf(LogicError);
    expect(failure.issue).toMatchObject({ message: 'x: stop', position: { library: 'B', line: 3 } });
  });

  test('lesser ones are passed on once, and only by what was asked for', async () => {
    const run = startCql(`define Other: Message(1, true, '', 'Error', 'never')
      define X: ({1, 2}) N return Message(N, true, '', 'Warning', 'careful') + Message(0, false, '', 'Error', 'no')`);
    expect(plain(await run.evaluate('X'))).toEqual([1, 2]);
    expect(run.messages).toMatchObject([{ severity: 'warning', message: 'careful' }]);
  });

  const pressure = (valueQuantity: object) =>
    startCql(`${fhirPreamble()}\ndefine X: First([Observation]).value > 1 'mm[Hg]'`, {
      data: [{ resourceType: 'Observation', id: 'bp', valueQuantity }],
    });

  test('an everyday unit is understood, and any other is null with a warning that names the resource', async () => {
    expect(plain(await pressure({ value: 140, unit: 'mmHg' }).evaluate('X'))).toBe(true);
    const run = pressure({ value: 140, unit: 'squeezes' });
    expect(await run.evaluate('X')).toBeNull();
    expect(run.messages.map(({ message }) => message)).toEqual([expect.stringContaining('Observation/bp')]);
  });

  test('a failed conversion is shown at its caller', async () => {
    const run = pressure({ value: 140, system: 'urn:local', code: 'mm' });
    await expect(run.evaluate('X')).rejects.toThrow(/^Test, line 2.*not from UCUM.*Observation\/bp/);
  });
});

describe('parameters', () => {
  const bound = (type: string, values: unknown[]) =>
    startCql(`library A using FHIR parameter P ${type} define X: P`, { parameters: { P: values, Other: [] } }).evaluate(
      'X',
    );
  const coding = { system: 'urn:s', code: 'c' };
  const patient = fhir('Patient', { resourceType: 'Patient', id: 'p' });

  test.each([
    ['Decimal', [fhir('integer', 2)], { kind: 'Decimal', value: 2 }],
    ['Long', [integer(2)], { kind: 'Long', value: '2' }],
    ['DateTime', [fhir('date', '2024-01-02')], { kind: 'DateTime', value: '2024-01-02' }],
    ['Concept', [fhir('Coding', coding)], { kind: 'Concept', codes: [{ kind: 'Code', ...coding }] }],
    ['CodeableConcept', [fhir('Coding', coding)], fhir('CodeableConcept', { coding: [coding] })],
    ['FHIR.string', [{ kind: 'String', value: 'a' }], fhir('string', 'a')],
    ['AdministrativeGender', [fhir('code', 'male')], fhir('code', 'male')],
    ['System.Quantity', [fhir('Duration', { value: 2, code: 'd' })], { kind: 'Quantity', value: 2, unit: 'day' }],
    [
      'Interval<DateTime>',
      [fhir('Period', { start: '2024' })],
      { low: { value: '2024' }, high: null, highClosed: true },
    ],
    ['Resource', [patient], patient],
    ['Choice<Integer, Patient>', [patient], patient],
    ['List<Resource>', [patient], { kind: 'List', items: [patient] }],
    ['List<Integer>', [integer(1), fhir('integer', 2)], { kind: 'List', items: [integer(1), integer(2)] }],
    ['List<Integer>', [], { kind: 'List', items: [] }],
    ['default 7', [], integer(7)],
  ])('%s takes %j', async (type, values, expected) => {
    expect(await bound(type, values)).toMatchObject(expected);
  });

  test.each([
    ['Integer', [fhir('string', 'a')], /takes System.Integer, but was given string/],
    ['Integer', [fhir('decimal', 1.5)], /decimal/],
    ['Integer', [integer(1), integer(2)], /2 values/],
    ['default true', [integer(1)], /System.Boolean/],
    ['Encounter', [patient], /FHIR.Encounter/],
    ['Date', [fhir('date', 'soon')], /soon/],
  ])('%s refuses %j', (type, values, message) => {
    expect(() => bound(type, values)).toThrow(ParameterMismatch);
    expect(() => bound(type, values)).toThrow(message);
  });

  test('whole numbers given for an interval of Decimals are Decimals', async () => {
    const P = [{ kind: 'Interval', low: integer(1), high: integer(5), lowClosed: true, highClosed: false }];
    const run = startCql('parameter P Interval<Decimal> define X: end of P', { parameters: { P } });
    expect(plain(await run.evaluate('X'))).toBe(4.99999999);
  });

  test('reach included libraries', async () => {
    const setup = { libraries: ['library B parameter P default 1 define Y: P'], parameters: { P: [integer(2)] } };
    expect(loadLogic(compileCql('library A include B', setup)).parameters).toEqual(['P']);
    expect(await startCql('library A include B define X: B.Y', setup).evaluate('X')).toEqual(integer(2));
  });
});

test('logic is loaded once and keeps nothing between runs', async () => {
  const logic = loadLogic(
    compileCql('library A using FHIR parameter P Integer define X: Count([Goal]) define function f(): 1'),
  );
  expect(logic).toMatchObject({ name: 'A', fhirVersion: '4.0.1', parameters: ['P'], definitions: ['X'] });
  expect(await logic.start(inputsOf({ data: [{ resourceType: 'Goal' }] })).evaluate('X')).toEqual(integer(1));
  expect(await logic.start(inputsOf({})).evaluate('X')).toEqual(integer(0));
  await expect(logic.start(inputsOf({})).evaluate('Y')).rejects.toThrow(/no definition "Y"/);
});

test('cql-execution stays as it came for others in the same process', async () => {
  const library = compileCql('library A define X: Count(({1,1,2}) N sort asc)');
  expect(await loadLogic(library).start(inputsOf({})).evaluate('X')).toEqual(integer(3));
  const noPatients = { currentPatient: () => undefined, nextPatient: () => undefined };
  const stock = await new Executor(new Library(JSON.parse(library.elm))).exec(noPatients);
  expect(stock.unfilteredResults.X).toBe(2);
});
