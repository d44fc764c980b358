import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll } from 'vitest';

export const cairn = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Node's arguments for the built `cairn`. It shares the run's warm compiler, if there is one, unless told otherwise. */
export const nodeArguments = (ownCompiler: boolean) =>
  ownCompiler || !process.env.WARM_COMPILER
    ? [cairn]
    : ['--import', new URL('./use-warm-compiler.js', import.meta.url).href, cairn];

const folders = [];
const running = new Set<ChildProcess>();
afterAll(() => {
  for (const child of running) child.kill('SIGKILL');
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder holding `files`: text and bytes as they are, anything else as JSON. */
export function folderOf(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'cairn-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isRaw(content) ? content : JSON.stringify(content));
  }
  return folder;
}

export const bearer = (token) => (token === undefined ? {} : { authorization: `Bearer ${token}` });

const isRaw = (body) => typeof body === 'string' || body instanceof Uint8Array;

/** Runs the built `cairn serve` on a free loopback port, as a user would. Requests carry `key`, if there is one. */
export async function startServer({
  data = folderOf(),
  args = [],
  env = {},
  key = undefined,
  ownCompiler = false,
} = {}) {
  const child = spawn(
    process.execPath,
    [...nodeArguments(ownCompiler), 'serve', '--port', '0', '--data', data, ...args],
    {
      // Each worker takes half a second to start, and a server that lives for one test has work for one.
      env: { ...process.env, CAIRN_WORKERS: '1', ...env },
    },
  );
  running.add(child);
  const exited = once(child, 'close').finally(() => running.delete(child));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));

  /** Resolves with the match once the server has printed it. */
  const printed = async (pattern) => {
    while (!pattern.test(output)) {
      if (child.exitCode !== null) throw new Error(`The server ended:\n${output}`);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    return pattern.exec(output);
  };
  const [, url] = await printed(/listening on (\S+)/);

  /** A path with no leading slash is under /fhir. */
  const request = async (method, path, body?, headers = {}) => {
    const response = await fetch(new URL(path, `${url}/fhir/`), {
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/fhir+json' }), ...bearer(key), ...headers },
      body: body === undefined || isRaw(body) ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const json = text && response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, body: json };
  };
  const stored = (response) => {
    if (response.status > 201) throw new Error(`The upload got ${response.status}: ${response.text}`);
    return response;
  };
  const putCql = (id, cql) => request('PUT', `Library/${id}`, cql, { 'content-type': 'text/cql' });

  return {
    url,
    data,
    pid: child.pid,
    signIn: (secret) => void (key = secret),
    printed,
    request,
    putCql,
    output: () => output,
    get: (path, headers?) => request('GET', path, undefined, headers),
    post: (path, body?, headers?) => request('POST', path, body, headers),
    put: (resource, headers?) => request('PUT', `${resource.resourceType}/${resource.id}`, resource, headers),
    /** For setting a test up: these throw if the server refuses. */
    store: async (resource) => stored(await request('PUT', `${resource.resourceType}/${resource.id}`, resource)),
    storeCql: async (id, cql) => stored(await putCql(id, cql)),
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

/** One server for the tests of a file, with two workers. */
export function sharedServer(options = () => ({})) {
  const server = {} as Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    const { env, ...rest } = await options();
    Object.assign(server, await startServer({ ...rest, env: { CAIRN_WORKERS: '2', ...env } }));
  });
  afterAll(() => server.stop?.());
  return server;
}
