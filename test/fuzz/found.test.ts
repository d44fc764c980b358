// One small case of each fault that the generators found.
import { describe, expect, test } from 'vitest';
import { readSuppliedData } from '../../src/chart/supplied-data.js';
import { compile } from '../../src/cql/compile/compile.js';
import { readArguments } from '../../src/fhir/parameters.js';
import { validateProfile } from '../../src/fhir/profile/validate.js';
import { Catalog } from '../../src/knowledge/catalog.js';
import { loadContent } from '../../src/knowledge/content/load.js';
import { expansionOf } from '../../src/knowledge/expansions.js';
import { canonicalForm } from '../../src/operations/gao/canonical.js';
import { definitionsOf, uncheckedIn } from '../fhir/definitions.js';
import { fhirPath, planOf, when } from '../support/forms.js';
import { bundle, moduleOf, parameters, patient, system, valueSetOf } from '../support/resources.js';
import { folderOf } from '../support/server.js';
import { profile } from './knowledge.js';
import { result } from './requests.js';

const load = (content, name = 'a.json') => loadContent([folderOf({ [name]: content })], 'content');
const problemsOf = async (content, name?) => (await load(content, name)).problems.join();
const supplied = (resource) => readSuppliedData([{ json: bundle('collection', [resource]), path: 'data' }]);

describe('an id that is not text', () => {
  test.each([5, {}, { toString: 1 }])('such as %j is refused by every reader', async (id) => {
    const holder = { ...patient, contained: [{ resourceType: 'Basic', id }] };
    expect(() => supplied({ ...patient, id })).toThrow('data.entry[0].resource.id: An id must be text');
    expect(() => readArguments(parameters({ holder }))).toThrow('contained[0].id: An id must be text');
    expect(await problemsOf({ ...planOf('a', []), contained: holder.contained })).toContain('An id must be text');
  });

  test('is absent if it is null', () => {
    expect(supplied({ ...patient, id: null }).entries[0].resource).not.toHaveProperty('id');
  });
});

describe('a value of the wrong type in a content file is not passed over', () => {
  test.each([
    ['DecisionSupportRule.condition', { resourceType: 'DecisionSupportRule', condition: ['Over'], action: [{}] }],
    ['PlanDefinition.action[0].condition', planOf('a', [{ condition: ['Over'] }])],
    ['dynamicValue[0].path', planOf('a', [{ dynamicValue: [{ path: 1, expression: 'Over' }] }])],
    ['dataRequirement[0].codeFilter', moduleOf('a', 'A', { dataRequirement: [{ type: 'Basic', codeFilter: ['a'] }] })],
  ])('at %s', async (element, module) => expect(await problemsOf(module)).toContain(`${element}: Expected`));

  test('in a value set', async () => {
    const compose = { include: [{ system, concept: [{ code: 'a' }, 'b'] }] };
    const { artifacts } = await load(valueSetOf('a', undefined, { compose }));
    expect(expansionOf(Catalog.of(artifacts), artifacts[0]).problem).toContain('compose.concept: Expected an object');
  });
});

test('a model info with no name is reported', async () => {
  expect(await problemsOf('<modelInfo version="1"/>', 'a-modelinfo.xml')).toContain('has no name');
});

describe('ELM', () => {
  const elmOf = (library) => JSON.stringify({ library: { schemaIdentifier: {}, ...library } });
  const defining = (expression) => ({ statements: { def: [{ name: 'A', expression }] } });
  const nothing = { type: 'Null' };

  test.each([
    ['codeSystem must be a list', { valueSets: { def: [{ name: 'A', id: 'urn:a', codeSystem: {} }] } }],
    ['library.annotation must be a list', { annotation: {} }],
    ['expression.caseItem must be a list', defining({ type: 'Case', caseItem: {}, else: nothing })],
    ['expression.then must be an object, but is missing', defining({ type: 'If', condition: nothing, else: nothing })],
    [
      'resultTypeSpecifier.name must be text',
      defining({ ...nothing, resultTypeSpecifier: { type: 'NamedTypeSpecifier' } }),
    ],
  ])('is refused when %s', (message, library) => {
    const text = elmOf(library);
    expect(compile({ key: text, language: 'elm', text, includes: {} }, []).issues[0].message).toContain(message);
  });

  test('is not loaded when a version is not text', async () => {
    const valueSets = { def: [{ name: 'A', id: 'urn:a', version: { toString: 1 } }] };
    expect(await problemsOf(elmOf({ valueSets }))).toContain('library.valueSets.def must give each version');
  });
});

test('a profile whose max is an object does not stop the check', () => {
  const element = [{ path: 'Observation.method', min: 1, max: { toString: 1 } }];
  const issues = validateProfile(result, profile.url, definitionsOf([{ ...profile, differential: { element } }]));
  expect(issues).toContainEqual(expect.objectContaining({ code: 'required', element: 'Observation.method' }));
});

test.each(['__proto__', 'constructor.prototype', 'code.`\\u005f_proto__`', "%'__proto__'"])(
  'the FHIRPath %s is not run, in a profile or in a plan',
  async (expression) => {
    const element = [{ path: 'Observation', constraint: [{ key: 'a', expression }] }];
    const issues = validateProfile(result, profile.url, definitionsOf([{ ...profile, differential: { element } }]));
    expect(uncheckedIn(issues)).toContain('cannot be used as a name');
    expect('__path__' in {}).toBe(false);
    expect(await problemsOf(planOf('a', [when(fhirPath(expression))]))).toContain('cannot be used as a name');
  },
);

test('what RFC 8785 cannot write is signed as XML would have it, or refused', () => {
  expect(canonicalForm({ text: '\uD800😀' })).toBe('{"text":"\uFFFD😀"}');
  expect(() => canonicalForm({ '\uD800': 1 })).toThrow('not valid Unicode');
  expect(() => canonicalForm(JSON.parse('[1e999]'))).toThrow('too large to be signed');
});
