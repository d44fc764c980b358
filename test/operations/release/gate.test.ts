import { describe, expect, test } from 'vitest';
import { makeKey, runCairn } from '../../support/cli.js';
import { diagnostics, libraryOf, parameters, valueSetOf } from '../../support/resources.js';
import { bearer, folderOf, sharedServer, startServer } from '../../support/server.js';
import { named } from '../hooks/calls.js';
import {
  caseOf,
  flags,
  listed,
  ruleCql,
  ruleFiles,
  ruleModule,
  says,
  setOf,
  transaction,
  type,
  upload,
} from './rules.js';

const server = sharedServer();
const push = (files, ...flags) => runCairn(['push', folderOf(files), '--server', server.url, ...flags]);
const checked = async (id) => diagnostics((await server.get(`${type}/${id}/$check`)).body);

describe('findings', () => {
  const coded = (system, code) => ({
    dataRequirement: [
      { type: 'Condition' },
      { type: 'Observation', codeFilter: [{ path: 'code', valueCoding: [{ system, code }] }] },
    ],
  });

  test.each([
    ['hook', { trigger: named('patient_view') }, 'Did you mean "patient-view"'],
    ['words', { trigger: named('view-patient') }, 'Did you mean "patient-view"'],
    ['element', { cql: ruleCql('element', '1', "titel: 'x'") }, 'titel'],
    ['system', coded('https://loinc.org', '4548-4'), "Did you mean 'http://loinc.org'"],
  ])('on a mistaken %s come back, stay on the module, and stop a strict write', async (id, mistake, words) => {
    await upload(server, id, { ...mistake, status: 'draft' });
    const { cql: _, ...rest } = mistake;
    const module = ruleModule(id, '1', { status: 'active', ...rest });
    const refused = await server.put(module, { prefer: 'handling=strict' });
    expect([refused.status, diagnostics(refused.body)]).toEqual([422, expect.stringContaining(words)]);

    expect(diagnostics((await server.put(module, { prefer: 'return=OperationOutcome' })).body)).toContain(words);
    const read = (await server.get(`${type}/${id}`)).body;
    expect(read.meta.tag).toMatchObject([{ code: 'error', display: expect.stringContaining(words) }]);
    expect(await checked(id)).toContain(words);
    expect((await server.put(read)).body.meta.versionId).toBe(read.meta.versionId);
  });

  test("are none for a sound rule, or for a site's own event", async () => {
    const { body } = await upload(server, 'sound', { trigger: named('patient-view', 'lab-result') });
    expect(diagnostics(body)).toBe('Stored.');
    expect((await server.get(`${type}/sound`)).body.meta.tag).toBeUndefined();
  });

  test("name a documentation's element that would be left out", async () => {
    const cql = ruleCql('cited', '1', "title: 'x', documentation: { { title: 'Label', link: 'https://example.org' } }");
    expect(diagnostics((await upload(server, 'cited', { cql })).body)).toContain('has no element "link"');
  });

  test("are made of a plan's inline CQL and dynamic values", async () => {
    const cql = (expression) => ({ language: 'text/cql', expression });
    const checkedWith = async (gender, path, indicator) => {
      const condition = [{ kind: 'applicability', expression: cql(`Patient.gender = '${gender}'`) }];
      const dynamicValue = [
        { path, expression: cql("'Offer it'") },
        { path: 'action.extension', expression: cql(`'${indicator}'`) },
      ];
      await server.store({
        resourceType: 'PlanDefinition',
        id: 'plan',
        status: 'draft',
        action: [{ condition, dynamicValue }],
      });
      return diagnostics((await server.get('PlanDefinition/plan/$check')).body);
    };
    expect(await checkedWith('Female', 'action.descripton', 'warn')).toMatch(
      /condition\[0\].*'female'[^]*descripton[^]*'warn'/,
    );
    expect(await checkedWith('female', 'action.description', 'warning')).toMatch(/^Findings: 0/);
  });

  test('say that a new version drops a hook', async () => {
    await upload(server, 'drops', { trigger: named('patient-view', 'encounter-start') });
    const next = { ...ruleModule('drops', '2', { status: 'active' }), id: 'drops-2' };
    const { body } = await server.put(next, { prefer: 'return=OperationOutcome' });
    expect(diagnostics(body)).toMatch(/does not answer "encounter-start"[^]*takes over from/);
  });

  test('stop a version that would fail where the live one works', async () => {
    await upload(server, 'works');
    const next = { ...ruleModule('works', '2', { status: 'active' }), id: 'works-2' };
    next.extension[0].valueReference.reference = 'Library/works-2';
    const library = libraryOf('works-2', ruleCql('works', '2', "title: 'x', indicator: 'warn'"));
    expect((await transaction(server, [next, library])).status).toBe(422);
    expect(await says(server, 'works')).toEqual(['works 1']);
  });
});

