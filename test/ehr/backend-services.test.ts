import { decodeProtectedHeader, jwtVerify } from 'jose';
import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeEach, expect, test } from 'vitest';
import { configuredTokens } from '../../src/ehr/backend-services.js';
import { greetingContent, evaluatePath, greet } from '../support/rules.js';
import { messagesOf, patient } from '../support/resources.js';
import { folderOf, sharedServer } from '../support/server.js';
import { brokenConnection, mockFhirServer, status } from './fhir-server.js';

const [ehr, elsewhere] = [mockFhirServer(), mockFhirServer()];
const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
const pemOf = ({ privateKey }) => privateKey.export({ type: 'pkcs8', format: 'pem' });
const curve = generateKeyPairSync('ec', { namedCurve: 'P-384' });
const keys = folderOf({
  'rsa.pem': pemOf(rsa),
  'curve.json': { ...curve.privateKey.export({ format: 'jwk' }), kid: 'own' },
  'small.pem': pemOf(generateKeyPairSync('ec', { namedCurve: 'P-256' })),
  'public.pem': rsa.publicKey.export({ type: 'spki', format: 'pem' }),
});

const server = sharedServer(() => ({
  args: [
    ...['--content', folderOf(greetingContent), '--fhir-server', ehr.base, '--fetch-timeout-ms', '50000'],
    ...['--fhir-client-id', 'cairn', '--fhir-client-key', join(keys, 'rsa.pem'), '--fhir-client-key-id', 'k1'],
  ],
}));

let issued,
  valid,
  count = 0;
const json = (response, body, code = 200) => void response.writeHead(code).end(JSON.stringify(body));

/** Checks an assertion as SMART Backend Services says that a server must. */
const tokenEndpoint =
  (publicKey, life = 300) =>
  async (response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(response.req)));
    const expected = {
      issuer: 'cairn',
      subject: 'cairn',
      audience: `${ehr.base}/token`,
      typ: 'JWT',
      algorithms: ['RS384', 'ES384'],
    };
    const { payload } = await jwtVerify(form.client_assertion, publicKey, expected).catch(() => ({}));
    if (!payload || payload.exp > Date.now() / 1000 + 300 || issued.some(({ jti }) => jti === payload.jti))
      return json(response, { error: 'invalid_client' }, 400);
    issued.push({ ...form, jti: payload.jti, kid: decodeProtectedHeader(form.client_assertion).kid });
    json(response, { access_token: (valid = `secret-${++count}`), token_type: 'bearer', expires_in: life });
  };

beforeEach(() => {
  [issued, valid] = [[], undefined];
  ehr.routes = {
    '.well-known/smart-configuration': (response) => json(response, { token_endpoint: `${ehr.base}/token` }),
    token: tokenEndpoint(rsa.publicKey),
    'Patient/p1': (response) =>
      response.req.headers.authorization === `Bearer ${valid}` ? patient : status(401)(response),
  };
});

const evaluate = async () =>
  (
    await server.post(
      evaluatePath(),
      greet('x', { inputData: [], patient: { valueReference: { reference: 'Patient/p1' } } }),
    )
  ).body;

test('calls share a token, which is renewed when the server refuses it', async () => {
  const statuses = async () =>
    (await Promise.all([evaluate(), evaluate(), evaluate()])).map((response) => response.status);
  expect(await statuses()).toEqual(['success', 'success', 'success']);
  expect(issued).toMatchObject([
    {
      grant_type: 'client_credentials',
      scope: 'system/*.read',
      client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
      kid: 'k1',
    },
  ]);
  valid = undefined;
  expect([await statuses(), issued.length]).toEqual([['success', 'success', 'success'], 2]);
  expect(server.output()).not.toContain('secret-');
});

test('with no token the data is unknown, and the response says why', async () => {
  ehr.routes.token = tokenEndpoint(curve.publicKey);
  const refused = await evaluate();
  expect([refused.status, messagesOf(refused)]).toEqual([
    'data-required',
    expect.stringContaining('400 (invalid_client)'),
  ]);

  ehr.routes['.well-known/smart-configuration'] = (response) =>
    json(response, { token_endpoint: `${elsewhere.base}/token` });
  expect(messagesOf(await evaluate())).toContain('--fhir-token-url');
  expect(elsewhere.requests).toEqual([]);
});

const cutShort = (response) => void response.write('{"access_', () => response.destroy());

test.each([
  ['token', 'a broken connection', brokenConnection],
  ['token', 'an answer that is cut short', cutShort],
  ['token', '503', status(503)],
  ['.well-known/smart-configuration', 'a broken connection', brokenConnection],
])('%s is asked again after %s', async (path, _, fail) => {
  const usual = ehr.routes[path];
  let tries = 0;
  ehr.routes[path] = (response) => (++tries < 2 ? fail(response) : usual(response));
  expect([(await evaluate()).status, tries]).toEqual(['success', 2]);
});

test.each([
  ['could not be reached', brokenConnection, 3],
  ['gave no access token', (response) => void response.end('<html>'), 1],
  ['answered 401', status(401), 1],
])('the data stays unknown if, each time, the token endpoint %s', async (cause, fail, tries) => {
  // The first call gives up the token that the server holds from the test before.
  ehr.routes.token = fail;
  await evaluate();
  ehr.requests.length = 0;
  const response = await evaluate();
  expect([response.status, messagesOf(response)]).toEqual(['data-required', expect.stringContaining(cause)]);
  expect(ehr.asked().filter((url) => url === 'token')).toHaveLength(tries);
});

const settingsFor = (file, rest = {}) => ({
  ...{ allowFhirServer: [], fetchTimeoutMs: 50_000, fhirServer: ehr.base },
  ...{ fhirClientId: 'cairn', fhirClientKey: join(keys, file), ...rest },
});

test("a token that has ended is not sent again, and a JWK's own kid is used", async () => {
  ehr.routes.token = tokenEndpoint(curve.publicKey, 1e-6);
  const tokens = configuredTokens(
    settingsFor('curve.json', { fhirTokenUrl: `${ehr.base}/token`, fhirScope: 'system/Patient.rs' }),
  );
  expect(await tokens.current()).not.toBe(await tokens.current());
  expect(issued).toMatchObject([{ kid: 'own', scope: 'system/Patient.rs' }, {}]);
  expect(ehr.asked()).toEqual(['token', 'token']);
});

test.each([
  ['rsa.pem', {}, '--fhir-client-key-id'],
  ['small.pem', {}, 'P-384'],
  ['public.pem', {}, 'private key'],
  ['absent.pem', {}, 'cannot be read'],
  ['curve.json', { fhirServer: undefined }, 'needs all of'],
  ['curve.json', { fhirServerToken: 't' }, 'not both'],
])('%s with %j is refused at the start', (file, rest, cause) =>
  expect(() => configuredTokens(settingsFor(file, rest))).toThrow(cause),
);
