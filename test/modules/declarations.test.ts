import { afterAll, describe, expect, test } from 'vitest';
import { openKnowledge } from '../../dist/knowledge/knowledge.js';
import { openStore } from '../../dist/store/store.js';
import { inferRequirements } from '../../src/cql/requirements.js';
import { libraries, modules, valueSets } from './shipped.js';

// From the build, which has compiled the shipped libraries already.
const store = await openStore();
const { registry, builder, compiler } = await openKnowledge(store, []);
afterAll(() => Promise.all([compiler.close(), store.close()]));

const compiled = async (library) => (await builder.build(registry.catalog, registry.catalog.get(library))).compiled;

function membersOf(url) {
  const { compose } = valueSets.find((valueSet) => valueSet.url === url);
  return compose.include.flatMap(
    ({ system, concept, valueSet }) => valueSet?.flatMap(membersOf) ?? concept.map(({ code }) => `${system}|${code}`),
  );
}

function covers(declared, read) {
  if (declared.type !== read.type) return false;
  const [filter] = declared.codeFilter ?? [];
  const [wanted] = read.codeFilter ?? [];
  if (!filter || !wanted) return !filter;
  const members = new Set(membersOf(filter.valueSetReference.reference));
  return filter.path === wanted.path && membersOf(wanted.valueSet).every((member) => members.has(member));
}

const librariesOf = ({ elm, includes }) => [JSON.parse(elm).library, ...Object.values(includes).flatMap(librariesOf)];

describe.each(modules)('$id', ({ module, library }) => {
  test('declares the data that its logic reads, and no other', async () => {
    // The patient is a parameter, and a Medication comes with the order or statement that refers to it.
    const read = inferRequirements(await compiled(library)).dataRequirements.filter(
      ({ type }) => type !== 'Patient' && type !== 'Medication',
    );
    expect(read.filter((need) => !module.dataRequirement.some((declared) => covers(declared, need)))).toEqual([]);
    expect(module.dataRequirement.filter((declared) => !read.some((need) => covers(declared, need)))).toEqual([]);
  });

  test('declares only thresholds that its logic has, each with its true default', async () => {
    const defined = librariesOf(await compiled(library)).flatMap((library) => library.parameters?.def ?? []);
    const thresholds = module.parameter.filter(({ type }) => type === 'integer' || type === 'decimal');
    expect(thresholds.length).toBeGreaterThan(0);
    for (const { name, type, documentation } of thresholds) {
      const defaults = defined.filter((parameter) => parameter.name === name).map((parameter) => parameter.default);
      expect(defaults.length, name).toBeGreaterThan(0);
      for (const { value, valueType } of defaults) {
        expect(valueType.toLowerCase(), name).toContain(type);
        expect(documentation).toContain(`Default ${Number(value)}.`);
      }
    }
  });
});

test('the value sets shipped are exactly those that are named', () => {
  const naming = [...libraries, ...valueSets.map(({ compose }) => compose), ...modules.map(({ module }) => module)];
  const named = new Set(JSON.stringify(naming).match(/urn:cairn:valueset:[a-z0-9-]+/g));
  expect(valueSets.map(({ url }) => url).sort()).toEqual([...named].sort());
});
