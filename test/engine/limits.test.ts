import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { describe, expect, test } from 'vitest';
import { runCairn } from '../support/cli.js';
import { bundle, diagnostics, messagesOf, moduleOf, parameters, patient } from '../support/resources.js';
import { evaluatePath, eventually, greet, greetingContent, later } from '../support/rules.js';
import { folderOf, sharedServer, startServer } from '../support/server.js';

const runaways = {
  Join: 'Count(from (expand Interval[1, 2000]) A, (expand Interval[1, 2000]) B, (expand Interval[1, 2000]) C where A + B + C = 0)',
  Backtrack: `Matches('${'a'.repeat(60)}!', '^(a+)+$')`,
};
const ruleOf = (name, expression) => ({
  [`${name}.cql`]: `library ${name}\ndefine "Actions": { { title: ToString(${expression}) } }`,
  [`${name}.json`]: moduleOf(name, `Library/${name}`),
});
const slowProfile = {
  resourceType: 'StructureDefinition',
  id: 'slow',
  url: 'http://example.org/slow',
  name: 'Slow',
  status: 'draft',
  kind: 'resource',
  abstract: false,
  type: 'Patient',
  differential: {
    element: [
      {
        path: 'Patient',
        constraint: [{ key: 's', severity: 'error', human: 'Slow', expression: "id.matches('^(a+)+$')" }],
      },
    ],
  },
};
const content = () =>
  folderOf(
    Object.assign(
      { ...greetingContent, 'slow.json': slowProfile },
      ...Object.entries(runaways).map(([name, cql]) => ruleOf(name, cql)),
    ),
  );

const flags = (settings) => Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
const server = sharedServer(() => ({
  args: flags({
    content: content(),
    workers: 2,
    'max-body-mb': 1,
    'max-nesting': 20,
    'max-resources': 10,
    'max-cql-kb': 1,
    'max-queue': 3,
    'max-queue-mb': 1,
    'max-pending': 0,
    'evaluation-timeout-ms': 2000,
  }),
}));

const refusal = ({ status, body }) => [status, diagnostics(body)];
const naming = (status, flag) => [status, expect.stringContaining(`(--${flag})`)];
const greets = async (on = server) => (await on.post(evaluatePath(), greet('Ada'))).body.action?.[0].title;
const metric = async (name) => Number(new RegExp(`^${name} (.*)`, 'm').exec((await server.get('/metrics')).text)[1]);

describe('a request past a limit is refused by name', () => {
  const nested = (depth) => (depth === 0 ? { url: 'u' } : { url: 'u', extension: [nested(depth - 1)] });
  const nestedXml = `<Patient xmlns="http://hl7.org/fhir">${'<extension url="u">'.repeat(12)}${'</extension>'.repeat(12)}</Patient>`;
  const many = bundle(
    'collection',
    Array.from({ length: 10 }, (_, n) => ({ resourceType: 'Basic', id: `b${n}` })),
  );
  const big = JSON.stringify(greet('x'.repeat(2 ** 20)));
  const abyss = `{"resourceType":"Parameters","parameter":[{"name":"inputData","resource":{"resourceType":"Patient","x":${'['.repeat(1e5)}${']'.repeat(1e5)}}}]}`;

  test.each([
    [413, 'max-body-mb', evaluatePath(), big, {}],
    [413, 'max-body-mb', evaluatePath(), gzipSync(big), { 'content-encoding': 'gzip' }],
    [400, 'max-nesting', evaluatePath(), greet('x', { inputData: { ...patient, extension: [nested(10)] } }), {}],
    [400, 'max-nesting', evaluatePath(), abyss, {}],
    [
      400,
      'max-nesting',
      'Patient/$validate',
      nestedXml,
      { 'content-type': 'application/fhir+xml', accept: 'application/json' },
    ],
    [400, 'max-nesting', '/cds-services/imaging-appropriateness', { context: nested(12) }, {}],
    [413, 'max-resources', evaluatePath(), greet('x', { inputData: many }), {}],
    [413, 'max-resources', '/cds-services/imaging-appropriateness', { prefetch: { many } }, {}],
    [413, 'max-resources', '/fhir', many, {}],
    [422, 'max-cql-kb', '$cql', parameters({ expression: { valueString: `'${'x'.repeat(1024)}'` } }), {}],
    [429, 'max-pending', evaluatePath(), greet('x'), later],
  ])('%d for %s at %s', async (status, flag, path, body, headers) => {
    const response = await server.post(path, body, headers);
    expect(refusal(response)).toEqual(naming(status, flag));
    expect(response.headers.get('retry-after')).toBe(status === 429 ? '1' : null);
  });

  test('and a library that is too large is not stored', async () => {
    expect(refusal(await server.putCql('Big', `library Big\n// ${'x'.repeat(1024)}`))).toEqual(
      naming(422, 'max-cql-kb'),
    );
    expect((await server.get('Library/Big')).status).toBe(404);
  });
});

describe('a compressed body', () => {
  const text = JSON.stringify(greet('Ada'));
  const post = (encoding, body) => server.post(evaluatePath(), body, { 'content-encoding': encoding });

  test.each([
    ['gzip', gzipSync],
    ['Deflate', deflateSync],
    ['br', brotliCompressSync],
  ])('is read as %s, and refused if it is cut short', async (encoding, compress) => {
    expect((await post(encoding, compress(text))).body.action[0].title).toBe('Hello Ada');
    const cut = await post(encoding, compress(text).subarray(0, -10));
    expect(refusal(cut)).toEqual([400, expect.stringContaining('unexpected end of file')]);
  });

  test('in an unknown encoding is refused by name', async () => {
    expect(refusal(await post('zip', text))).toEqual([415, expect.stringContaining('not "zip"')]);
  });
});