describe('push --activate', () => {
  test('stops at a failing case and stores nothing, unless it is forced', async () => {
    const files = ruleFiles('cased', '1', ['a'], {
      'cases/all.json': [caseOf('a', ['cased 1']), caseOf('b', ['cased 1'])],
    });
    const stopped = await push(files, '--activate');
    expect([stopped.code, stopped.stderr]).toEqual([
      1,
      expect.stringMatching(/"With b".*expects actions \["cased 1"\]/),
    ]);
    expect((await server.get('ValueSet/cased')).status).toBe(404);

    const forced = await push(files, '--activate', '--force');
    expect([forced.code, forced.stdout]).toEqual([0, expect.stringMatching(/with 2 cases[^]*"With b"/)]);
    expect(await checked('cased')).toContain('Stored cases: 2, of which 1 passed');
    const { tag } = (await server.get(`${type}/cased`)).body.meta;
    expect(tag).toMatchObject([{ code: 'error', display: expect.stringContaining('"With b"') }]);
  });

  test('leaves cases that guard the module against a later value set', async () => {
    const next = flags('cased', ['c'], '2', 'active');
    const refused = await server.put(next);
    expect([refused.status, diagnostics(refused.body)]).toEqual([409, expect.stringContaining('"With a"')]);
    expect(diagnostics(refused.body)).not.toContain('"With b"');
    expect((await server.put(next, { prefer: 'handling=lenient' })).status).toBe(201);
  });

  test.each([
    ['an error', { 'rule.cql': ruleCql('faulty').replace('"Actions"', '"actions"') }, 'Did you mean "Actions"'],
    ['a case that cannot be read', { 'cases/one.yaml': 'name: No clock' }, 'one.yaml:1'],
  ])('stops at %s', async (_, change, words) => {
    const { code, stderr } = await push(ruleFiles('faulty', '1', ['a'], change), '--activate');
    expect([code, stderr, await listed(server, 'faulty')]).toEqual([1, expect.stringContaining(words), []]);
  });
});

