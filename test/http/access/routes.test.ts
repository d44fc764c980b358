import { request } from 'node:http';
import { beforeAll, describe, expect, test } from 'vitest';
import { routes } from '../../../src/http/app.js';
import { servedOperations } from '../../../src/http/routes/fhir/operations.js';
import { makeKey, runCairn } from '../../support/cli.js';
import { bundle, diagnostics, parameters, valueSetOf } from '../../support/resources.js';
import { completed, evaluatePath, eventually, greet, greetingContent, later } from '../../support/rules.js';
import { bearer, folderOf, sharedServer, startServer } from '../../support/server.js';

const keys = {};
const server = sharedServer(async () => {
  const data = folderOf();
  for (const role of ['caller', 'author', 'auditor']) keys[role] = await makeKey(data, role, role);
  keys.both = await makeKey(data, 'both', 'author', 'auditor');
  return { data, args: ['--content', folderOf(greetingContent)] };
});
const as = (holder) => bearer(keys[holder]);

let record;
beforeAll(async () => {
  record = `GuidanceResponse/${(await server.post(evaluatePath(), greet('Ada'), as('caller'))).body.id}`;
});

const [anyone, anyRole] = ['none wrong caller author auditor', 'caller author auditor'];
const module = 'DecisionSupportServiceModule/greeting';

/** Who gets past the gate, by the route's path or the operation's id. Whether the request is then usable does not matter. */
const table = () => [
  ['/health/live', 'GET /health/live', anyone],
  ['/health/ready', 'GET /health/ready', anyone],
  ['/metrics', 'GET /metrics', anyRole],
  ['/.well-known/jwks.json', 'GET /.well-known/jwks.json', anyone],
  ['/question-links/:token', 'GET /question-links/x', anyone],
  ['/question-links/:token', 'POST /question-links/x', anyone],
  ['/statistics', 'GET /statistics', 'auditor'],
  ['/statistics', 'HEAD /Statistics/', 'auditor'],
  ['/cds-services', 'GET /cds-services', 'caller'],
  ['/cds-services/:id', 'POST /cds-services/x', 'caller'],
  ['/cds-services/:id/feedback', 'POST /cds-services/x/feedback', 'caller'],
  ...[
    ['GET metadata', anyone],
    ['GET OperationDefinition/module-evaluate', anyone],
    ['GET OperationDefinition', anyRole],
    ['GET Library', anyRole],
    ['POST Library/_search', anyRole],
    [`GET ${module}`, anyRole],
    [`GET ${module}/_history`, anyRole],
    [`GET ${module}/_history/1`, anyRole],
    ['POST /fhir', 'author'],
    ['POST ValueSet', 'author'],
    ['PUT ValueSet/x', 'author'],
    ['PATCH ValueSet/x', 'author'],
    ['DELETE ValueSet/x', 'author'],
    ['PUT metadata', 'author'],
    ['GET GuidanceResponse', 'auditor'],
    ['GET /FHIR//%47uidanceResponse/', 'auditor'],
    ['POST GuidanceResponse/_search', 'auditor'],
    [`GET ${record}`, 'auditor'],
    [`HEAD ${record}`, 'auditor'],
    ['GET GuidanceResponse/absent', 'auditor'],
    [`DELETE ${record}`, ''],
    ['DELETE GuidanceResponse?patient=p1', ''],
    ['GET AuditEvent', 'auditor'],
    ['GET AuditEvent/x', 'auditor'],
    ['POST AuditEvent/_search', 'auditor'],
  ].map((row) => ['/fhir{/*segments}', ...row]),
  ['module-evaluate', `POST ${module}/$evaluate`, 'caller'],
  ['plan-apply', 'GET PlanDefinition/x/$apply', 'caller'],
  ['activity-apply', 'POST ActivityDefinition/x/$apply', 'caller'],
  ['trigger', 'POST $trigger', 'caller'],
  ['order-evaluate', 'POST Order/$evaluate', 'caller'],
  ['order-verify', 'POST Order/$verify', anyRole],
  ['validate', 'POST Patient/$validate', anyRole],
  ['library-evaluate', 'POST Library/x/$evaluate', 'caller author'],
  ['cql', 'POST $cql', 'caller author'],
  ['data-requirements', `GET ${module}/$data-requirements`, anyRole],
  ['versions', 'GET $versions', anyone],
  ['explain', `GET ${record}/$explain`, 'auditor'],
  ['replay', `POST ${record}/$replay`, 'auditor'],
  ['impact', `POST ${module}/$impact`, 'auditor'],
  ['service-evaluate', 'POST PlanDefinition/$evaluate', 'caller'],
  ['check', `GET ${module}/$check`, anyRole],
  ['rollback', 'POST $rollback', 'author'],
  ['retire', 'POST $retire', 'author'],
  ['shadow', 'POST PlanDefinition/x/$shadow', 'author'],
  ['shadow-report', `GET ${module}/$shadow-report`, 'author auditor'],
  ['shadow-report', `GET ${module}/$shadow-report?decision=x`, 'auditor'],
  [undefined, 'GET /', anyone],
  [undefined, 'GET /decisions/x', anyone],
  [undefined, 'GET /nowhere', anyRole],
  [undefined, 'GET $nothing', anyRole],
  [undefined, 'DELETE /health/live', anyRole],
];

