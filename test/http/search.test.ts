import { beforeAll, describe, expect, test } from 'vitest';
import { subsetOf } from '../../src/fhir/subset.js';
import { elementsOf } from '../support/medplum.js';
import { diagnostics, libraryOf, valueSetOf } from '../support/resources.js';
import { evaluatePath, greet, greetingContent } from '../support/rules.js';
import { folderOf, sharedServer } from '../support/server.js';

const server = sharedServer(() => ({ args: ['--content', folderOf(greetingContent)] }));

const text = { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">Codes</div>' };
const tag = (code) => [{ system: 'urn:tags', code }];
const ours = 'ValueSet?url:below=http://example.org';
const written = {};

beforeAll(async () => {
  const sets = {
    a: { title: 'pear', version: '1', text, meta: { tag: tag('red'), profile: ['urn:p|2'] } },
    b: { title: 'Apple', version: '2', meta: { tag: tag('green') } },
    c: { version: '2', meta: { profile: ['urn:q'] } },
    d: { title: 'Quince', version: '1' },
  };
  for (const [id, rest] of Object.entries(sets)) {
    written[id] = (await server.store(valueSetOf(id, ['x'], rest))).body.meta.lastUpdated;
    await server.post(evaluatePath(), greet(id));
  }
});

async function allPages(path) {
  const { body } = await server.get(path);
  const next = body.link.find(({ relation }) => relation === 'next');
  return [...(body.entry ?? []).map(({ resource }) => resource), ...(next ? await allPages(next.url) : [])];
}
const idsAt = async (path) => (await allPages(path)).map(({ id }) => id).join('');
const isSubsetted = ({ meta }) => meta.tag?.some(({ code }) => code === 'SUBSETTED') ?? false;

describe('knowledge', () => {
  test.each([
    ['_tag=red', 'a'],
    ['_tag=urn:tags|red,urn:tags|green', 'ab'],
    ['_tag=urn:other|red', ''],
    ['_tag:not=red', 'bcd'],
    ['_profile=urn:p', 'a'],
    ['_profile=urn:p|1,urn:q', 'c'],
    ['_lastUpdated=gt2020&_lastUpdated=lt2999-01-01T00:00:00+02:00', 'abcd'],
    ['_lastUpdated=2020,sa2999', ''],
    ['_sort=title', 'badc'],
    ['_sort=-title', 'dabc'],
    ['_sort=-version,title', 'bcad'],
    ['_sort=version,-_id', 'dacb'],
  ])('%s finds "%s", on one page or many', async (query, ids) => {
    expect([await idsAt(`${ours}&${query}`), await idsAt(`${ours}&${query}&_count=1`)]).toEqual([ids, ids]);
  });

  test.each([
    ['', (at, b) => at === b],
    ['ne', (at, b) => at !== b],
    ['gt', (at, b) => at > b],
    ['ge', (at, b) => at >= b],
    ['eb', (at, b) => at < b],
    ['le', (at, b) => at <= b],
  ])('_lastUpdated takes the prefix "%s"', async (prefix, holds) => {
    const expected = Object.keys(written).filter((id) => holds(written[id], written.b));
    expect(await idsAt(`${ours}&_lastUpdated=${prefix}${written.b}`)).toBe(expected.join(''));
  });

  test.each([
    ['_summary=true', 'title url version status'],
    ['_summary=text', 'text status'],
    ['_summary=data', 'title url version status compose'],
    ['_elements=compose,title', 'title status compose'],
  ])('%s leaves %s, in a search, a read and a history', async (query, names) => {
    const found = [
      ...(await allPages(`ValueSet?_id=a&${query}`)),
      ...(await allPages(`ValueSet/a/_history?${query}`)),
      (await server.get(`ValueSet/a?${query}`)).body,
      (await server.get(`ValueSet/a/_history/1?${query}`)).body,
    ];
    const expected = [['resourceType', 'id', 'meta', ...names.split(' ')].sort(), ['red', 'SUBSETTED']];
    expect(found.map((held) => [Object.keys(held).sort(), held.meta.tag.map(({ code }) => code)])).toEqual(
      Array(4).fill(expected),
    );
  });

  test('_summary=false leaves all, and count only the total', async () => {
    const { body } = await server.get('ValueSet/a?_summary=false');
    expect([body.text, isSubsetted(body)]).toEqual([text, false]);
    const { total, entry } = (await server.get(`${ours}&_summary=count`)).body;
    expect([total, entry]).toEqual([4, undefined]);
  });
});

describe('a subset', () => {
  const cut = (query, resource) => subsetOf(new URLSearchParams(query))(resource);

  test.each(
    'PlanDefinition ActivityDefinition Library ValueSet CodeSystem StructureDefinition OperationDefinition GuidanceResponse AuditEvent'.split(
      ' ',
    ),
  )("of a %s has the elements that HL7's definition marks", (resourceType) => {
    const elements = elementsOf(resourceType).filter(({ path }) => /^\w+\.(?!contained)[\w[\]]+$/.test(path));
    const names = (held) => held.map(({ path }) => path.split('.')[1].replace('[x]', 'Uri'));
    const whole = { ...Object.fromEntries(names(elements).map((name) => [name, [{}]])), resourceType };
    const keys = (query) =>
      Object.keys(cut(query, whole))
        .filter((key) => key !== 'resourceType')
        .sort();
    const isEssential = ({ min, isModifier, path }) => min > 0 || isModifier || /\.(id|meta)$/.test(path);
    expect(keys('_summary=true')).toEqual(names(elements.filter((held) => held.isSummary || isEssential(held))).sort());
    expect(keys('_elements=id')).toEqual(names(elements.filter(isEssential)).sort());
  });

  test("leaves out a library's text, and keeps what its elements refer to", () => {
    expect(cut('_summary=true', libraryOf('l', 'library L')).content).toEqual([{ contentType: 'text/cql' }]);
    const contained = ['used', 'unused'].map((id) => ({ resourceType: 'Parameters', id }));
    const response = { resourceType: 'GuidanceResponse', contained, outputParameters: { reference: '#used' } };
    expect(cut('_elements=outputParameters', response).contained).toEqual([contained[0]]);
  });
});

describe.each(['GuidanceResponse?module=greeting', 'AuditEvent?subtype=create,update'])('%s', (search) => {
  test('sorts by time either way, across pages', async () => {
    const newest = await allPages(search);
    expect(newest.length).toBeGreaterThan(3);
    expect(await allPages(`${search}&_sort=-date&_count=3`)).toEqual(newest);
    expect(await allPages(`${search}&_sort=_lastUpdated&_count=3`)).toEqual(newest.toReversed());
  });

  test('filters by _lastUpdated, and has no tags or profiles', async () => {
    const all = await allPages(search);
    const since = all[1].meta.lastUpdated;
    expect(await allPages(`${search}&_lastUpdated=ge${since}`)).toEqual(
      all.filter(({ meta }) => meta.lastUpdated >= since),
    );
    for (const query of ['_tag=red', '_profile=urn:p']) expect(await allPages(`${search}&${query}`)).toEqual([]);
  });

  test('gives subsets', async () => {
    const [found] = await allPages(`${search}&_summary=true`);
    const read = (await server.get(`${found.resourceType}/${found.id}?_elements=id`)).body;
    for (const held of [found, read])
      expect([isSubsetted(held), held.extension, held.entity]).toEqual([true, undefined, undefined]);
  });
});

test.each([
  ['ValueSet?_sort=colour', 'colour'],
  ['ValueSet?_sort=title&_cursor=a', '_cursor'],
  ['ValueSet?_lastUpdated=soon', 'soon'],
  ['ValueSet?_lastUpdated:exact=2024', ':exact'],
  ['ValueSet?_summary=brief', 'brief'],
  ['ValueSet?_elements=compose.include', 'top-level'],
  ['ValueSet?_summary=true&_elements=url', 'not both'],
  ['ValueSet/a?_summary=count', 'not a read'],
  ['GuidanceResponse?_sort=status', 'Use date'],
  ['AuditEvent?_lastUpdated=ne2024', 'ne2024'],
])('%s is refused', async (path, cause) => {
  const { status, body } = await server.get(path);
  expect([status, diagnostics(body)]).toEqual([400, expect.stringContaining(cause)]);
});

test('the CapabilityStatement lists the common parameters for each type that is searched', async () => {
  const { resource } = (await server.get('metadata')).body.rest[0];
  const common = ['_lastUpdated', '_tag', '_profile', '_sort', '_summary', '_elements'];
  for (const type of ['Library', 'GuidanceResponse', 'AuditEvent']) {
    const { searchParam } = resource.find((held) => held.type === type);
    expect(searchParam.map(({ name }) => name)).toEqual(expect.arrayContaining(common));
  }
});
