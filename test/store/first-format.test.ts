import Sqlite from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCairn } from '../support/cli.js';
import { hasPostgres, query, startPostgres } from '../support/postgres.js';
import { parameters } from '../support/resources.js';
import { completed } from '../support/rules.js';
import { folderOf, startServer } from '../support/server.js';

const known = {
  key: 'cairn_2vLURD2qWTVdLdUwy5VZdyuJMu5lrceVY9nFkl0mlek',
  token: 'MRXmvvKlFDMLArA5iQI-nh90-e73JkbrLdYlL7UL_MM',
  decision: '11233e5e-da3c-4bb9-bcf8-b791de6e5123',
  pending: 'de10922b-8c47-421e-b543-efbef0392c9f',
};

function firstFormat() {
  const data = folderOf();
  const database = new Sqlite(join(data, 'cairn.db'));
  database.exec(readFileSync(new URL('first-format.sql', import.meta.url), 'utf8'));
  const tables = database.prepare("select name from sqlite_master where type = 'table' and name not like 'kysely%'");
  const rows = Object.fromEntries(
    tables.all().map(({ name }) => [name, database.prepare(`select * from ${name}`).all()]),
  );
  database.close();
  return { data, rows };
}

async function expectWhole(server) {
  const body = async (path) => (await server.get(path)).body;
  expect((await server.get('Library', { authorization: '' })).status).toBe(401);
  expect((await body('ValueSet/flags')).compose.include[0].concept).toEqual([{ code: 'b' }]);
  expect((await body('ValueSet/flags/_history/1')).compose.include[0].concept).toEqual([{ code: 'a' }]);
  expect((await server.get('ValueSet/gone')).status).toBe(410);
  expect((await body('AuditEvent?agent-name=key:fixture&subtype=create,update,delete')).total).toBe(6);
  expect((await body('/.well-known/jwks.json')).keys).toHaveLength(2);
  expect((await body(`/question-links/${known.token}`)).parameter.map(({ name }) => name)).toContain('questions');

  expect((await body(`GuidanceResponse/${known.decision}`)).action).toMatchObject([{ title: 'For you: 1 flagged' }]);
  // By the value set as it was then.
  expect((await server.post(`GuidanceResponse/${known.decision}/$replay`)).body.parameter.slice(0, 2)).toEqual([
    { name: 'same', valueBoolean: true },
    { name: 'exact', valueBoolean: true },
  ]);
  // Its patient was to be fetched, and this server has nowhere to fetch from.
  expect((await completed(server, known.pending)).status).toBe('data-required');
  expect((await body('/statistics')).modules[0].actions).toMatchObject([
    { fired: 2, overridden: 1, reasons: [{ display: 'Already known' }] },
  ]);

  const call = parameters({ inputData: { resourceType: 'Patient', id: 'made-up' } });
  const { action } = (await server.post('DecisionSupportServiceModule/flags/$evaluate', call)).body;
  expect(action).toMatchObject([{ title: 'For you: 0 flagged' }]);
  await server.store({ ...(await body('ValueSet/flags')), title: 'Still writable' });
  expect(await server.stop()).toBe(0);
}

test('the first format opens whole', async () => {
  await expectWhole(await startServer({ data: firstFormat().data, key: known.key }));
});

test.runIf(hasPostgres)('and moves to PostgreSQL row for row, once', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.remove());
  const [{ data, rows }, url] = [firstFormat(), await postgres.newDatabase()];
  const move = () => runCairn(['move-to-postgres', '--data', data, '--database-url', url]);
  expect((await move()).stdout).toContain('Copied 3 decisions, 6 uploaded versions, 1 API key');
  expect((await move()).stderr).toContain('The target is in use');

  for (const [table, expected] of Object.entries(rows)) {
    expect(expected, table).not.toHaveLength(0);
    const moved = await query(url, `select * from ${table}`);
    expect(moved).toHaveLength(expected.length);
    expect(moved).toEqual(expect.arrayContaining(expected.map((row) => expect.objectContaining(row))));
  }
  await expectWhole(await startServer({ args: ['--database-url', url], key: known.key }));
});
