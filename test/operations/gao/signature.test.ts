import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { writeXml } from '../../../src/fhir/xml/write.js';
import { runCairn } from '../../support/cli.js';
import { parameters } from '../../support/resources.js';
import { folderOf, sharedServer, startServer } from '../../support/server.js';
import { all, extensions, headCt, one } from './orders.js';

const server = sharedServer();
const sign = async (at = server) => (await at.post('Order/$evaluate', parameters({ order: headCt }))).body;
const reasonsFor = async (body, at = server) => {
  const { body: answer } = await at.post('Order/$verify', body);
  expect(one(answer, 'valid')).toBe(all(answer, 'reason').length === 0);
  return all(answer, 'reason');
};

let signed;
beforeAll(async () => void (signed = await sign()));

test('holds in JSON, in XML, and with only the order and the result', async () => {
  expect(await reasonsFor(signed)).toEqual([]);
  expect(await reasonsFor(parameters({ result: one(signed, 'result'), order: headCt }))).toEqual([]);
  const asXml = await server.post('Order/$verify?_format=json', writeXml(signed), {
    'content-type': 'application/fhir+xml',
  });
  expect(one(asXml.body, 'valid')).toBe(true);
});

const signatureOf = (body) => extensions(one(body, 'result'), 'signature')[0].valueSignature;

test.each([
  ['item', (body) => (one(body, 'order').contained[2].item[0].code.coding[0].code = '70551'), 'The order is not'],
  ['reason', (body) => (one(body, 'order').reasonCodeableConcept.text = 'Trauma'), 'The order is not'],
  ['identifier', (body) => (one(body, 'order').identifier[0].value = '2'), 'The order is not'],
  ['patient', (body) => (one(body, 'order').contained[0].birthDate = '1965-03-02'), 'The patient is not'],
  ['practitioner', (body) => (one(body, 'order').contained[1].identifier[0].value = '1'), 'The practitioner is not'],
  ['outcome', (body) => (one(body, 'result').code.coding[0].code = 'within'), 'The result is not'],
  ['period', (body) => (extensions(one(body, 'result'), 'period')[0].valuePeriod.end = '2999'), 'The result is not'],
  ['time of signing', (body) => (signatureOf(body).when = '2001-01-01T00:00:00Z'), 'The result is not'],
  [
    'alternative',
    (body) => (one(body, 'alternative').contained[1].item[0].code.text = 'Other'),
    'The alternative is not',
  ],
  [
    'result for the approving alternative',
    (body) => (body.parameter[1].resource = one(body, 'alternative')),
    'The result is not',
  ],
  ['Provenance', (body) => delete one(body, 'provenance').signature, 'The Provenance'],
  ['blob', (body) => (signatureOf(body).blob = 'AAAA'), 'not a detached JWS'],
  [
    'algorithm to none',
    (body) => (signatureOf(body).blob = btoa(`${Buffer.from('{"alg":"none"}').toString('base64url')}..AA`)),
    'cannot be checked',
  ],
  ['extensions', (body) => delete one(body, 'result').extension, 'has none'],
])('changing the %s makes it invalid', async (_, change, reason) => {
  const changed = structuredClone(signed);
  change(changed);
  expect(await reasonsFor(changed)).toContainEqual(expect.stringContaining(reason));
});

test.each([
  ['2999-01-01', 'The result expired'],
  ['2001-01-01', 'The result is not valid until'],
])('on %s it is outside its period', async (valueDateTime, reason) => {
  const body = { ...signed, parameter: [...signed.parameter, { name: 'evaluateAtDateTime', valueDateTime }] };
  expect(await reasonsFor(body)).toContainEqual(expect.stringContaining(reason));
});

test('cairn verify needs only the published keys', async () => {
  const { body: jwks } = await server.get('/.well-known/jwks.json');
  expect(jwks.keys).toEqual([
    {
      kty: 'EC',
      crv: 'P-256',
      alg: 'ES256',
      use: 'sig',
      kid: expect.any(String),
      x: expect.any(String),
      y: expect.any(String),
    },
  ]);
  const cwd = folderOf({
    'jwks.json': jwks,
    'good.xml': writeXml(signed),
    'bad.json': JSON.stringify(signed).replace('"male"', '"female"'),
  });
  const verify = (...args) => runCairn(['verify', ...args], { cwd });
  expect(await verify('good.xml', '--jwks', 'jwks.json')).toMatchObject({
    code: 0,
    stdout: 'Valid. The outcome is: outside.\n',
  });
  expect(await verify('bad.json', '--jwks', 'jwks.json')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('The patient is not'),
  });
  expect(await verify('good.xml', '--data', server.data, '--at', '2999-01-01')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('expired'),
  });
  expect(await verify('good.xml')).toMatchObject({ code: 2, stderr: expect.stringContaining('--jwks') });
});

test('a configured key signs, is never stored, and is unknown to another service', async () => {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-384' });
  const file = join(folderOf({ 'key.pem': privateKey.export({ type: 'pkcs8', format: 'pem' }) }), 'key.pem');
  const other = await startServer({ args: ['--signing-key', file] });
  onTestFinished(() => other.stop());
  const theirs = await sign(other);
  expect(await reasonsFor(theirs, other)).toEqual([]);
  expect(await reasonsFor(theirs)).toContainEqual(expect.stringContaining("not among the service's keys"));
  await other.stop();
  expect(readFileSync(join(other.data, 'cairn.db'), 'latin1')).not.toContain(privateKey.export({ format: 'jwk' }).d);
});

test('after a rotation earlier results still verify, until their key is revoked', async () => {
  const kidOf = (body) =>
    JSON.parse(Buffer.from(atob(signatureOf(body).blob).split('.')[0], 'base64url').toString()).kid;
  await runCairn(['rotate-key', '--data', server.data]);
  const later = await sign();
  expect(kidOf(later)).not.toBe(kidOf(signed));
  expect([await reasonsFor(signed), await reasonsFor(later)]).toEqual([[], []]);
  await runCairn(['rotate-key', '--data', server.data, '--revoke']);
  expect(await reasonsFor(later)).not.toEqual([]);
  expect(await reasonsFor(await sign())).toEqual([]);
});
