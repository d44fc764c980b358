import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { create } from 'tar';
import { test, vi } from 'vitest';
import { compile } from '../../src/cql/compile/compile.js';
import { resolveModels } from '../../src/cql/compile/models.js';
import { inferRequirements } from '../../src/cql/requirements.js';
import { writeXml } from '../../src/fhir/xml/write.js';
import { servicesOf } from '../../src/knowledge/releases/services.js';
import { Catalog } from '../../src/knowledge/catalog.js';
import { loadContent } from '../../src/knowledge/content/load.js';
import { closureOf } from '../../src/knowledge/dependencies.js';
import { expansionOf } from '../../src/knowledge/expansions.js';
import { criterion, searchParameters } from '../../src/knowledge/search.js';
import { compileCql, sourceOf } from '../cql/run-cql.js';
import { bundle } from '../support/resources.js';
import { folderOf } from '../support/server.js';
import { cql, knowledge, modelInfo, shippedModule, terminology, valueSetDb } from '../fuzz/knowledge.js';
import { mutatedBinary, mutatedBytes, mutatedJson, mutatedText } from '../fuzz/mutations.js';
import { checkWording, survey, timeLimit } from '../fuzz/survey.js';

vi.setConfig({ testTimeout: timeLimit });

const folder = folderOf();
const { artifacts: sound } = await loadContent([folderOf({ 'all.json': bundle('collection', knowledge) })], 'shipped');

/** Loads one file beside sound knowledge, and does what a server does with every artifact. */
async function load(name, content) {
  const file = join(folder, name);
  writeFileSync(file, content);
  const { artifacts, problems } = await loadContent([file], 'content').finally(() => rmSync(file));
  checkWording(problems.join('\n'));
  const catalog = Catalog.of([...sound, ...artifacts]);
  servicesOf(catalog);
  for (const artifact of artifacts) {
    closureOf(catalog, artifact);
    checkWording(expansionOf(catalog, artifact).problem ?? '');
    for (const parameter of searchParameters.keys()) criterion(parameter, '2020')(artifact, catalog);
  }
  return artifacts.length > 0 && problems.length === 0;
}

const asText = (documents) => mutatedJson(documents).map((json) => JSON.stringify(json));
const damagedText = (documents) => fc.oneof(mutatedText(documents), mutatedBytes(documents));
const compiled = compileCql(cql);
const elm = JSON.parse(compiled.elm);

test.each([
  ['resource.json', 300, asText([...knowledge, shippedModule, bundle('collection', terminology)])],
  ['bytes.json', 150, mutatedBytes(knowledge.map((resource) => JSON.stringify(resource)))],
  ['resource.xml', 200, damagedText(knowledge.map((resource) => writeXml(resource)))],
  ['Forms.cql', 200, damagedText([cql])],
  ['Forms.json', 150, asText([{ library: { ...elm.library, statements: undefined } }])],
  ['small-modelinfo.xml', 150, damagedText([modelInfo])],
  ['valueset-db.json', 150, asText([valueSetDb])],
])('a damaged %s is loaded or reported', (name, count, inputs) => survey(inputs, count, (text) => load(name, text)));

test('a damaged package is loaded or reported', () => {
  const cwd = folderOf({ 'package/Forms.cql': cql, [`package/${'long'.repeat(30)}.json`]: terminology[0] });
  const tar = create({ sync: true, portable: true, noMtime: true, cwd }, ['package']).read();
  const damagedInside = mutatedBinary([tar]).map((bytes) => gzipSync(bytes));
  return survey(fc.oneof(damagedInside, damagedInside, mutatedBinary([gzipSync(tar)])), 200, (bytes) =>
    load('package.tgz', bytes).catch((error) => {
      if (!error.message.startsWith('Cannot read the content')) throw error;
      checkWording(error.message);
      return false;
    }),
  );
});

test('damaged CQL compiles, or gets an error that names its cause', () => {
  const { includes } = sourceOf(cql);
  const body = cql.indexOf('codesystem');
  const damaged = mutatedText([cql.slice(body)]).map((rest) => cql.slice(0, body) + rest);
  return survey(damaged, 40, (text, index) => {
    const { elm: accepted, issues } = compile({ key: `cql ${index}`, language: 'cql', text, includes }, []);
    checkWording(JSON.stringify(issues));
    return accepted !== undefined || issues.some(({ position }) => position);
  });
});

test('damaged ELM is refused, or its requirements can be listed', () => {
  const { includes } = sourceOf(cql);
  return survey(asText([elm]), 100, (text, index) => {
    const key = `elm ${index}`;
    const { elm: accepted, issues } = compile({ key, language: 'elm', text, includes }, []);
    checkWording(JSON.stringify(issues));
    return accepted !== undefined && inferRequirements({ ...compiled, key, elm: accepted });
  });
});

test('a damaged model info does not keep the built-in models from being found', () =>
  survey(mutatedText([modelInfo]), 200, (xml) => resolveModels([{ name: 'FHIR' }], [xml])));
