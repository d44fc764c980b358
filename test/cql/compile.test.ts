import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile } from '../../src/cql/compile/compile.js';
import { compilerVersion } from '../../src/cql/compile/version.js';
import { inferRequirements } from '../../src/cql/requirements.js';
import { compileCql, fhirPreamble, plain, sourceOf, startCql, untypedElm, type Setup } from './run-cql.js';

const issuesOf = (text: string, libraries: string[] = []) => compile(sourceOf(text, libraries), []).issues;
const x = async (text: string, setup?: Setup) => plain(await startCql(text, setup).evaluate('X'));
const elmWith = (expression: unknown) =>
  JSON.stringify({ library: { identifier: { id: 'E' }, statements: { def: [{ name: 'X', expression }] } } });

describe('errors', () => {
  test('have their library, line and column', () => {
    expect(issuesOf('library A\ndefine X: 1 + Nope')[0].position).toEqual({ library: 'A', line: 2, column: 15 });
    expect(issuesOf('library A\ndefine X: 1 + )')[0].position).toEqual({ library: 'A', line: 2, column: 15 });
  });

  test('keep their line in a library with no name', () => {
    const issues = issuesOf('include B\ndefine X: Nope', ['library B']);
    expect(issues[0].position).toEqual({ line: 2, column: 11 });
  });

  test('report a missing or broken include alone', () => {
    const root = 'library A\ninclude B\ndefine X: B.Y + B.Z';
    expect(issuesOf(root)).toMatchObject([
      { message: expect.stringContaining('B was not found'), position: { line: 2 } },
    ]);
    expect(issuesOf(root, ['library B\n\ndefine Y: Nope'])).toMatchObject([{ position: { library: 'B', line: 3 } }]);
  });

  test.each([
    ["using FHIR version '9'", /FHIR 9 is not available.*4\.0\.1/],
    ["using QICore version '6.0.0'", /QICore 6\.0\.0.*modelinfo/],
    ["library A using FHIR version '3.0.0' include FHIRHelpers version '4.0.1'", /one version of FHIR/],
    ["define X: 1 'furlongs'", /UCUM/],
    ["using FHIR context Patient define X: Patient.gender = 'male'", /add `include FHIRHelpers`/],
    ['define function f() returns Integer: external\ndefine X: f()', /"f" is external/],
    ['using FHIR context Encounter define X: [Observation]', /context Encounter/],
    [elmWith({ type: 'Not', operand: { type: 'Teleport', locator: '7:3-7:9' } }), /Teleport/],
    [elmWith({ type: 'ExpressionRef', name: 'X' }), /in terms of itself/],
    [elmWith({ type: 'ExpressionRef', name: 'Y' }), /"Y" is not declared/],
    [elmWith({ type: 'Retrieve', dataType: '{http://hl7.org/fhir}Patient', codeFilter: [{}] }), /codeFilter/],
    ['{"library": {"annotation": [{"errorSeverity": "error", "message": "Broken."}]}}', /Broken/],
  ])('%s is refused', (text, cause) => {
    const { elm, issues } = compile(sourceOf(text), []);
    expect(elm).toBeUndefined();
    expect(issues[0].message).toMatch(cause);
  });

  test('an unsupported node is given with its line', () => {
    const [issue] = issuesOf(elmWith({ type: 'Not', locator: '7:3-7:9', operand: { type: 'Teleport' } }));
    expect(issue.position).toEqual({ library: 'E', line: 7, column: 3 });
  });
});

describe('includes', () => {
  test('a change to an include alone takes effect', async () => {
    const root = "library A include B version '1' define X: B.Y";
    expect(await x(root, { libraries: ["library B version '1' define Y: 1"] })).toBe(1);
    expect(await x(root, { libraries: ["library B version '1' define Y: 'two'"] })).toBe('two');
  });

  test('may have a namespace, no version, or two versions at once', async () => {
    const libraries = ['9', '10'].map((v) => `library my.ig.B version '${v}' define Y: ${v}`);
    const root = "library my.ig.A include my.ig.B include my.ig.B version '10' called N define X: { B.Y, N.Y }";
    expect(await x(root, { libraries })).toEqual([9, 10]);
  });

  test('may be ELM, even without types', async () => {
    const helpers = untypedElm(compileCql(fhirPreamble()).includes.FHIRHelpers.elm);
    const included = compileCql(`library B using FHIR include FHIRHelpers
      codesystem S: 'urn:s' code C: 'c' from S concept K: { C } parameter P default 2
      context Patient
      define Y: 1.5
      define Hard: Avg({ 1.0 })
      define fluent function born(p Patient): p.birthDate`);
    const libraries = [untypedElm(included.elm), helpers];
    const preamble = 'library A using FHIR include FHIRHelpers include B context Patient';
    const data = [{ resourceType: 'Patient', birthDate: '1970-01-01' }];
    const expression = '{ n: B.Y * B.P, old: Patient.born() < @2000-01-01, alike: B.K ~ B.C }';
    expect(await x(`${preamble} define X: ${expression}`, { libraries, data })).toEqual({
      n: 3,
      old: true,
      alike: true,
    });
    expect(issuesOf(`${preamble} define X: B.Hard`, libraries)[0].message).toMatch(/B came as ELM.*"Hard"/);
  });
});