describe('push publishes the folder', () => {
  const run = async (...args) => (await runCairn([...args, '--server', server.url])).stdout;
  const published = async (files) => (await push(files, '--activate')).stdout;
  const withSet = (id, version, set) => ruleFiles(id, version, [], { 'flags.json': { ...set, id } });

  test('and not a later draft of its value set, or of a shipped one', async () => {
    const nitrates = { url: 'urn:cairn:valueset:cairn-nitrates', version: '9' };
    await published(ruleFiles('mine'));
    await server.store(flags('mine', ['b'], '7'));
    await server.store(valueSetOf('wip', ['x'], nitrates));
    const cql = ruleCql('mine', '2').replace('context', `valueset N: '${nitrates.url}'\ncontext`);
    const said = await published({ ...withSet('mine', '2', flags('mine', ['a'])), 'rule.cql': cql });
    expect(said).toContain('As a draft it would use ValueSet/mine-7 (version 7)');
    expect(await says(server, 'mine')).toEqual(['mine 2']);
    for (const id of ['mine-7', 'wip']) expect((await server.request('DELETE', `ValueSet/${id}`)).status).toBe(204);
  });

  test('and tries it as a draft with its own files, past a later draft that would not compile with them', async () => {
    const helper = (version, name) => `library Helper version '${version}' define ${name}: 'Helped'`;
    const cql = ruleCql('tried', '1', 'title: Helper.Title').replace('valueset', 'include Helper\nvalueset');
    await server.storeCql('Helper-9', helper('9', 'Renamed'));
    expect(
      (await push(ruleFiles('tried', '1', ['a'], { 'rule.cql': cql, 'helper.cql': helper('1', 'Title') }))).code,
    ).toBe(0);
    await server.store(flags('tried', ['b'], '7'));
    expect(await says(server, 'tried')).toEqual(['Helped']);

    const draft = (await server.get(`${type}/tried`)).body;
    await server.store({ ...draft, moduleMetadata: { ...draft.moduleMetadata, status: 'active' } });
    expect([await listed(server, 'tried'), await says(server, 'tried')]).toEqual([['tried'], ['Helped']]);
    expect((await server.request('DELETE', 'ValueSet/tried-7')).status).toBe(204);
  });

  test('through the whole gate if its file says that it takes over, and says if it is superseded', async () => {
    const active = (version, more = {}) =>
      ruleFiles('filed', version, ['a'], {
        'module.json': ruleModule('filed', version, { status: 'active', ...more }),
      });
    await push(active('1'));
    const { code } = await push(active('2', { trigger: named('patient_view') }));
    expect([code, await says(server, 'filed')]).toEqual([1, ['filed 1']]);
    await push(active('2'));
    expect((await push(active('1'))).stdout).toContain('is newer and active');
  });

  test('and names the services that keep the older value set', async () => {
    await published(ruleFiles('ahead'));
    await upload(server, 'behind', { cql: ruleCql('behind').replace(setOf('behind'), setOf('ahead')) });
    expect(await published(ruleFiles('ahead', '2', ['b']))).toContain('keep the version that they have: behind.');
    expect(await says(server, 'behind')).toEqual(['behind 1']);
  });

  test('only with --activate, whatever the file of its value set says', async () => {
    await published(withSet('files', '1', flags('files', ['a'], '1', 'active')));
    const next = withSet('files', '2', flags('files', ['b'], '2', 'active'));
    expect((await push(next)).stdout).toContain('stored as a draft');
    expect(await says(server, 'files')).toEqual(['files 1']);
    await published(next);
    expect(await says(server, 'files', 'b')).toEqual(['files 2']);
    expect(await run('rollback', 'files')).toContain('Retired ValueSet/files-2');
    expect(await says(server, 'files')).toEqual(['files 1']);
  });

  test('also when it has no module, and changes nothing when it is published already', async () => {
    await published(ruleFiles('alone'));
    expect((await push(ruleFiles('alone'))).code).toBe(0);
    const set = { ...flags('alone', ['b'], '2'), id: 'alone' };
    expect(await published({ 'flags.json': set })).toContain('now uses');
    expect(await says(server, 'alone', 'b')).toEqual(['alone 1']);
  });

  test("and warns that it changes a colleague's draft", async () => {
    await push(ruleFiles('ours'));
    const cql = ruleCql('theirs').replace(setOf('theirs'), setOf('ours'));
    const { stdout } = await push(
      ruleFiles('theirs', '1', [], { 'rule.cql': cql, 'flags.json': flags('ours', ['b']) }),
    );
    expect(stdout).toContain(`Warning: It replaces the one that the draft ${type}/ours`);
  });

  test('also when only its value set is new', async () => {
    await published(ruleFiles('codes'));
    const next = withSet('codes', '1', flags('codes', ['a', 'b'], '2'));
    expect([await published(next), await published(next)]).toEqual([
      expect.stringContaining('now uses'),
      expect.stringContaining('Published'),
    ]);
    expect(await says(server, 'codes', 'b')).toEqual(['codes 1']);
  });
});

test('a Library of cases that holds none is refused', async () => {
  const content = [{ contentType: 'application/json', data: Buffer.from('[{"name":"x"}]').toString('base64') }];
  const kind = { coding: [{ system: 'urn:cairn:library-type', code: 'test-cases' }] };
  const { status } = await server.put({ resourceType: 'Library', id: 'bad', status: 'draft', type: kind, content });
  expect(status).toBe(422);
});

test('with --second-author, nobody publishes their own words', async () => {
  const data = folderOf();
  const [one, other] = [await makeKey(data, 'one', 'author', 'caller'), await makeKey(data, 'other', 'author')];
  const own = await startServer({ data, key: one, args: ['--second-author'] });
  const module = (status) => ruleModule('paired', '1', { status });
  const statusOf = async (resource, key) => (await own.put(resource, bearer(key))).status;

  expect((await upload(own, 'paired')).status).toBe(403);
  // Writing the module does not make its logic another's.
  await own.put(module('draft'), bearer(other));
  expect(diagnostics((await own.put(module('active'))).body)).toContain('key:one wrote Library/Rule-paired');
  await own.store({ ...module('draft'), language: 'en' });
  await own.store(module('draft'));
  // Nor does a change of status by someone else.
  await own.put(module('inactive'), bearer(other));
  expect([await statusOf(module('active'), one), await statusOf(module('active'), other)]).toEqual([403, 200]);

  await own.store(flags('paired', ['b'], '2'));
  const next = flags('paired', ['b'], '2', 'active');
  expect([await statusOf(next, one), await statusOf(next, other)]).toEqual([403, 200]);
  expect((await own.post('$retire', parameters({ name: { valueString: 'ValueSet/paired-2' } }))).status).toBe(200);
  expect(await says(own, 'paired')).toEqual(['paired 1']);
  await own.stop();
});
