import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../test/support/postgres.js';

export interface Answer {
  status: number;
  text: string;
}

export interface Server {
  pid: number;
  /** Rejects if no whole answer comes. */
  send(method: string, path: string, body?: Buffer | string, headers?: Record<string, string>): Promise<Answer>;
  /** Rejects unless the answer is 200. */
  post(path: string, body: Buffer | string): Promise<string>;
  residentMegabytes(): number;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export const cairn = beside('../dist/cli/main.js');

export const residentMegabytes = (pid: number) => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / 1024;

/** A folder that lasts as long as this process. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'cairn-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `cairn serve`, as built. */
export const launchCairn = (...args: string[]) => launch([cairn, 'serve', ...args], '/health/ready');

/** With a database of its own. */
export const serveCairn = (content: string[]) =>
  launchCairn('--data', temporaryFolder(), ...content.flatMap((path) => ['--content', path]));

export const serveEcho = () => launch([beside('echo.js')], '/');

async function launch(command: string[], readyPath: string): Promise<Server> {
  const port = await freePort();
  // To a file, so that reading the log is no work for the client.
  const log = join(tmpdir(), `cairn-bench-${process.pid}-${port}.log`);
  const descriptor = openSync(log, 'w');
  const child = spawn(process.execPath, [...command, '--port', String(port)], {
    stdio: ['ignore', 'ignore', descriptor],
  });
  closeSync(descriptor);
  const exited = once(child, 'exit');
  const end = () => (child.kill(), rmSync(log));
  process.once('exit', end);

  const agent = new Agent({ keepAlive: true, maxFreeSockets: Infinity });
  const send: Server['send'] = async (method, path, body, more) => {
    const headers = { 'content-type': 'application/fhir+json', ...more };
    const sent = request({ host: '127.0.0.1', port, method, path, headers, agent });
    return new Promise((resolve, reject) => {
      sent.on('error', reject).end(body);
      sent.on('response', (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => resolve({ status: response.statusCode, text: Buffer.concat(chunks).toString() }));
      });
    });
  };

  while ((await send('GET', readyPath).catch(() => undefined))?.status !== 200) {
    if (child.exitCode !== null) throw new Error(`The server stopped:\n${readFileSync(log, 'utf8').slice(-2000)}`);
    await setTimeout(25);
  }
  return {
    pid: child.pid,
    send,
    async post(path, body) {
      const { status, text } = await send('POST', path, body);
      if (status !== 200) throw new Error(`${path} answered ${status}: ${text.slice(0, 1000)}`);
      return text;
    },
    residentMegabytes: () => residentMegabytes(child.pid),
    async stop(signal = 'SIGTERM') {
      process.off('exit', end);
      child.kill(signal);
      await exited;
      agent.destroy();
      rmSync(log);
    },
  };
}
