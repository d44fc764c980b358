import Sqlite from 'better-sqlite3';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCairn } from '../support/cli.js';
import { diagnostics, messagesOf, parameters, valueSetOf } from '../support/resources.js';
import { completed, evaluatePath, eventually, greet, greetingCql, greetingModule, later } from '../support/rules.js';
import { folderOf, sharedServer, startServer } from '../support/server.js';
import { stallingServer } from '../support/stalling-server.js';

async function withGreeting(options = {}) {
  const server = await startServer(options);
  await server.storeCql('Greeting', greetingCql('Hello'));
  await server.store(greetingModule());
  return server;
}

const server = sharedServer();

describe('Prefer: respond-async', () => {
  test('answers 202 with a response in progress, which becomes what a plain call gives', async () => {
    await server.storeCql('Greeting', greetingCql('Hello'));
    await server.store(greetingModule());
    const call = greet('Ada', { evaluateAtDateTime: { valueDateTime: '2030-01-01T00:00:00Z' } });
    const { status, headers, body } = await server.post(evaluatePath(), call, later);
    expect([status, body.status, body.requestId, body.action]).toEqual([202, 'in-progress', 'for Ada', undefined]);
    expect(headers.get('content-location')).toBe(`${server.url}/fhir/GuidanceResponse/${body.id}`);

    const plain = (await server.post(evaluatePath(), call)).body;
    expect(await completed(server, body.id)).toEqual({ ...plain, id: body.id, meta: expect.anything() });
    expect((await server.post(`GuidanceResponse/${body.id}/$replay`)).body.parameter[0]).toEqual({
      name: 'same',
      valueBoolean: true,
    });
  });

  test('refuses at once what a plain call would', async () => {
    const wrong = parameters({ inputParameters: parameters({ who: { valueInteger: 1 } }) });
    for (const body of ['{', wrong]) expect((await server.post(evaluatePath(), body, later)).status).toBe(400);
    expect((await server.get('GuidanceResponse?status=in-progress')).body.total).toBe(0);
  });

  test.each(['1.4', '4.0', '5.0'])('ends as a failure in %s if the call proves unusable later', async (version) => {
    const strict = greetingModule('strict', 'Greeting');
    strict.parameter.push({
      name: 'p',
      use: 'in',
      type: 'Patient',
      profile: { reference: 'http://hl7.org/fhir/StructureDefinition/Practitioner' },
    });
    await server.store(strict);
    const call = parameters({
      inputParameters: parameters({ who: { valueString: 'x' }, p: { resourceType: 'Patient' } }),
    });
    const headers = {
      prefer: 'respond-async, handling=strict',
      accept: `application/fhir+json; fhirVersion=${version}`,
    };
    const response = await completed(server, (await server.post(evaluatePath('strict'), call, headers)).body.id);
    expect([response.status, messagesOf(response)]).toEqual([
      'failure',
      expect.stringContaining('Expected a Practitioner'),
    ]);
    expect(Array.isArray(response.evaluationMessage)).toBe(version !== '5.0');
  });

  test('completes after kill -9, by the knowledge of the moment when it was accepted', async () => {
    const ehr = await stallingServer();
    const args = ['--fhir-server', ehr.url, '--fetch-timeout-ms', '100000'];
    const first = await withGreeting({ args });
    const { id } = (await first.post(evaluatePath(), ehr.callFor('Ada'), later)).body;
    await eventually(ehr.asked).toBe(1);
    expect((await first.get(`GuidanceResponse/${id}`)).status).toBe(202);
    expect((await first.get(`GuidanceResponse/${id}/$explain`)).status).toBe(409);
    await first.storeCql('Greeting', greetingCql('Goodbye'));
    await first.stop('SIGKILL');

    ehr.answer();
    const second = await startServer({ data: first.data, args });
    expect((await completed(second, id)).action).toMatchObject([{ title: 'Hello Ada' }]);
    await second.stop();
  });
});

