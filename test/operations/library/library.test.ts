import { beforeAll, describe, expect, test } from 'vitest';
import { fitOf } from '../../../src/fhir/model/fit.js';
import { about, bundle, diagnostics, fhirHeader, moduleOf, parameters, patient } from '../../support/resources.js';
import { sharedServer } from '../../support/server.js';

const server = sharedServer(() => ({ args: ['--evaluation-timeout-ms', '2500'] }));
const text = (valueString) => ({ valueString });
const data = bundle('collection', [{ ...patient, contact: [{ gender: 'male' }] }, about('Condition', 'c1')]);
const cql = (expression, rest = {}) => server.post('$cql', parameters({ expression: text(expression), ...rest }));
const flag = (name, value) => ({ extension: [{ url: `http://hl7.org/fhir/StructureDefinition/${name}`, ...value }] });
const mg = (value) => ({ value, unit: 'mg', system: 'http://unitsofmeasure.org', code: 'mg' });

beforeAll(async () => {
  await server.storeCql(
    'Inner',
    `library Inner ${fhirHeader} valueset V: 'urn:v' parameter Base default 1 context Patient define Labs: [Observation: V] define One: Base`,
  );
  await server.storeCql(
    'Chart',
    `library Chart ${fhirHeader} include Inner parameter Factor Integer default 2 context Patient
     define N: Count([Condition]) * Factor * Inner.One define private Labs: Inner.Labs define Age: AgeInYears()`,
  );
});

describe('$cql', () => {
  test.each([
    ['1 + 1', [{ valueInteger: 2 }]],
    ['2.0', [{ valueDecimal: 2 }]],
    ['4L + 5L', [{ valueString: '9', ...flag('cqf-cqlType', text('System.Long')) }]],
    ["5 'mg'", [{ valueQuantity: mg(5) }]],
    [
      '@2020-01-02T03Z',
      [
        {
          valueDateTime: expect.stringMatching(/^2020-01-02T03:00:00(Z|\+00:00)$/),
          _valueDateTime: flag('time-precision', { valueCode: 'h' }),
        },
      ],
    ],
    ['Interval[@2020-01-01, @2020-03-01)', [{ valuePeriod: { start: '2020-01-01', end: '2020-02-29' } }]],
    ['Interval(1, 5]', [{ valueRange: { low: { value: 2 }, high: { value: 5 } } }]],
    ['null', [{ _valueBoolean: flag('data-absent-reason', { valueCode: 'unknown' }) }]],
    ['{}', [{ _valueBoolean: flag('cqf-isEmptyList', { valueBoolean: true }) }]],
    ['{ 1, 2 }', [{ valueInteger: 1, ...flag('cqf-cqlType', text('List<System.Integer>')) }, { valueInteger: 2 }]],
    ['{ { 1 } }', [{ part: [{ name: 'element', valueInteger: 1 }] }]],
    ["{ a: 'x' }", [{ part: [{ name: 'a', valueString: 'x' }] }]],
    ['Patient.contact', [{ part: [{ name: 'gender', valueCode: 'male' }] }]],
    ['[Condition]', [{ resource: about('Condition', 'c1') }]],
  ])('%s', async (expression, expected) => {
    const { body } = await cql(expression, { data });
    expect(body.parameter).toMatchObject(expected.map((entry) => ({ name: 'return', ...entry })));
    expect(fitOf(body).issues).toEqual([]);
  });

  test('takes parameters and libraries, whose names stay names', async () => {
    const given = parameters({
      'a" b': { valueInteger: 2 },
      xs: [text('p'), text('q')],
      pair: { part: [{ name: 'n', valueInteger: 10 }] },
    });
    const library = {
      part: [
        { name: 'url', valueCanonical: 'Library/Chart' },
        { name: 'name', valueString: 'C' },
      ],
    };
    const { body } = await cql('"a\\" b" + Count(xs) + pair.n + C.N', { parameters: given, library, data });
    expect(body.parameter).toEqual([{ name: 'return', valueInteger: 16 }]);
  });

  test('an error is placed in the expression', async () => {
    const { status, body } = await cql('1 +\n  Nothing');
    expect([status, diagnostics(body)]).toEqual([422, expect.stringMatching(/^line 2, column 3: .*Nothing/)]);
  });

  test('a runaway is stopped, and others are served meanwhile', async () => {
    const runaway = `Matches('${'a'.repeat(60)}!', '(a+)+b')`;
    await server.storeCql('Runaway', `library Runaway define Actions: if ${runaway} then { { title: 'x' } } else null`);
    await server.store(moduleOf('runaway', 'Library/Runaway'));
    const stopped = server.post(
      'DecisionSupportServiceModule/runaway/$evaluate',
      parameters({ requestId: text('slow') }),
    );
    expect((await cql('1 + 1')).body.parameter[0].valueInteger).toBe(2);
    expect((await stopped).body).toMatchObject({ status: 'failure', requestId: 'slow' });
    expect((await stopped).text).toContain('Runaway ran for more than 2500 ms');
    expect((await cql('1 + 1')).status).toBe(200);
  });
});

