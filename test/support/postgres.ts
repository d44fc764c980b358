import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';

const debian = '/usr/lib/postgresql';
const bin = [
  ...(process.env.PATH ?? '').split(delimiter),
  ...(existsSync(debian) ? readdirSync(debian).map((version) => join(debian, version, 'bin')) : []),
].find((folder) => ['initdb', 'pg_dump'].every((tool) => existsSync(join(folder, tool))));

/** For `describe.runIf`: whether PostgreSQL's programs are installed. */
export const hasPostgres = bin !== undefined;

export const postgresTool = (name: string, ...args: string[]) => promisify(execFile)(join(bin, name), args);

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export async function query(url: string, text: string, values: unknown[] = []) {
  const client = new pg.Client(url);
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** A PostgreSQL server of our own on loopback, in a temporary folder, so that it can be stopped and crashed. */
export async function startPostgres() {
  if (!hasPostgres) throw new Error('PostgreSQL is not installed: initdb was not found.');
  const folder = mkdtempSync(join(tmpdir(), 'cairn-postgres-'));
  // It refuses to run as root.
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const as = { ...user, cwd: folder };
  const setUp = ['-D', folder, '-U', 'cairn', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
  await promisify(execFile)(join(bin, 'initdb'), setUp, as);

  const port = await freePort();
  const urlOf = (database: string) => `postgres://cairn@127.0.0.1:${port}/${database}`;
  let child: ChildProcess;
  let exited: Promise<unknown>;
  const abandon = () => child.kill('SIGQUIT');
  process.once('exit', abandon);

  async function start() {
    const listening = ['-p', String(port), '-h', '127.0.0.1', '-k', ''];
    child = spawn(join(bin, 'postgres'), ['-D', folder, ...listening], { ...as, stdio: 'ignore' });
    exited = once(child, 'exit');
    while (!(await query(urlOf('postgres'), 'select 1').catch(() => undefined))) {
      if (child.exitCode !== null) throw new Error(`PostgreSQL ended with ${child.exitCode}.`);
      await setTimeout(50);
    }
  }

  /** With no checkpoint, so that the next start has to recover from the log. */
  async function crash() {
    child.kill('SIGQUIT');
    await exited;
  }

  await start();
  return {
    port,
    pid: () => child.pid,
    start,
    crash,
    async newDatabase() {
      const name = `cairn_${randomBytes(4).toString('hex')}`;
      await query(urlOf('postgres'), `create database ${name}`);
      return urlOf(name);
    },
    async remove() {
      process.off('exit', abandon);
      await crash();
      rmSync(folder, { recursive: true });
    },
  };
}