describe('models', () => {
  const data = [{ resourceType: 'Patient', gender: 'female', birthDate: '1970-01-01' }];

  test.each(['1.0.2', '3.0.0', '4.0.0', '4.0.1'])('FHIR %s runs with our FHIRHelpers', async (version) => {
    const cql = `${fhirPreamble(version)} context Patient define X: Patient.gender = 'female' and AgeInYears() = 54`;
    expect(await x(cql, { data })).toBe(true);
  });

  test('a model that the user supplies reads FHIR data', async () => {
    const model = `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      name="Mine" version="1" url="http://example.org/mine" targetUrl="http://hl7.org/fhir" patientClassName="Patient">
      <requiredModelInfo name="System" version="1.0.0"/>
      <typeInfo xsi:type="ClassInfo" namespace="Mine" name="Patient" retrievable="true" baseType="System.Any">
        <element name="gender" elementType="System.String" target="%value.value"/>
      </typeInfo>
      <typeInfo xsi:type="ClassInfo" namespace="Mine" name="Lab" identifier="http://example.org/lab" target="Observation"
        retrievable="true" baseType="System.Any"/>
    </modelInfo>`;
    const cql = "library A using Mine version '1' context Patient define X: Upper(Patient.gender)";
    expect(await x(cql, { data, modelInfos: [model] })).toBe('FEMALE');

    const warnings = async (profile: string[]) => {
      const setup = { modelInfos: [model], data: [{ resourceType: 'Observation', meta: { profile } }] };
      const run = startCql("library A using Mine version '1' define X: Count([Lab])", setup);
      expect(plain(await run.evaluate('X'))).toBe(1);
      return run.messages.map(({ message }) => message);
    };
    expect(await warnings(['http://example.org/lab|1'])).toEqual([]);
    expect(await warnings([])).toEqual([expect.stringContaining('what the profile requires is not known')]);
  });
});

test('infers parameters, and the data that definitions can reach', () => {
  const included = `library B using FHIR valueset V: 'urn:v' version '2'
    define function used(): [Condition: V] define Unused: [Goal]`;
  const root = `${fhirPreamble()} include B codesystem S: 'urn:s' code C: 'c' from S
    parameter "order" List<ServiceRequest> parameter Span Interval<DateTime>
    context Patient define A: B.used() union B.used() define private O: [Observation: C] define G: Patient.gender`;
  expect(inferRequirements(compileCql(root, { libraries: [included] }))).toEqual({
    parameters: [
      { name: 'order', use: 'in', type: 'ServiceRequest', list: true },
      { name: 'Span', use: 'in', type: 'Period', list: false },
      { name: 'Patient', use: 'out', type: 'Patient', list: false },
      { name: 'A', use: 'out', type: 'Condition', list: true },
      { name: 'G', use: 'out', type: 'code', list: false },
    ],
    dataRequirements: [
      { type: 'Patient' },
      { type: 'Condition', codeFilter: [{ path: 'code', valueSet: 'urn:v|2' }] },
      { type: 'Observation', codeFilter: [{ path: 'code', code: [{ system: 'urn:s', code: 'c' }] }] },
    ],
  });
});

test('the cache key names the compiler that is installed', () => {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(compilerVersion.split('+')[0]).toBe(dependencies['@cqframework/cql']);
});

test('prints nothing, and gives the same results in any host time zone', () => {
  const script = `const { startCql, fhirPreamble, plain } = await import('./test/cql/run-cql.ts');
    const data = [{ resourceType: 'Patient', birthDate: '1970-06-16', deceasedDateTime: '2024-06-16' }];
    const run = startCql(fhirPreamble() + \` context Patient define X: { age: AgeInYears(), today: Today(),
      literal: @2024-01-01T10:00, later: (Patient.deceased as FHIR.dateTime) after day of Now() }\`,
      { data, now: '2024-06-15T23:30:00-05:00' });
    process.stdout.write(JSON.stringify(plain(await run.evaluate('X'))));`;
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script], {
    env: { ...process.env, TZ: 'Pacific/Auckland' },
  });
  expect(JSON.parse(String(output))).toEqual({
    age: 53,
    today: '2024-06-15',
    literal: '2024-01-01T10:00-05:00',
    later: true,
  });
});
