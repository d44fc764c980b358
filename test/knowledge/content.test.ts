import iconv from 'iconv-lite';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { expect, onTestFinished, test } from 'vitest';
import { bundle, libraryOf, moduleOf, outputsOf, parameters, system, valueSetOf } from '../support/resources.js';
import { folderOf, startServer } from '../support/server.js';

async function serve(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

const parameter = [{ name: 'X', use: 'out', type: 'Any' }];
const evaluate = async (server, id) =>
  (await server.post(`DecisionSupportServiceModule/${id}/$evaluate`, parameters())).body;
const valueOf = async (server, id) => Object.values(outputsOf(await evaluate(server, id))[0])[1];

test('a folder is read recursively, in every form, and one broken file does not stop the rest', async () => {
  const packaged = folderOf({ 'package/ValueSet-packed.json': valueSetOf('packed', ['c']) });
  const content = folderOf({
    'Règles de test/My_Rules.CQL': iconv.encode(
      `library My_Rules\r\ninclude Words\r\nvalueset A: '1.2.3.4'\r\nvalueset B: 'http://example.org/ValueSet/xml'\r\n` +
        `valueset C: 'http://example.org/ValueSet/packed'\r\ndefine X: if 'a' in A and 'b' in B and 'c' in C then Words.X else 'no'`,
      'utf-16le',
      { addBOM: true },
    ),
    'words.cql': iconv.encode("library Words define X: 'µ “é”'", 'windows-1252'),
    'Library-words.json': libraryOf('words', "library Words define X: 'stale'"),
    'bundle.json': bundle('collection', [
      moduleOf('mine', 'Library/My_Rules', { parameter }),
      { resourceType: 'Patient' },
    ]),
    '.vscache/valueset-db.json': { '1.2.3.4': { Latest: { oid: '1.2.3.4', codes: [{ code: 'a', system }] } } },
    'vs.xml': `<ValueSet xmlns="http://hl7.org/fhir"><url value="http://example.org/ValueSet/xml"/><status value="draft"/>
      <compose><include><system value="${system}"/><concept><code value="b"/></concept></include></compose></ValueSet>`,
    'broken.cql': 'library Broken\ndefine X: 1 +',
    'broken.json': '{ "resourceType": "ValueSet", ',
    'notes.md': 'passed over',
    'package.json': { name: 'passed over' },
  });
  await create({ gzip: true, file: join(content, 'package.tgz'), cwd: packaged }, ['package']);

  const server = await serve({ args: ['--content', content] });
  expect(await valueOf(server, 'mine')).toBe('µ “é”');
  await server.printed(/All libraries are ready/);
  const warnings = server
    .output()
    .split('\n')
    .filter((line) => line.startsWith('warning'));
  expect(warnings).toEqual([
    expect.stringMatching(/broken\.json.*not well formed/),
    expect.stringMatching(/Broken.*line 2/),
  ]);
});

test('uploads and decisions survive a kill, and a restart compiles nothing', async () => {
  const first = await serve({});
  await first.storeCql('kept', 'library Kept define X: 7');
  const module = (await first.store(moduleOf('kept', 'Library/kept', { parameter }))).body;
  const decision = await evaluate(first, 'kept');
  await first.stop('SIGKILL');

  const second = await serve({ data: first.data });
  expect((await second.get('DecisionSupportServiceModule/kept')).body).toEqual(module);
  expect((await second.get(`GuidanceResponse/${decision.id}`)).body).toEqual(decision);
  expect(await valueOf(second, 'kept')).toBe(7);
  expect((await second.printed(/(\d+) had to be compiled/))[1]).toBe('0');
});

test('content may change between starts, even when active; an upload over it stands until it does', async () => {
  const content = folderOf({
    'rules.cql': "library Rules version '1' define X: 1",
    'active.json': moduleOf('active', 'Library/Rules', { parameter, status: 'active' }),
    'draft.cql': 'library Draft define X: 1',
    'draft.json': moduleOf('draft', 'Library/Draft', { parameter }),
  });
  const options = { data: folderOf(), args: ['--content', content] };
  const values = async (server) => [await valueOf(server, 'active'), await valueOf(server, 'draft')];

  const first = await serve(options);
  expect((await first.putCql('Rules', "library Rules version '1' define X: 9")).status).toBe(409);
  await first.storeCql('Draft', 'library Draft define X: 2');
  await first.stop();

  writeFileSync(join(content, 'rules.cql'), "library Rules version '1' define X: 3");
  const second = await serve(options);
  expect(await values(second)).toEqual([3, 2]);
  await second.stop();

  writeFileSync(join(content, 'draft.cql'), 'library Draft define X: 4');
  const third = await serve(options);
  expect(await values(third)).toEqual([3, 4]);
  expect(third.output()).toContain('The upload stays in its history');
  expect((await third.get('Library/Draft/_history')).body.total).toBe(2);
});

test('a copy in a Bundle gives way to the file, and a misspelt element of a module is reported', async () => {
  const content = folderOf({
    'archive.json': bundle('collection', [valueSetOf('codes', ['old']), valueSetOf('other', ['a'])]),
    'codes.json': valueSetOf('codes', ['new']),
    'empty.cql': '',
    'module.json': moduleOf('typo', undefined, { dataRequirment: [{ type: 'Condition' }] }),
  });
  const server = await serve({ args: ['--content', content] });
  expect((await server.get('ValueSet/codes')).body.compose.include[0].concept).toEqual([{ code: 'new' }]);
  expect(server.output()).toMatch(/empty\.cql[^]*archive\.json[^]*typo: .*dataRequirment/);
});
