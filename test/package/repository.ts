import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderOf } from '../support/server.js';
import { run } from './shell.js';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

/** A new repository of the checkout's files, committed or not. Building in it leaves the checkout's `dist` alone. */
export async function copyOfCheckout(): Promise<string> {
  const copy = folderOf();
  const listed = await run(checkout, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(copy, file));
  }
  const settings = ['user.name=Test', 'user.email=test@example.org', 'commit.gpgSign=false'];
  await run(copy, ['git', 'init', '--quiet']);
  await run(copy, ['git', 'add', '--all']);
  await run(copy, ['git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '-m', 'Copy']);
  return copy;
}