describe('Library/$evaluate', () => {
  const evaluate = (inputs) => server.post('Library/Chart/$evaluate', parameters(inputs));
  const inputs = { subject: text('Patient/p1'), data, evaluateAtDateTime: { valueDateTime: '2020-07-01' } };

  test('gives the public definitions, or those asked for', async () => {
    expect((await evaluate(inputs)).body.parameter.map(({ name }) => name).sort()).toEqual(['Age', 'N', 'Patient']);
    const given = parameters({ Factor: { valueInteger: 3 }, Base: { valueInteger: 2 } });
    expect(
      (await evaluate({ ...inputs, expression: [text('N'), text('Age')], parameters: given })).body.parameter,
    ).toEqual([
      { name: 'N', valueInteger: 6 },
      { name: 'Age', valueInteger: 50 },
    ]);
  });

  test.each([
    [{ expression: text('M') }, 400, 'no definition "M"'],
    [{ parameters: parameters({ Factr: { valueInteger: 1 } }) }, 400, 'no parameter "Factr"'],
    [{ parameters: parameters({ Factor: text('1') }) }, 400, 'Integer'],
    [{ subject: text('Patient/p2') }, 400, 'two patients'],
    [{ data: bundle('collection', []) }, 422, 'Patient/p1 is not in the data'],
    [{ dataEndpoint: { resourceType: 'Endpoint' } }, 400, 'dataEndpoint'],
  ])('refuses %j', async (changes, expected, cause) => {
    const { status, body } = await evaluate({ ...inputs, ...changes });
    expect([status, diagnostics(body)]).toEqual([expected, expect.stringContaining(cause)]);
  });
});

describe('$data-requirements', () => {
  test('of a library reach across its includes', async () => {
    const { body } = await server.get('Library/Chart/$data-requirements');
    expect(body.type.coding[0].code).toBe('module-definition');
    expect(body.dataRequirement).toContainEqual(
      expect.objectContaining({ type: 'Observation', codeFilter: [{ path: 'code', valueSet: 'urn:v' }] }),
    );
    expect(body.parameter).toContainEqual({ name: 'Factor', use: 'in', min: 0, max: '1', type: 'integer' });
    expect(fitOf(body)).toEqual({ dialect: 'R4', issues: [] });
  });

  test('of a module hold what it declares and what its logic reads, in its dialect', async () => {
    await server.store(moduleOf('chart', 'Library/Chart', { dataRequirement: [{ type: 'Encounter' }] }));
    const { body } = await server.post('DecisionSupportServiceModule/chart/$data-requirements');
    expect(body.dataRequirement.map(({ type }) => type).sort()).toEqual([
      'Condition',
      'Encounter',
      'Observation',
      'Patient',
    ]);
    expect(fitOf(body)).toEqual({ dialect: '1.4.0', issues: [] });
  });
});
