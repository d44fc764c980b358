// A reader that took quadratic time over one of these would run for minutes, past the limit that any test has.
import { expect, test } from 'vitest';
import { findSubject } from '../../src/chart/subject.js';
import { resolveModels } from '../../src/cql/compile/models.js';
import { readHeader } from '../../src/cql/header.js';
import { lift } from '../../src/fhir/lift/lift.js';
import { input } from '../../src/fhir/parameters.js';
import { compileProfile } from '../../src/fhir/profile/definition.js';
import { validateProfile } from '../../src/fhir/profile/validate.js';
import { readXml } from '../../src/fhir/xml/read.js';
import { artifactOf } from '../../src/knowledge/artifact.js';
import { Catalog } from '../../src/knowledge/catalog.js';
import { loadContent } from '../../src/knowledge/content/load.js';
import { containedArtifacts } from '../../src/knowledge/dependencies.js';
import { inlineLibrary } from '../../src/knowledge/forms/inline-cql.js';
import { modelInfoText } from '../../src/knowledge/library-content.js';
import { bindResources } from '../../src/operations/bind-resources.js';
import { readHookRequest } from '../../src/operations/hooks/request.js';
import { valueSetOfCsv } from '../../src/terminology/value-set-csv.js';
import { definitionsOf } from '../fhir/definitions.js';
import { diagnosticOrder, gaoOrder } from '../fhir/made-up.js';
import { hookRequest } from '../operations/hooks/calls.js';
import { activityOf, planOf } from '../support/forms.js';
import { about, bundle, patient } from '../support/resources.js';
import { folderOf } from '../support/server.js';
import { profile } from './knowledge.js';
import { result } from './requests.js';

const megabyteOf = (part) => part.repeat(2 ** 20 / part.length);
const many = (count, make) => Array.from({ length: count }, (_, index) => make(String(index)));
const lifted = (order) => lift(order, () => undefined);

test('a CQL header of many includes', () => {
  const { includes } = readHeader('cql', ' include A\n'.repeat(100_000));
  expect(includes.at(-1).position).toMatchObject({ line: 100_000, column: 2 });
});

test('an inline expression of escaped quotes', () => {
  expect(inlineLibrary(megabyteOf("\\'"), []).content.cql).toBeDefined();
});

test('a model info whose tags never close', () => {
  const xml = megabyteOf('<modelInfo ');
  expect(modelInfoText(xml)).toBeUndefined();
  expect(resolveModels([], [xml])).toEqual([]);
});

test('a content file with a long URL and no id', async () => {
  const folder = folderOf({ 'a.json': { resourceType: 'ValueSet', url: megabyteOf('a') } });
  expect((await loadContent([folder], 'content')).artifacts).toHaveLength(1);
});

test('XML of many attributes and elements', () => {
  const attributes = many(10_000, (index) => ` a${index}="1"`).join('');
  const xml = `<Basic xmlns="http://hl7.org/fhir"${attributes}>${'<x/>'.repeat(10_000)}</Basic>`;
  expect(() => readXml(xml)).toThrow('takes no attribute "a0"');
});

test('a CSV with a long heading and many rows', () => {
  const text = `code,${megabyteOf('x')}\n${many(5_000, (code) => `${code},`).join('\n')}`;
  expect(valueSetOfCsv(text, { system: 'urn:codes' }).compose.include[0].concept).toHaveLength(5_000);
});

test("an order with a long subject, and many identifiers beside its detail's", () => {
  const subject = { reference: megabyteOf('A') };
  const identifier = (prefix) => many(20_000, (value) => ({ value: prefix + value }));
  const detail = diagnosticOrder({ subject, identifier: identifier('a') });
  expect(lifted(gaoOrder(detail, { subject, identifier: identifier('b') }))[0].identifier).toHaveLength(40_000);
});

test('an order for very many things is refused', () => {
  const item = many(101, (text) => ({ code: { text } }));
  const detail = many(101, () => ({ reference: '#detail' }));
  expect(() => lifted(gaoOrder(diagnosticOrder({ item })))).toThrow('at most 100 things');
  expect(() => lifted(gaoOrder(diagnosticOrder(), { detail }))).toThrow('at most 100 things');
});

test('many copies of the patient', () => {
  const entries = many(20_000, (index) => ({ resource: { ...patient }, fullUrl: `urn:uuid:${index}` }));
  const passed = many(20_000, (id) => about('Observation', id, { subject: { reference: 'urn:uuid:19999' } }));
  expect(findSubject(entries, passed, undefined).reference).toBe('Patient/p1');
});

test('many selections among many draft orders', () => {
  const drafts = many(40_000, (id) => ({ resourceType: 'ServiceRequest', id }));
  const context = { draftOrders: bundle('collection', drafts), selections: drafts.map(({ id }) => id) };
  const bytes = Buffer.from(JSON.stringify(hookRequest('order-select', context)));
  expect(readHookRequest({ bytes, format: 'json' }).orders).toHaveLength(40_000);
});

test('an event that would take very many evaluations is refused', () => {
  const drafts = many(501, (id) => ({ resourceType: 'ServiceRequest', id }));
  expect(() => bindResources([input('order', '1..1', 'ServiceRequest')], drafts)).toThrow('500 resources');
});

test('a plan that contains many activities and many drugs', () => {
  const drugs = many(20_000, (id) => ({ resourceType: 'Medication', id: `drug${id}` }));
  const activities = many(20_000, (id) => activityOf(id, { productReference: { reference: `#drug${id}` } }));
  const plan = artifactOf(planOf('plan', [], { contained: [...drugs, ...activities] }), { origin: 'content' });
  expect(containedArtifacts(Catalog.of([plan]), plan).at(-1).resource.contained).toEqual([drugs.at(-1)]);
});

test('a profile whose many elements share the content of the last', () => {
  const sharing = many(150_000, (index) => ({ path: `Observation.a${index}`, nameReference: 'last' }));
  const element = [...sharing, { path: 'Observation.code', name: 'last' }];
  const { root } = compileProfile({ ...profile, snapshot: undefined, differential: { element } }, () => undefined);
  expect(root.children.get('a0').sameAs).toBe('Observation.code');
});

test.each(['(', 'as().'])('a discriminator that repeats %s, and a long type of reference', (part) => {
  const definition = JSON.parse(JSON.stringify(profile).replace('"path":"code"', `"path":"${megabyteOf(part)}"`));
  const resource = { ...result, subject: { type: megabyteOf('a') } };
  expect(validateProfile(resource, profile.url, definitionsOf([definition])).length).toBeGreaterThan(0);
});
