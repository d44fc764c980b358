import { describe, expect, test } from 'vitest';
import { CodeSet } from '../../src/fhir/code-set.js';
import { profileIdentity } from '../../src/fhir/profile/identity.js';
import { validateBase, validateProfile } from '../../src/fhir/profile/validate.js';
import { hasTestData } from '../support/test-data.js';
import { definitionsOf, errorsIn, uncheckedIn } from './definitions.js';
import { concept, deepFreeze, diagnosticOrder, gaoOrder } from './made-up.js';
import { resourceInPage } from './published.js';

const core = 'http://hl7.org/fhir/StructureDefinition/';

/** A differential whose elements are written `[path after the type, constraints]`. */
const profileOf = (type, elements, more = {}) => ({
  resourceType: 'StructureDefinition',
  url: 'urn:profile',
  baseDefinition: core + type,
  differential: { element: elements.map(([path, rest]) => ({ path: path ? `${type}.${path}` : type, ...rest })) },
  ...more,
});

const check = (resource, profile, { profiles = [], ...rest } = {}) =>
  validateProfile(deepFreeze(resource), profile.url, definitionsOf([profile, ...profiles], rest));

const observation = (elements) => ({ resourceType: 'Observation', status: 'final', code: concept('a'), ...elements });

/** The elements at fault, without the resource type. */
const faults = (...args) => errorsIn(check(...args)).map((element) => element.replace(/^\w+\./, ''));

describe('HDL cholesterol', () => {
  const code = { coding: [{ system: 'http://loinc.org', code: '2085-9', display: 'HDL Cholesterol' }] };
  const hdl = profileOf('Observation', [
    ['code', { min: 1, fixedCodeableConcept: code }],
    ['valueQuantity', { max: '1' }],
    ['interpretation', { max: '1' }],
    ['referenceRange', { min: 1, max: '1' }],
    ['referenceRange.low', { min: 1, fixedQuantity: { value: 1.5 } }],
    ['referenceRange.high', { max: '0' }],
    ['hasMember', { max: '0' }],
  ]);
  const low = { value: 1.5 };

  test.each([
    [{ valueQuantity: { value: 1.3 } }, []],
    [{ code: { ...code, text: 'HDL' } }, ['code']],
    [{ valueString: 'low' }, ['valueString']],
    [{ referenceRange: undefined }, ['referenceRange']],
    [{ referenceRange: [{ low: { value: 1 }, high: low }] }, ['referenceRange[0].low', 'referenceRange[0].high']],
    [{ hasMember: [{ display: 'LDL' }], status: undefined }, ['hasMember', 'status']],
  ])('%j departs at %j', (elements, expected) => {
    expect(faults(observation({ code, referenceRange: [{ low }], ...elements }), hdl)).toEqual(expected);
  });
});

test('medication not given, as an early Profile', () => {
  const elements = [
    ['patient', { min: 1, type: [{ code: 'Reference', profile: 'http://hl7.org/fhir/Profile/Patient' }] }],
    ['wasNotGiven', { min: 1, fixedBoolean: true }],
    [
      'reasonNotGiven',
      { constraint: [{ key: 'mst-1', severity: 'error', human: 'Only if not given', xpath: 'true()' }] },
    ],
    ['reasonForUse[x]', { max: '0' }],
  ];
  const profile = profileOf('MedicationStatement', elements, { resourceType: 'Profile' });
  const statement = {
    resourceType: 'MedicationStatement',
    status: 'completed',
    patient: { reference: 'Patient/1' },
    wasNotGiven: true,
    reasonNotGiven: [concept('refused')],
  };
  expect(faults(statement, profile)).toEqual([]);
  expect(uncheckedIn(check(statement, profile))).toMatch(/mst-1 .* is unchecked/);
  const given = {
    ...statement,
    patient: { reference: 'Group/1' },
    wasNotGiven: false,
    reasonForUseCodeableConcept: {},
  };
  expect(faults(given, profile)).toEqual(['patient', 'wasNotGiven', 'reasonForUse[x]']);
});