test('what was acknowledged survives kill -9, and a backup made under load restores', async () => {
  const first = await withGreeting();
  const acknowledged = [];
  const callers = Array.from({ length: 4 }, async () => {
    for (;;) {
      const response = await first.post(evaluatePath(), greet(`n${acknowledged.length}`)).catch(() => undefined);
      if (!response) return;
      acknowledged.push(response.body);
    }
  });
  await eventually(() => acknowledged.length).toBeGreaterThan(20);
  const beforeBackup = acknowledged.slice(0, 20);
  const backup = join(folderOf(), 'backup');
  expect((await runCairn(['backup', backup, '--data', first.data])).code).toBe(0);
  await first.store(valueSetOf('last', ['a']));
  await first.stop('SIGKILL');
  await Promise.all(callers);

  const second = await startServer({ data: first.data });
  for (const response of acknowledged.slice(-50))
    expect((await second.get(`GuidanceResponse/${response.id}`)).body).toEqual(response);
  expect((await second.get('GuidanceResponse?_count=0')).body.total).toBeGreaterThanOrEqual(acknowledged.length);
  expect((await second.get('ValueSet/last')).status).toBe(200);

  expect(statSync(join(backup, 'cairn.db')).mode & 0o077).toBe(0);
  expect((await runCairn(['backup', backup, '--data', first.data])).stderr).toContain('already holds a database');
  const restored = await startServer({ data: backup });
  for (const response of beforeBackup)
    expect((await restored.get(`GuidanceResponse/${response.id}`)).body).toEqual(response);
  expect((await restored.post(evaluatePath(), greet('Bo'))).body.action[0].title).toBe('Hello Bo');
  expect((await restored.get('/.well-known/jwks.json')).body).toEqual(
    (await second.get('/.well-known/jwks.json')).body,
  );
  await Promise.all([second.stop(), restored.stop()]);
});

test.runIf(spawnSync('prlimit', ['--version']).status === 0)(
  'with no room on disk calls fail clearly, and recover',
  async () => {
    const full = await withGreeting();
    const before = (await full.post(evaluatePath(), greet('Ada'))).body;
    const allow = (bytes) => execFileSync('prlimit', [`--pid=${full.pid}`, `--fsize=${bytes}:`]);
    allow(0);
    for (const { status, headers, body } of [
      await full.post(evaluatePath(), greet('Bo')),
      await full.post(evaluatePath(), greet('Bo'), later),
      await full.put(valueSetOf('lost', ['a'])),
      // It could not be audited.
      await full.get(`GuidanceResponse/${before.id}`),
    ]) {
      expect([status, headers.get('retry-after'), diagnostics(body)]).toEqual([
        503,
        '1',
        expect.stringContaining('disk is full'),
      ]);
    }
    allow('unlimited');
    expect((await full.get('ValueSet/lost')).status).toBe(404);
    expect((await full.put(valueSetOf('kept', ['a']))).status).toBe(201);
    const after = (await full.post(evaluatePath(), greet('Cy'))).body;
    expect((await full.get('GuidanceResponse')).body.entry.map(({ resource }) => resource)).toEqual([after, before]);
    await full.stop();
  },
);

test('SIGTERM takes no more connections, and answers the call under way', async () => {
  const body = JSON.stringify(greet('Ada'));
  const headers = { 'content-type': 'application/fhir+json', 'content-length': body.length, expect: '100-continue' };
  const sent = request(`${server.url}/fhir/${evaluatePath()}`, { method: 'POST', headers });
  await once(sent, 'continue');
  const stopped = server.stop();
  await eventually(() =>
    server.get('/health/ready').then(
      () => 'open',
      () => 'closed',
    ),
  ).toBe('closed');
  const [response] = await once(sent.end(body), 'response');
  expect(JSON.parse(Buffer.concat(await response.toArray()).toString()).action[0].title).toBe('Hello Ada');
  expect(await stopped).toBe(0);
});

test('data of a newer release is refused, and not a byte of it changes', async () => {
  const file = join(server.data, 'cairn.db');
  const database = new Sqlite(file);
  database.prepare("insert into kysely_migration values ('999-later', '2999-01-01T00:00:00.000Z')").run();
  database.close();
  const before = readFileSync(file);
  for (const command of [
    ['serve', '--port', '0'],
    ['key', 'create', 'k', '--role', 'caller'],
  ]) {
    const { code, stderr } = await runCairn([...command, '--data', server.data]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('newer release')]);
  }
  expect(readFileSync(file).equals(before)).toBe(true);
});