test('every route, with every role', async () => {
  const served = [...routes.map(({ path }) => path), ...servedOperations.map(({ id }) => id)];
  expect(new Set(table().flatMap(([name]) => name ?? []))).toEqual(new Set(served));
  const holders = { none: undefined, wrong: `cairn_${'x'.repeat(43)}`, ...keys };
  for (const [, line, allowed] of table()) {
    const [method, path] = line.split(' ');
    for (const holder of anyone.split(' ')) {
      const { status } = await server.request(method, path, undefined, bearer(holders[holder]));
      const expected = allowed.split(' ').includes(holder) ? 'let in' : holder in keys ? 403 : 401;
      expect([line, holder, [401, 403, 500].includes(status) ? status : 'let in']).toEqual([line, holder, expected]);
    }
  }
});

test('a Bundle is no way round the roles', async () => {
  const entry = [record, 'GuidanceResponse', 'AuditEvent'].map((url) => ({ request: { method: 'GET', url } }));
  for (const type of ['batch', 'transaction']) {
    const statuses = async (holder) =>
      (await server.post('/fhir', { ...bundle(type, []), entry }, as(holder))).body.entry.map(({ response }) =>
        parseInt(response.status),
      );
    expect([await statuses('author'), await statuses('both')]).toEqual([
      [403, 403, 404],
      [200, 200, 404],
    ]);
  }
});

test('a caller reads the answer to its own respond-async call, and no other', async () => {
  const { id } = (await server.post(evaluatePath(), greet('Bo'), { ...later, ...as('caller') })).body;
  expect((await completed(server, id, as('caller'))).action).toMatchObject([{ title: 'Hello Bo' }]);
  const other = await makeKey(server.data, 'other', 'caller');
  expect((await server.get(`GuidanceResponse/${id}`, bearer(other))).status).toBe(403);
});

describe('keys', () => {
  const run = (...args) => runCairn(['key', ...args, '--data', server.data]);

  test('are listed without their secrets, revoked while the server runs, and never named twice', async () => {
    const key = await makeKey(server.data, 'brief', 'caller');
    const discover = async () => (await server.get('/cds-services', bearer(key))).status;
    expect(await discover()).toBe(200);
    expect((await run('revoke', 'brief')).code).toBe(0);
    await eventually(discover).toBe(401);
    const { stdout } = await run('list');
    expect(stdout).toMatch(/brief .* revoked/);
    expect(stdout).not.toContain(key);
    expect((await run('create', 'brief', '--role', 'author')).stderr).toContain('never used twice');
    expect((await run('create', 'x', '--role', 'admin')).stderr).toContain('The roles are caller, author, auditor');
    expect((await run('revoke', 'brief')).code).toBe(2);
  });

  test('a refusal says how to authenticate, and not why', async () => {
    const [none, wrong] = [await server.get('Library'), await server.get('Library', bearer('cairn_x'))];
    expect([none.headers.get('www-authenticate'), none.text]).toEqual(['Bearer', wrong.text]);
    const refused = await server.put(valueSetOf('x', ['a']), as('caller'));
    expect(diagnostics(refused.body)).toBe("This needs the role author. The credential's roles are: caller.");
  });
});

describe('the audit trail', () => {
  const trail = async (query) =>
    ((await server.get(`AuditEvent?${query}`, as('auditor'))).body.entry ?? []).map(
      ({ resource: { agent, subtype } }) => `${agent[0].name} ${subtype[0].code}`,
    );

  test('says who changed knowledge, and nothing of a change that was refused', async () => {
    const { headers } = await server.put(valueSetOf('audited', ['a']), as('author'));
    await server.put(valueSetOf('audited', ['b']), as('both'));
    await server.put(valueSetOf('audited', ['c']), { ...as('author'), 'if-match': 'W/"1"' });
    await server.request('DELETE', 'ValueSet/audited', undefined, as('author'));
    expect(await trail('entity=ValueSet/audited')).toEqual([
      'key:author delete',
      'key:both update',
      'key:author create',
    ]);

    const [{ resource }] = (await server.get('AuditEvent?entity=ValueSet/audited&subtype=create', as('auditor'))).body
      .entry;
    expect(resource.extension[0].valueString).toBe(headers.get('x-request-id'));
    expect(diagnostics((await server.post('AuditEvent/$validate', resource, as('auditor'))).body)).toContain(
      'No errors',
    );
    expect(await trail('entity=ValueSet/audited&date=lt2000')).toEqual([]);
    expect((await server.request('DELETE', `AuditEvent/${resource.id}`, undefined, as('both'))).status).toBe(405);
  });

  test('says who saw a record, in whichever way, and outlives it', async () => {
    const { id } = (await server.post(evaluatePath(), greet('Cy'), as('caller'))).body;
    const path = `GuidanceResponse/${id}`;
    await server.get(path, as('auditor'));
    await server.get('GuidanceResponse?_count=1', as('auditor'));
    await server.get(`${path}/$explain`, as('auditor'));
    await server.post(`${path}/$replay`, parameters(), as('auditor'));
    expect((await server.request('DELETE', path, undefined, as('both'))).status).toBe(200);
    expect((await trail(`entity=${path}`)).reverse()).toEqual([
      ...['read', 'search-type', '$explain', '$replay'].map((action) => `key:auditor ${action}`),
      'key:both delete',
    ]);
  });
});