test.each([
  [
    'code',
    { patternCodeableConcept: concept('a') },
    { code: { coding: [{}, ...concept('a').coding] } },
    { code: concept('b') },
  ],
  ['value[x]', { type: [{ code: 'Quantity' }] }, { valueQuantity: { value: 1 } }, { valueString: '1' }],
  ['value[x]', { maxLength: 2 }, { valueString: 'ab' }, { valueString: 'abc' }],
  ['value[x]', { minValueInteger: 2 }, { valueInteger: 2 }, { valueInteger: 1 }],
  ['effective[x]', { maxValueDate: '2016-01-01' }, { effectiveDateTime: '2015' }, { effectiveDateTime: '2017' }],
  ['issued', { min: 1 }, { _issued: { extension: [{ url: 'urn:absent', valueCode: 'unknown' }] } }, {}],
  ['issued.extension', { max: '0' }, {}, { _issued: { extension: [{ url: 'urn:x', valueCode: 'a' }] } }],
  [
    'contained',
    { type: [{ code: 'Device' }] },
    { contained: [{ resourceType: 'Device' }] },
    { contained: [observation()] },
  ],
])('%s %j', (path, constraints, good, bad) => {
  const profile = profileOf('Observation', [[path, constraints]]);
  expect(faults(observation(good), profile)).toEqual([]);
  expect(faults(observation(bad), profile)).toHaveLength(1);
});

describe('bindings', () => {
  const bound = (path, strength) =>
    profileOf('Observation', [[path, { binding: { strength, valueSet: 'urn:set|1' } }]]);
  const severities = (profile, members) =>
    check(observation(), profile, { valueSets: { 'urn:set': members } })
      .filter(({ message }) => message.includes('urn:set'))
      .map(({ severity }) => severity);

  test.each([
    ['code', 'required', ['a'], []],
    ['code', 'required', ['b'], ['error']],
    ['status', 'required', ['final'], []],
    ['status', 'required', ['amended'], ['error']],
    ['code', 'extensible', ['b'], ['warning']],
    ['code', 'example', ['b'], []],
    ['code', 'required', undefined, ['information']],
    ['code', 'required', new CodeSet('urn:set', [], 'Its expansion is partial.'), ['information']],
  ])('%s, %s, to %j', (path, strength, members, expected) => {
    expect(severities(bound(path, strength), members)).toEqual(expected);
  });
});

describe('invariants', () => {
  const withInvariant = (path, expression) =>
    profileOf('Observation', [[path, { constraint: [{ key: 'k-1', severity: 'error', human: 'H', expression }] }]]);
  const resource = observation({ issued: '2016-01-01T10:00:00+05:00', component: [{ valueQuantity: { value: 5 } }] });

  test.each([
    ['', "status = 'final'", []],
    ['', 'descendants().as(uri).exists()', []],
    ['', 'value.exists()', ['Observation']],
    ['component', 'value.value > 5', ['component[0]']],
    ['component', "value is Quantity and %resource.status = 'final'", []],
    ['component.value[x]', 'value < 5', ['component[0].valueQuantity']],
    ['issued', '$this > @2016-01-01T06:00:00Z', ['issued']],
  ])('%s: %s', (path, expression, expected) => {
    const profile = withInvariant(path, expression);
    expect(faults(resource, profile)).toEqual(expected);
    expect(uncheckedIn(check(resource, profile))).not.toContain('k-1');
  });

  test.each(['status = = 1', 'noSuchFunction()', "code.memberOf('urn:set')", 'value > 1'])(
    '%s is unchecked',
    (text) => {
      const issues = check(resource, withInvariant('', text));
      expect([errorsIn(issues), uncheckedIn(issues)]).toEqual([[], expect.stringContaining('k-1')]);
    },
  );
});

