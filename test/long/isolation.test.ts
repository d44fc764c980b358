import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Engine } from '../../dist/engine/engine.js';
import { defaultLimits } from '../../dist/engine/limits.js';
import { FhirError } from '../../dist/fhir/outcome.js';
import { closureOf } from '../../dist/knowledge/dependencies.js';
import { whyHeldOut } from '../../dist/knowledge/releases/held-out.js';
import { evaluateFile } from '../../dist/operations/evaluate/call.js';
import { publish } from '../../dist/operations/release/publish-call.js';
import { libraryOf, moduleOf, valueSetOf } from '../support/resources.js';

const seed = Number(process.env.CAIRN_FUZZ_SEED ?? 1);
const numRuns = 30 * Number(process.env.CAIRN_FUZZ_RUNS ?? 1);

let engine;
beforeAll(async () => {
  const settings = { content: [], timeZone: 'UTC', allowFhirServer: [], workers: 1, keepData: 'none' };
  engine = await Engine.open({ ...defaultLimits, ...settings }, evaluateFile);
});
afterAll(() => engine.close());

const url = (type, name) => `http://example.org/${type}/${name}`;

/** Each kind of thing that a module can rest on, as a draft. `text` is what an edit changes. */
const drafts = {
  codeSystem: (id, version, text) => ({
    ...{ resourceType: 'CodeSystem', id, url: url('CodeSystem', 'local'), version, status: 'draft' },
    ...{ content: 'complete', concept: [{ code: text }] },
  }),
  valueSet: (id, version, text) =>
    valueSetOf(id, undefined, {
      ...{ url: url('ValueSet', 'set'), version, title: text },
      compose: { include: [{ system: url('CodeSystem', 'local') }] },
    }),
  shippedSet: (id, version, text) => valueSetOf(id, [text], { url: 'urn:cairn:valueset:cairn-nitrates', version }),
  part: (id, version, text) => libraryOf(id, `library Part version '${version}' define Title: '${text}'`),
  namesake: (id, version, text) => libraryOf(id, `library mine.Part version '${version}' define Title: '${text}'`),
  helpers: (id, _, text) => libraryOf(id, `library FHIRHelpers version '4.0.1' define Mine: '${text}'`),
  whole: (id, version, text) =>
    libraryOf(
      id,
      `library Whole version '${version}' include FHIRHelpers version '4.0.1' include Part${text === 'b' ? " version '1'" : ''}
       valueset V: '${url('ValueSet', 'set')}' define Actions: { { title: Part.Title } }`,
    ),
  profile: (id, version, text) => ({
    ...{ resourceType: 'StructureDefinition', id, url: url('StructureDefinition', 'own'), version, status: 'draft' },
    ...{ name: text, kind: 'resource', abstract: false, type: 'Patient' },
  }),
  nested: (id, version, text) => ({
    ...{ resourceType: 'PlanDefinition', id, url: url('PlanDefinition', 'nested'), version, status: 'draft' },
    action: [{ title: text }],
  }),
};

const modules = {
  service: (id, status) =>
    moduleOf(id, 'Library/Whole', {
      status,
      parameter: [
        { name: 'patient', use: 'in', type: 'Patient', profile: { reference: url('StructureDefinition', 'own') } },
      ],
    }),
  plan: (id, status) => ({
    ...{ resourceType: 'PlanDefinition', id, status, library: ['Library/Whole'] },
    action: [{ definitionCanonical: url('PlanDefinition', 'nested') }],
  }),
};

const steps = fc.array(
  fc.oneof(
    {
      weight: 6,
      arbitrary: fc.record({
        upload: fc.constantFrom(...Object.keys(drafts)),
        // Few ids, so that uploads are often edits. `Whole` is also what the modules refer to.
        id: fc.constantFrom('x', 'y', 'Whole'),
        version: fc.constantFrom('0.9', '1', '2'),
        text: fc.constantFrom('a', 'b'),
      }),
    },
    { weight: 2, arbitrary: fc.record({ remove: fc.nat() }) },
    { weight: 1, arbitrary: fc.record({ activate: fc.constantFrom(...Object.keys(modules)) }) },
  ),
  { minLength: 8, maxLength: 20 },
);

/** False if it was refused. */
const write = (...changes) =>
  publish(engine, changes, { agent: 'test' }).then(
    () => true,
    (error) => (error instanceof FhirError ? false : Promise.reject(error)),
  );
const put = (resource) => write({ type: resource.resourceType, id: resource.id, resource });
const uploads = () => engine.catalog.all().filter(({ origin }) => origin === 'stored');
const keyOf = async (path) => (await engine.program(engine.catalog.get(path))).key;

test('no draft, edit or deletion changes an active program, and a draft that nothing rested on can be deleted', async () => {
  const shipped = 'DecisionSupportServiceModule/medication-appropriateness';
  const shippedKey = await keyOf(shipped);
  const seen = { stored: 0, refused: 0, activated: 0 };

  const property = fc.asyncProperty(steps, async (plan) => {
    const keys = new Map([[shipped, shippedKey]]);
    const restedOn = new Set();
    const activate = async (form) => {
      const id = `module-${keys.size}`;
      const tried = modules[form](id, 'draft');
      const path = `${tried.resourceType}/${id}`;
      await put(tried);
      const draft = engine.catalog.get(path);
      if (whyHeldOut(await engine.program(draft)) !== undefined) return;
      const used = [...closureOf(engine.catalog, draft)].map((held) => held.path);
      expect(await put(modules[form](id, 'active'))).toBe(true);
      // It is published as it was tried.
      expect([...closureOf(engine.catalog, engine.catalog.get(path))].map((held) => held.path)).toEqual(used);
      for (const held of used) restedOn.add(held);
      keys.set(path, await keyOf(path));
      seen.activated += 1;
    };

    try {
      for (const kind of ['codeSystem', 'valueSet', 'part', 'whole', 'profile', 'nested'])
        expect(await put(drafts[kind](`first-${kind}`, '1', 'b'))).toBe(true);
      for (const step of [{ activate: 'service' }, { activate: 'plan' }, ...plan]) {
        if (step.activate) await activate(step.activate);
        else if (step.upload)
          seen[(await put(drafts[step.upload](step.id, step.version, step.text))) ? 'stored' : 'refused'] += 1;
        else {
          const { type, id, path } = uploads()[step.remove % uploads().length];
          expect(await write({ type, id }), path).toBe(!restedOn.has(path));
        }
        for (const [path, key] of keys) expect(await keyOf(path), path).toBe(key);
      }
      for (const { type, id, path } of uploads()) expect(await write({ type, id }), path).toBe(!restedOn.has(path));
      for (const [path, key] of keys) expect(await keyOf(path), path).toBe(key);
    } finally {
      for (const { id, type } of uploads().filter(({ metadata }) => metadata.status === 'active'))
        await put(type === 'PlanDefinition' ? modules.plan(id, 'retired') : modules.service(id, 'inactive'));
      await write(...uploads().map(({ type, id }) => ({ type, id })));
    }
  });
  await fc.assert(property, { seed, numRuns });
  expect(seen.stored).toBeGreaterThan(seen.refused);
  expect(seen.activated).toBeGreaterThan(2 * numRuns);
});