test('the log and the metrics count each call, and hold no patient data and no secret', async () => {
  const marker = 'Zebedee';
  const made = greet(marker, { inputData: { resourceType: 'Patient', id: marker } });
  const { headers } = await server.post(evaluatePath(), made, { ...as('caller'), 'x-request-id': marker });
  await server.post(evaluatePath(), `{"${marker}`, as('caller'));
  await server.get(`GuidanceResponse?patient=${marker}`, as('auditor'));
  for (const path of [`/question-links/${marker}`, `/questions/${marker}`, `/${marker}`, `${marker}/$${marker}`])
    await server.get(path, as('caller'));
  const last = await server.get('Library', bearer(marker));
  await server.printed(new RegExp(last.headers.get('x-request-id')));

  const line = server
    .output()
    .split('\n')
    .find((held) => held.includes(headers.get('x-request-id')));
  expect(JSON.parse(line)).toMatchObject({
    method: 'POST',
    route: 'module-evaluate',
    agent: 'key:caller',
    status: 200,
  });
  const metrics = (await server.get('/metrics', as('caller'))).text;
  expect(metrics).toMatch(new RegExp(`^cairn_decisions_total{module="${module}",status="success"} [1-9]`, 'm'));
  for (const secret of [marker, ...Object.values(keys)]) expect(server.output() + metrics).not.toContain(secret);
});

describe('with no credentials', () => {
  const statusOf = (url, method, path, headers) =>
    new Promise((resolve) =>
      request(url + path, { method, headers }, (response) => resolve(response.resume().statusCode)).end(),
    );

  test.each([
    [['--host', '0.0.0.0'], 'listens on loopback only'],
    [['--public-url', 'https://cds.example.org'], 'no proxy may publish it'],
  ])('the server refuses to start with %s', async (args, cause) => {
    const { code, stderr } = await runCairn(['serve', '--port', '0', '--data', folderOf(), ...args]);
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });

  test("another site's page cannot drive it, and the first key closes it for good", async () => {
    const ehr = 'https://ehr.example.org';
    const open = await startServer({ args: ['--cors-origin', ehr] });
    const site = (value) => ({ 'sec-fetch-site': value });
    for (const [method, path, headers, expected] of [
      ['GET', '/fhir/Library', {}, 200],
      ['GET', '/fhir/Library', { origin: open.url }, 200],
      ['GET', '/fhir/Library', site('same-origin'), 200],
      ['GET', '/fhir/Library', site('none'), 200],
      ['GET', '/fhir/PlanDefinition/adult-immunization/$apply', site('cross-site'), 403],
      ['POST', '/fhir/$trigger', site('same-site'), 403],
      ['POST', '/fhir/$trigger', { origin: 'http://127.0.0.1:1' }, 403],
      ['POST', '/fhir/$trigger', { origin: 'null' }, 403],
      ['GET', '/fhir/GuidanceResponse', { origin: ehr, ...site('cross-site') }, 403],
      ['GET', '/cds-services', { origin: ehr, ...site('cross-site') }, 200],
      ['GET', '/decisions/linked-from-a-card', site('cross-site'), 200],
      ['GET', '/fhir/Library', { host: 'rebound.example.org', ...site('same-origin') }, 403],
    ]) {
      expect([path, headers, await statusOf(open.url, method, path, headers)]).toEqual([path, headers, expected]);
    }

    const key = await makeKey(open.data, 'only', 'author');
    await eventually(() =>
      statusOf(open.url, 'GET', '/fhir/Library', { host: 'cds.example.org', ...bearer(key) }),
    ).toBe(200);
    await eventually(async () => (await open.get('Library')).status).toBe(401);
    await runCairn(['key', 'revoke', 'only', '--data', open.data]);
    await open.stop();
    const again = await startServer({ data: open.data });
    expect((await again.get('Library')).status).toBe(401);
    await again.stop();
  });
});