describe('slices', () => {
  const sliced = (slicing, byCode = (code) => [['component.code', { patternCodeableConcept: concept(code) }]]) =>
    profileOf('Observation', [
      ['component', { slicing: { discriminator: [{ type: 'pattern', path: 'code' }], ...slicing } }],
      ...['systolic', 'diastolic'].flatMap((sliceName) => [
        ['component', { sliceName, min: 1, max: '1' }],
        ...byCode(sliceName),
        ['component.value[x]', { min: 1 }],
      ]),
    ]);
  const pressure = (...codes) =>
    observation({ component: codes.map((code) => ({ code: concept(code), valueInteger: 1 })) });

  test.each([
    [{}, ['diastolic', 'mean', 'systolic'], []],
    [{}, ['systolic', 'systolic'], ['component', 'component']],
    [{ rules: 'closed' }, ['systolic', 'diastolic', 'mean'], ['component[2]']],
    [{ ordered: true }, ['diastolic', 'systolic'], ['component[1]']],
    [{ discriminator: undefined }, ['systolic'], ['component']],
    [{ discriminator: ['code.coding.code'] }, ['diastolic'], ['component']],
  ])('%j with %j', (slicing, codes, expected) => {
    expect(faults(pressure(...codes), sliced(slicing))).toEqual(expected);
  });

  test.each([0, 1])('by a value in a slice of a slice, whose min is %i', (min) => {
    const profile = sliced({ discriminator: [{ type: 'value', path: 'code.coding.code' }] }, (code) => [
      ['component.code.coding', { slicing: { discriminator: [{ type: 'value', path: 'code' }] } }],
      ['component.code.coding', { sliceName: 'own', min }],
      ['component.code.coding.code', { fixedCode: code }],
    ]);
    expect(faults(pressure('systolic', 'diastolic'), profile)).toEqual([]);
    expect(faults(pressure('systolic', 'mean'), profile)).toEqual(['component']);
  });

  test('are found by the older `name` in a derived profile', () => {
    const elements = [
      ['component', { name: 'diastolic' }],
      ['component.value[x]', { maxValueInteger: 0 }],
    ];
    const derived = profileOf('Observation', elements, { url: 'urn:derived', baseDefinition: 'urn:profile' });
    expect(faults(pressure('systolic', 'diastolic'), derived, { profiles: [sliced({})] })).toEqual([
      'component[1].valueInteger',
    ]);
  });

  test('that cannot be told apart are unchecked, not missing', () => {
    const profile = sliced({ rules: 'closed' }, () => [
      ['component.code', { binding: { strength: 'required', valueSet: 'urn:absent' } }],
    ]);
    const issues = check(pressure('systolic'), profile);
    expect([errorsIn(issues), uncheckedIn(issues)]).toEqual([[], expect.stringContaining('component:systolic')]);
  });

  test('are narrowed by a derived profile, and by its base when that is replaced', () => {
    const narrowing = [
      ['component', { sliceName: 'diastolic' }],
      ['component.value[x]', { maxValueInteger: 0 }],
    ];
    const derived = profileOf('Observation', narrowing, { url: 'urn:derived', baseDefinition: 'urn:profile' });
    const resource = pressure('diastolic', 'systolic');
    expect(faults(resource, derived, { profiles: [sliced({})] })).toEqual(['component[0].valueInteger']);
    expect(faults(resource, derived, { profiles: [sliced({ ordered: true })] })).toContain('component[1]');
    expect(uncheckedIn(check(resource, derived))).toContain('its base urn:profile is not loaded');
  });

  test.each([
    [{ type: 'value', path: 'resolve().code' }],
    [{ type: 'profile', path: 'resolve()' }],
    ['reference.code'],
  ])('of references, by %j', (discriminator) => {
    const member = profileOf('Observation', [['code', { patternCodeableConcept: concept('hdl') }]], { url: 'urn:hdl' });
    const panel = profileOf('Observation', [
      ['hasMember', { slicing: { discriminator: [discriminator] } }],
      ['hasMember', { sliceName: 'hdl', min: 1, type: [{ code: 'Reference', targetProfile: [member.url] }] }],
    ]);
    const withMember = (code) =>
      faults(observation({ hasMember: [{ reference: 'Observation/1' }] }), panel, {
        profiles: [member],
        others: { 'Observation/1': observation({ code: concept(code) }) },
      });
    expect([withMember('hdl'), withMember('ldl')]).toEqual([[], ['hasMember']]);
  });

  test('of extensions, by URL, with their definitions if loaded', () => {
    const definition = profileOf('Extension', [['value[x]', { type: [{ code: 'boolean' }] }]], { url: 'urn:fasting' });
    const type = [{ code: 'Extension', profile: [definition.url] }];
    const profile = profileOf('Observation', [['extension', { sliceName: 'fasting', min: 1, type }]]);
    const resource = observation({ extension: [{ url: definition.url, valueString: 'yes' }] });
    expect(faults(observation(), profile)).toEqual(['extension']);
    expect(faults(resource, profile, { profiles: [definition] })).toEqual(['extension[0].valueString']);
    expect(uncheckedIn(check(resource, profile))).toContain('Conformance to urn:fasting is unchecked');
  });
});

test('cycles of bases and of references end', () => {
  const type = [{ code: 'Reference', targetProfile: ['urn:profile'] }];
  const profile = profileOf(
    'Observation',
    [
      ['hasMember', { type }],
      ['issued', { min: 1 }],
    ],
    { baseDefinition: 'urn:profile' },
  );
  const resource = observation({ hasMember: [{ reference: 'Observation/1' }] });
  expect(faults(resource, profile, { others: { 'Observation/1': resource } })).toEqual(['issued']);
});

test("a profile may be derived from one of GAO's", () => {
  const profile = profileOf('Order', [['target', { min: 1 }]], { baseDefinition: `${core}gao-order` });
  expect(faults(gaoOrder(diagnosticOrder(), { date: undefined }), profile)).toEqual(['date', 'target']);
});

