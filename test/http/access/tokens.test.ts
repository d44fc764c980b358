import { UnsecuredJWT } from 'jose';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { makeKey, runCairn } from '../../support/cli.js';
import { serveOnLoopback } from '../../support/loopback.js';
import { valueSetOf } from '../../support/resources.js';
import { bearer, folderOf, sharedServer, startServer } from '../../support/server.js';
import { issuerOf, now } from './issuer.js';

const publicUrl = 'https://cds.example.org/cairn';
const provider = await issuerOf('https://login.example.org', 'RS256');
const [ehr, offline] = [await issuerOf('https://ehr.example.org'), await issuerOf('https://offline.example.org')];
const onFile = await issuerOf('https://on-file.example.org');
const stranger = await issuerOf(ehr.iss);

const fetched = [];
const keyServer = await serveOnLoopback((request, response) => {
  fetched.push(request.url);
  const jwks = { '/ehr': ehr.jwks, '/stranger': stranger.jwks }[request.url];
  response.writeHead(jwks ? 200 : 500).end(JSON.stringify(jwks));
});
afterAll(keyServer.close);
const keysAt = (path) => `${keyServer.origin}/${path}`;

const server = sharedServer(() => {
  const config = {
    publicUrl: `${publicUrl}/`,
    jwtIssuer: provider.iss,
    jwtKeys: 'provider.json',
    jwtRolesClaim: 'realm_access.roles',
    hooksClient: [`${ehr.iss}=${keysAt('ehr')}`, `${offline.iss}=${keysAt('offline')}`, `${onFile.iss}=on-file.json`],
    corsOrigin: [ehr.iss],
  };
  return {
    args: [
      '--config',
      join(
        folderOf({ 'cairn.json': config, 'provider.json': provider.jwks, 'on-file.json': onFile.jwks }),
        'cairn.json',
      ),
    ],
  };
});

const secret = new TextEncoder().encode(JSON.stringify(ehr.jwks));

describe("a CDS Hooks client's token", () => {
  const aud = `${publicUrl}/cds-services`;
  const discover = async (token) => (await server.get('/cds-services', bearer(await token))).status;

  test.each([
    ['as the specification has it', () => ehr.sign({ aud })],
    [
      'with a list of audiences, a tenant and its jku',
      () => ehr.sign({ aud: ['x', aud], tenant: 't' }, { jku: keysAt('ehr') }),
    ],
  ])('is accepted %s', async (_, token) => expect(await discover(token())).toBe(200));

  test('is checked by keys from a file whatever its jku, which is not fetched', async () => {
    const header = { jku: keysAt('stranger') };
    expect(await discover(onFile.sign({ aud }, header))).toBe(200);
    expect(await discover(stranger.sign({ aud, iss: onFile.iss }, header))).toBe(401);
    expect(fetched).not.toContain('/stranger');
  });

  test.each([
    ['no token', () => undefined],
    ['no JWT', () => 'a.b.c'],
    ['no signature', () => new UnsecuredJWT({ iss: ehr.iss, aud, jti: 'j', iat: now(), exp: now() + 60 }).encode()],
    ['a symmetric algorithm', () => ehr.sign({ aud }, { alg: 'HS256' }, secret)],
    ["a stranger's signature", () => stranger.sign({ aud })],
    ["a stranger's jku", () => stranger.sign({ aud }, { jku: keysAt('stranger') })],
    ['another jku', () => ehr.sign({ aud }, { jku: keysAt('stranger') })],
    ['another issuer', () => ehr.sign({ aud, iss: 'https://other.example.org' })],
    ['another endpoint', () => ehr.sign({ aud: `${aud}/imaging-appropriateness` })],
    ['the audience that the Host header gives', () => ehr.sign({ aud: `${server.url}/cds-services` })],
    ['an exp that has passed', () => ehr.sign({ aud, exp: now() - 60 })],
    ['an iat to come', () => ehr.sign({ aud, iat: now() + 200 })],
    ['an iat of long ago', () => ehr.sign({ aud, iat: now() - 7200 })],
    ['a jti that is no text', () => ehr.sign({ aud, jti: 1 })],
    ['an unknown kid', () => ehr.sign({ aud }, { kid: 'two' })],
    ...['kid', 'typ'].map((name) => [`no ${name}`, () => ehr.sign({ aud }, { [name]: undefined })]),
    ...['iss', 'aud', 'exp', 'iat', 'jti'].map((name) => [`no ${name}`, () => ehr.sign({ aud, [name]: undefined })]),
  ])('is refused with %s', async (_, token) => {
    expect(await discover(token())).toBe(401);
    expect(fetched).not.toContain('/stranger');
  });

  test('is good once, and is neither logged nor stored', async () => {
    const token = await ehr.sign({ aud });
    expect((await Promise.all([token, token, token].map(discover))).sort()).toEqual([200, 401, 401]);
    await server.printed(/jti was used before/);
    const files = readdirSync(server.data).map((name) => readFileSync(join(server.data, name), 'latin1'));
    expect([server.output(), ...files].join()).not.toContain(token.split('.')[2]);
  });

  test('covers calls and feedback, and nothing outside CDS Hooks', async () => {
    const post = async (path) =>
      (await server.post(path, { feedback: [] }, bearer(await ehr.sign({ aud: publicUrl + path })))).status;
    expect([await post('/cds-services/x/feedback'), await post('/cds-services/x'), await post('/fhir/$cql')]).toEqual([
      200, 404, 401,
    ]);
  });

  test('cannot be judged while its keys cannot be fetched', async () => {
    expect(await discover(offline.sign({ aud }))).toBe(503);
  });

  test('is not asked of a preflight', async () => {
    const headers = { origin: ehr.iss, 'access-control-request-method': 'POST' };
    const response = await server.request('OPTIONS', '/cds-services/x', undefined, headers);
    expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([204, ehr.iss]);
  });
});

