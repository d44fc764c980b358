import Sqlite from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flags, ruleCql, ruleModule, says, type } from '../operations/release/rules.js';
import { libraryOf, valueSetOf } from '../support/resources.js';
import { folderOf, startServer } from '../support/server.js';

/** A database of the first format that has had these uploads, one after another. */
function firstFormatWith(...resources) {
  const data = folderOf();
  const database = new Sqlite(join(data, 'cairn.db'));
  database.exec(readFileSync(new URL('../store/first-format.sql', import.meta.url), 'utf8'));
  database.exec('delete from api_key');
  const insert = database.prepare('insert into revision values (?, ?, ?, 1, ?, ?, null)');
  for (const [index, resource] of resources.entries())
    insert.run(
      100 + index,
      resource.resourceType,
      resource.id,
      `2030-01-01T00:00:${10 + index}.000Z`,
      JSON.stringify(resource),
    );
  database.close();
  return data;
}

test('the upgrade takes active modules off the drafts that they had followed, and says so once', async () => {
  const data = firstFormatWith(
    flags('old', ['a']),
    libraryOf('Rule-old', ruleCql('old')),
    ruleModule('old', '1', { status: 'active' }),
    flags('old', ['b'], '2'),
    valueSetOf('wip', ['x'], { url: 'urn:cairn:valueset:cairn-nitrates', version: '99' }),
    libraryOf('part', "library Part version '1' define Title: 'Published'"),
    libraryOf('Rule-whole', "library Whole include Part version '1' define Actions: { { title: Part.Title } }"),
    ruleModule('whole', '1', { status: 'active' }),
    libraryOf('mine', "library sandbox.Part version '1' define Title: 'Untested'"),
    // This one was activated first, and given its logic after.
    ruleModule('late', '1', { status: 'active' }),
    flags('late', ['a']),
    libraryOf('Rule-late', ruleCql('late')),
  );
  const first = await startServer({ data });
  expect(first.output()).toContain(
    `Upgrade: ${type}/old (version 1) had come to use ValueSet/old-2 (version 2), which nobody published. It now uses ValueSet/old (version 1).`,
  );
  expect(first.output()).toMatch(/medication-appropriateness.*ValueSet\/wip.*now uses ValueSet\/cairn-nitrates/);
  expect(first.output().match(/Upgrade:/g)).toHaveLength(3);
  expect(first.output()).toMatch(/whole.*Library\/mine.*now uses Library\/part/);
  expect(await says(first, 'whole')).toEqual(['Published']);
  expect([await says(first, 'old'), await says(first, 'late')]).toEqual([['old 1'], ['late 1']]);
  expect((await first.request('DELETE', 'ValueSet/wip')).status).toBe(204);
  await first.store(flags('late', ['b'], '2'));
  await first.stop();

  const second = await startServer({ data });
  expect(second.output()).not.toContain('Upgrade:');
  expect((await second.get('AuditEvent?agent-name=upgrade&subtype=$follow')).body.total).toBe(3);
  expect([await says(second, 'old'), await says(second, 'late')]).toEqual([['old 1'], ['late 1']]);
  await second.stop();
});

test('an uploaded module follows its library in a folder to the includes that this gains', async () => {
  const data = folderOf();
  const including = ruleCql('grown', '1', 'title: Words.Title').replace('valueset', 'include Words\nvalueset');
  const releases = [
    { 'rule.cql': ruleCql('grown') },
    { 'rule.cql': including, 'words.cql': "library Words define Title: 'Grown'" },
  ];
  const heard = [];
  for (const files of releases) {
    const server = await startServer({
      data,
      args: ['--content', folderOf({ ...files, 'set.json': flags('grown', ['a']) })],
    });
    await server.store(ruleModule('grown', '1', { status: 'active' }));
    heard.push(await says(server, 'grown'));
    await server.stop();
  }
  expect(heard).toEqual([['grown 1'], ['Grown']]);
});

test('a draft file displaces no active version, its own or shipped', async () => {
  const content = folderOf({
    ...{ 'rule.cql': ruleCql('both'), 'module.json': ruleModule('both', '1', { status: 'active' }) },
    ...{ 'one.json': flags('both', ['a'], '1', 'active'), 'two.json': flags('both', ['b'], '2') },
    'nitrates.json': valueSetOf('cairn-nitrates', ['x'], { url: 'urn:cairn:valueset:cairn-nitrates', version: '2' }),
  });
  const server = await startServer({ args: ['--content', content] });
  expect(await says(server, 'both')).toEqual(['both 1']);
  expect((await server.get('ValueSet/cairn-nitrates')).body.status).toBe('active');
  expect(server.output()).toContain('the shipped one stays in use');
  await server.stop();
});

test('an active module in a folder keeps the upload that it lacked, and takes no later one', async () => {
  const data = firstFormatWith(flags('filed', ['a']));
  const content = folderOf({
    'rule.cql': ruleCql('filed'),
    'module.json': ruleModule('filed', '1', { status: 'active' }),
  });
  for (const version of ['2', '3']) {
    const server = await startServer({ data, args: ['--content', content] });
    await server.store(flags('filed', ['b'], version));
    expect(await says(server, 'filed')).toEqual(['filed 1']);
    await server.stop();
  }
});
