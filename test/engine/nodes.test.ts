import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { issuerOf } from '../http/access/issuer.js';
import { headCt } from '../operations/gao/orders.js';
import { makeKey, runCairn } from '../support/cli.js';
import { hasPostgres, postgresTool, query, startPostgres } from '../support/postgres.js';
import { diagnostics, parameters, valueSetOf } from '../support/resources.js';
import { completed, evaluatePath, eventually, greet, greetingCql, greetingModule, later } from '../support/rules.js';
import { bearer, folderOf, startServer } from '../support/server.js';
import { stallingServer } from '../support/stalling-server.js';

describe.runIf(hasPostgres)('two nodes on PostgreSQL', () => {
  const publicUrl = 'http://localhost';
  let postgres, url, key, ehr, a, b;
  const node = (database = url, ...args) => startServer({ key, args: ['--database-url', database, ...args] });
  const title = async (on, who = 'Ada') => (await on.post(evaluatePath(), greet(who))).body.action?.[0].title;

  beforeAll(async () => {
    postgres = await startPostgres();
    url = await postgres.newDatabase();
    ehr = await issuerOf('https://ehr.example.org');
    const keys = join(folderOf({ 'ehr.json': ehr.jwks }), 'ehr.json');
    const args = ['--database-url', url, '--public-url', publicUrl, '--hooks-client', `${ehr.iss}=${keys}`];
    // Together, on an empty database.
    const making = makeKey(url, 'all', 'caller', 'author', 'auditor');
    [a, b] = await Promise.all([startServer({ args }), startServer({ args })]);
    key = await making;
    for (const started of [a, b]) started.signIn(key);
  });
  afterAll(async () => {
    await Promise.all([a?.stop(), b?.stop()]);
    await postgres.remove();
  });

  test('migrate once, and sign with the same key', async () => {
    expect(await query(url, 'select name from kysely_migration')).toEqual([
      { name: '001-first-format' },
      { name: '002-releases' },
    ]);
    const signed = await a.post('Order/$evaluate', parameters({ order: headCt }));
    expect(signed.status, signed.text).toBe(200);
    expect((await b.post('Order/$verify', signed.body)).body.parameter[0]).toEqual({
      name: 'valid',
      valueBoolean: true,
    });
    expect((await b.get('/.well-known/jwks.json')).body.keys).toHaveLength(1);
  });

  test("serve each other's uploads and records", async () => {
    await a.storeCql('Greeting', greetingCql('Hello'));
    await a.store(greetingModule());
    await eventually(() => title(b)).toBe('Hello Ada');
    await b.storeCql('Greeting', greetingCql('Good day'));
    await eventually(() => title(a)).toBe('Good day Ada');
    const { body } = await a.post(evaluatePath(), greet('Bo'));
    expect((await b.get(`GuidanceResponse/${body.id}`)).body).toEqual(body);
    expect((await b.post(`GuidanceResponse/${body.id}/$replay`)).body.parameter[0].valueBoolean).toBe(true);
  });

  test('lose no write to a race, and let only one of two If-Match writes win', async () => {
    const writes = Array.from({ length: 20 }, (_, n) => [a, b][n % 2].put(valueSetOf('raced', [`c${n}`])));
    const versions = (await Promise.all(writes)).map(({ body }) => Number(body.meta.versionId));
    expect(versions.sort((x, y) => x - y)).toEqual(Array.from({ length: 20 }, (_, n) => n + 1));
    const guarded = [a, b].map((on, n) => on.put(valueSetOf('raced', [`last${n}`]), { 'if-match': 'W/"20"' }));
    expect((await Promise.all(guarded)).map(({ status }) => status).sort()).toEqual([200, 412]);
  });

  test("refuse a client's token that the other has seen", async () => {
    const token = bearer(await ehr.sign({ aud: `${publicUrl}/cds-services` }));
    const statuses = await Promise.all([a, b].map(async (on) => (await on.get('/cds-services', token)).status));
    expect(statuses.sort()).toEqual([200, 401]);
  });

  test('complete each accepted call once between them', async () => {
    const decided = async () => {
      const texts = await Promise.all([a, b].map(async (on) => (await on.get('/metrics')).text));
      const counts = [...texts.join('\n').matchAll(/^cairn_decisions_total{.*greeting.*} (\d+)/gm)];
      return counts.reduce((sum, [, count]) => sum + Number(count), 0);
    };
    const before = await decided();
    const accepted = await Promise.all(
      Array.from({ length: 30 }, (_, n) => a.post(evaluatePath(), greet(`n${n}`), later)),
    );
    for (const [n, { body }] of accepted.entries())
      expect((await completed(b, body.id)).action[0].title).toBe(`Good day n${n}`);
    expect(await decided()).toBe(before + 30);
  });

  test('fail clearly while the database is down, and recover by themselves', async () => {
    await postgres.crash();
    for (const response of [
      await a.post(evaluatePath(), greet('x')),
      await b.put(valueSetOf('x', ['a'])),
      await a.get('/health/ready'),
    ]) {
      expect([response.status, diagnostics(response.body)]).toEqual([
        503,
        expect.stringContaining('The database cannot be used'),
      ]);
    }
    expect((await a.get('/health/live')).status).toBe(200);
    await postgres.start();
    for (const on of [a, b]) await eventually(() => title(on)).toBe('Good day Ada');
    const { body } = await a.post(evaluatePath(), greet('Di'), later);
    expect((await completed(b, body.id)).status).toBe('success');
  });

  test('do not wait for ever on a database that has gone silent', async () => {
    let silent = false;
    const proxy = createServer((near) => {
      const far = connect(postgres.port, '127.0.0.1');
      for (const [from, to] of [
        [near, far],
        [far, near],
      ])
        from
          .on('data', (chunk) => silent || to.write(chunk))
          .on('close', () => to.destroy())
          .on('error', () => undefined);
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const cutOff = await node(
      url.replace(`:${postgres.port}`, `:${proxy.address().port}`),
      '--database-timeout-ms',
      '1000',
    );
    await eventually(() => title(cutOff)).toBe('Good day Ada');
    silent = true;
    expect((await cutOff.post(evaluatePath(), greet('x'))).status).toBe(503);
    silent = false;
    await eventually(() => title(cutOff)).toBe('Good day Ada');
    await cutOff.stop();
    proxy.close();
  });

  test('a dump restores, and a node takes over the call that another died on', async () => {
    const [dump, copy] = [join(folderOf(), 'cairn.dump'), await postgres.newDatabase()];
    await postgresTool('pg_dump', '--format=custom', '--exclude-schema=cairn_queue', `--file=${dump}`, url);
    await postgresTool('pg_restore', '--no-owner', '--exit-on-error', `--dbname=${copy}`, dump);

    const chart = await stallingServer();
    const args = ['--fhir-server', chart.url, '--evaluation-timeout-ms', '2000'];
    const doomed = await node(copy, ...args);
    const total = async (on) => (await on.get('GuidanceResponse?_count=0')).body.total;
    expect(await total(doomed)).toBe(await total(a));
    const { id } = (await doomed.post(evaluatePath(), chart.callFor('Eve'), later)).body;
    await eventually(chart.asked).toBe(1);
    await doomed.stop('SIGKILL');
    expect(await query(copy, "select state from cairn_queue.job where name = 'pending-calls'")).toEqual([
      { state: 'active' },
    ]);

    chart.answer();
    const heir = await node(copy, ...args);
    expect((await completed(heir, id)).action).toMatchObject([{ title: 'Good day Eve' }]);
    await heir.stop();
  });

  test('data of a newer release is refused, and an error does not quote the password', async () => {
    const newer = await postgres.newDatabase();
    await makeKey(newer, 'k', 'caller');
    await query(newer, "insert into kysely_migration values ('999-later', '2999-01-01T00:00:00.000Z')");
    const { code, stderr } = await runCairn([
      'serve',
      '--port',
      '0',
      '--database-url',
      newer.replace('@', ':hunter2@'),
    ]);
    expect([code, stderr, stderr.includes('hunter2')]).toEqual([2, expect.stringContaining('newer release'), false]);
    expect(await query(newer, "select 1 from pg_namespace where nspname = 'cairn_queue'")).toEqual([]);
    expect(await query(newer, 'select 1 from signing_key')).toEqual([]);
  });
});