describe("the issuer's bearer token", () => {
  const claims = { aud: publicUrl, sub: 'u1', realm_access: { roles: ['author', 'auditor', 'nurse'] } };
  const upload = async (token) => server.put(valueSetOf('by-token', ['a']), bearer(await token));

  test('gives its roles, more than once, and its subject to the audit; links use the public URL', async () => {
    const token = await provider.sign(claims);
    expect((await upload(token)).headers.get('location')).toBe(`${publicUrl}/fhir/ValueSet/by-token/_history/1`);
    const { body } = await server.get('AuditEvent?entity=ValueSet/by-token', bearer(token));
    expect(body.entry[0].resource.agent[0].name).toBe('jwt:u1');
    expect((await server.get('/cds-services', bearer(token))).status).toBe(403);
  });

  test.each([
    [{ aud: 'another-service' }, 401],
    [{ iss: ehr.iss }, 401],
    [{ exp: now() - 60 }, 401],
    [{ exp: undefined }, 401],
    [{ nbf: now() + 3000 }, 401],
    [{ sub: undefined }, 401],
    [{ realm_access: undefined, roles: ['author'] }, 403],
    [{ realm_access: { roles: 'nurse author' } }, 200],
  ])('with %j gets %d', async (change, expected) => {
    expect((await upload(provider.sign({ ...claims, ...change }))).status).toBe(expected);
  });

  test("is refused with another party's signature", async () => {
    expect((await upload(ehr.sign({ ...claims, iss: provider.iss }))).status).toBe(401);
  });
});

test.each([
  [['--jwt-issuer', 'i'], 'need --jwt-issuer, --jwt-keys'],
  [['--jwt-issuer', 'i', '--jwt-audience', 'a', '--jwt-keys', 'http://login.example.org/keys'], 'only over https'],
  [['--hooks-client', 'i=keys.json'], 'needs --public-url'],
  [['--tls-cert', 'cert.pem'], 'both --tls-cert and --tls-key'],
])('half a configuration is refused: %s', async (args, cause) => {
  const { code, stderr } = await runCairn(['serve', '--port', '0', '--data', folderOf(), ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test('TLS is served directly', async () => {
  const data = folderOf();
  const [cert, key] = [join(data, 'cert.pem'), join(data, 'key.pem')];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject], {
    stdio: 'ignore',
  });
  const headers = bearer(await makeKey(data, 'k', 'caller'));
  const secure = await startServer({ data, args: ['--tls-cert', cert, '--tls-key', key] });
  const [response] = await once(
    get(`${secure.url}/fhir/Library?_count=0`, { ca: readFileSync(cert), headers }),
    'response',
  );
  expect(JSON.parse(Buffer.concat(await response.toArray()).toString()).link[0].url).toMatch(
    /^https:\/\/127\.0\.0\.1:/,
  );
  expect(await secure.stop()).toBe(0);
});
