import { execFile } from 'node:child_process';
import { nodeArguments } from './server.js';

/** Runs the built `cairn` to its end. */
export function runCairn(args, { cwd = undefined, env = {}, input = '', ownCompiler = false } = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(
      process.execPath,
      [...nodeArguments(ownCompiler), ...args],
      { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 },
      (_, stdout, stderr) => resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}

/** Makes an API key in a data folder, or in PostgreSQL, and gives its secret. */
export async function makeKey(store, name, ...roles) {
  const where = [store.startsWith('postgres') ? '--database-url' : '--data', store];
  const { code, stdout, stderr } = await runCairn(['key', 'create', name, '--role', roles.join(), ...where]);
  if (code !== 0) throw new Error(stderr);
  return stdout.trim();
}