describe('the queue', () => {
  /** A request that keeps its place, since its body never arrives. */
  const stalled = ({ headers = {}, start = undefined }) => {
    const sent = request(`${server.url}/fhir/${evaluatePath()}`, { method: 'POST', headers });
    sent.on('error', () => undefined).flushHeaders();
    if (start) sent.write(start);
    return sent;
  };
  const declaring = (length) => ({ headers: { 'content-length': length } });
  const full = Buffer.alloc(2 ** 20);

  test.each([
    ['max-queue', 'declared', [10, 10, 10].map(declaring)],
    ['max-queue-mb', 'declared', [declaring(full.length)]],
    ['max-queue-mb', 'chunked', [{ start: full }]],
    [
      'max-queue-mb',
      'compressed',
      [{ headers: { 'content-encoding': 'gzip' }, start: gzipSync(full).subarray(0, -8) }],
    ],
  ])('sheds what is over %s (%s), still answers health checks, and recovers', async (flag, _, bodies) => {
    const held = bodies.map(stalled);
    await eventually(() => metric('cairn_requests_under_way')).toBe(held.length);
    await eventually(() => metric('cairn_request_bytes_under_way')).toBe(flag === 'max-queue' ? 30 : full.length);
    const shed = await server.post(evaluatePath(), greet('x'));
    expect([...refusal(shed), shed.headers.get('retry-after')]).toEqual([...naming(503, flag), '1']);
    expect((await server.get('/health/ready')).status).toBe(200);
    for (const sent of held) sent.destroy();
    await eventually(() => metric('cairn_requests_under_way')).toBe(0);
    expect(await metric('cairn_request_bytes_under_way')).toBe(0);
    expect(await greets()).toBe('Hello Ada');
  });
});

describe('a runaway', () => {
  test.each(Object.keys(runaways))(
    '%s fails, its worker is replaced, and others are served meanwhile',
    async (name) => {
      await server.printed(/All libraries are ready/);
      const before = await metric('cairn_workers_stopped_total');
      let ended = false;
      const running = server.post(evaluatePath(name), parameters({ inputData: patient })).finally(() => (ended = true));
      await eventually(() => metric('cairn_requests_under_way')).toBe(1);
      expect([await greets(), ended]).toEqual(['Hello Ada', false]);

      const { body } = await running;
      expect([body.status, body.action]).toEqual(['failure', undefined]);
      expect(messagesOf(body)).toContain(`${name} ran for more than 2000 ms and was stopped (--evaluation-timeout-ms)`);
      expect(await metric('cairn_workers_stopped_total')).toBe(before + 1);
      expect(await Promise.all([greets(), greets()])).toEqual(['Hello Ada', 'Hello Ada']);
    },
  );

  test("in a profile's invariant is stopped too", async () => {
    const running = server.post(`Patient/$validate?profile=${slowProfile.url}`, {
      ...patient,
      id: `${'a'.repeat(60)}-`,
    });
    expect(await greets()).toBe('Hello Ada');
    expect(refusal(await running)).toEqual(naming(422, 'evaluation-timeout-ms'));
  });

  test('that takes too much memory fails, and the server lives', async () => {
    const args = flags({ content: content(), 'evaluation-memory-mb': 128, 'evaluation-timeout-ms': 100_000 });
    const small = await startServer({ args });
    const { body } = await small.post(evaluatePath('Join'), parameters({ inputData: patient }));
    expect([body.status, messagesOf(body)]).toEqual(naming('failure', 'evaluation-memory-mb'));
    expect(await greets(small)).toBe('Hello Ada');
    await small.stop();
  });

  test('compilation is stopped, and is not remembered as an error in the CQL', async () => {
    const hurried = await startServer({ args: flags({ 'compile-timeout-ms': 1 }), ownCompiler: true });
    const cql = 'library Quick\ndefine x: 1';
    expect(refusal(await hurried.putCql('Quick', cql))).toEqual(naming(422, 'compile-timeout-ms'));
    await hurried.stop();
    const patientServer = await startServer({ data: hurried.data, ownCompiler: true });
    expect((await patientServer.putCql('Quick', cql)).status).toBe(201);
    await patientServer.stop();
  });
});

describe('a package', () => {
  const tarOf = (files) =>
    Buffer.concat([
      ...Object.entries(files).flatMap(([path, size]) => {
        const header = new Header({ path, size, type: 'File', mode: 0o644 });
        header.encode();
        return [header.block, Buffer.alloc(Math.ceil(size / 512) * 512, 32)];
      }),
      Buffer.alloc(1024),
    ]);
  const limits = flags({ 'max-package-mb': 1, 'max-package-files': 2, 'max-package-path': 30 });

  test.each([
    ['(--max-package-mb)', tarOf({ 'package/ignored.bin': 2 ** 21 })],
    ['(--max-package-files)', tarOf({ a: 1, b: 1, c: 1 })],
    ['(--max-package-path)', tarOf({ ['x'.repeat(31)]: 1 })],
    ['leads out of it', tarOf({ 'package/../../a.json': 1 })],
    ['leads out of it', tarOf({ '/etc/a.json': 1 })],
    ['zipped twice', gzipSync(tarOf({ a: 2 ** 21 }))],
    ['Truncated', tarOf({ 'a.json': 2000 }).subarray(0, 1024)],
  ])('is refused: %s', async (cause, tar) => {
    const file = join(folderOf(), 'package.tgz');
    writeFileSync(file, gzipSync(tar));
    const { code, stderr } = await runCairn(['check', file, ...limits]);
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});