test('an absent profile is unchecked, and a core one is the type', () => {
  const against = (url) => validateProfile(observation(), url, definitionsOf([]));
  expect(against('urn:absent')).toMatchObject([{ severity: 'information', code: 'not-supported' }]);
  expect([`${core}Observation`, `${core}Patient`].map((url) => errorsIn(against(url)))).toEqual([[], ['Observation']]);
});

test('with no profile, nested resources are held to their base rules', () => {
  const order = gaoOrder(diagnosticOrder(), { when: { code: concept('stat'), schedule: {} } });
  const part = [{ name: 'both', valueString: 'a', resource: observation({ status: undefined, colour: 'red' }) }];
  const issues = validateBase({
    resourceType: 'Parameters',
    parameter: [
      { name: 'a', resource: order },
      { name: 'b', part },
    ],
  });
  expect(errorsIn(issues)).toEqual([
    'Parameters.parameter[1].part[0].resource.colour',
    'Parameters.parameter[1].part[0]',
    'Parameters.parameter[0].resource.when',
    'Parameters.parameter[1].part[0].resource.status',
  ]);
  expect(uncheckedIn(issues)).toContain('bindings');
});

describe.runIf(hasTestData)('the published profiles', () => {
  const telecom = [{ system: 'phone', value: '555 0100' }];
  const facility = {
    resourceType: 'Organization',
    id: 'lab',
    name: 'Made-up clinic',
    telecom,
    address: [{ city: 'Nowhere' }],
  };

  test.each([
    ['daf-result-obs-code-0.0.82', 'Observation'],
    ['uslab-phpract-1.0.2', 'Practitioner'],
    ['uslab-reason-for-study-0.4.0', 'Condition'],
  ])('%s constrains %s', (page, type) => {
    expect(profileIdentity(resourceInPage(page))).toEqual({ url: expect.stringMatching(/^http/), type });
  });

  test("USLab's facility slices its identifiers by system", () => {
    const profile = resourceInPage('uslab-orderfacility-1.0.2');
    const identifier = [{ system: 'urn:local' }, { system: 'http://hl7.org/fhir/sid/us-npi', value: '1' }];
    expect(faults(facility, profile)).toEqual([]);
    expect(uncheckedIn(check(facility, profile))).toMatch(/org-1.*not given in FHIRPath/);
    const departing = { ...facility, identifier, telecom: undefined, address: [{ line: ['1', '2', '3'] }] };
    expect(faults(departing, profile)).toEqual(['identifier[1].use', 'telecom', 'address[0].line']);
  });

  test("USLab's practitioner holds its organization to the facility's profile", () => {
    const profiles = [resourceInPage('uslab-orderfacility-1.0.2')];
    const practitioner = (organization) => ({
      resourceType: 'Practitioner',
      contained: [organization],
      name: { family: ['Made-up'] },
      practitionerRole: [{ managingOrganization: { reference: '#lab' } }],
    });
    const found = (organization) =>
      faults(practitioner(organization), resourceInPage('uslab-phpract-1.0.2'), { profiles });
    expect([found(facility), found({ ...facility, address: undefined })]).toEqual([[], ['contained[0].address']]);
  });

  test("USLab's reason for study is an early Profile", () => {
    const profile = resourceInPage('uslab-reason-for-study-0.4.0');
    const valueSets = { 'http://hl7.org/fhir/vs/condition-status': ['confirmed'] };
    const condition = {
      resourceType: 'Condition',
      subject: { reference: 'Patient/1' },
      code: concept('a'),
      category: concept('b'),
      status: 'confirmed',
    };
    expect(faults(condition, profile, { valueSets })).toEqual([]);
    expect(faults({ ...condition, category: undefined, status: 'sure' }, profile, { valueSets })).toEqual([
      'category',
      'status',
    ]);
  });

  test.each([
    ['daf-result-obs-code-0.0.82', { valueCodeableConcept: concept('positive') }, { valueString: 'positive' }],
    ['daf-result-obs-other-0.0.82', { valueString: 'cloudy' }, { valueQuantity: { value: 1 } }],
  ])('%s takes %j and not %j', (page, good, bad) => {
    const identifier = [{ use: 'official', system: 'urn:lab', value: '1' }];
    const result = (value) =>
      observation({ identifier, subject: { reference: 'Patient/1' }, appliesDateTime: '2015', ...value });
    const profile = resourceInPage(page);
    for (const each of [profile, { ...profile, snapshot: undefined }]) {
      expect(faults(result(good), each)).toEqual([]);
      expect(faults(result(bad), each)).toEqual(Object.keys(bad));
    }
  });
});
