#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { messageOf } from '../fhir/outcome.js';
import { version } from '../version.js';

// fhirpath reads a time with no offset in the process's zone, and no result may depend on the host's.
process.env.TZ = 'UTC';

/** In the order of the help. Loading them all takes a second or two, so only those that are needed are. */
const commands = new Map<string, () => Promise<{ default: Command }>>([
  ['serve', () => import('./commands/serve.js')],
  ['evaluate', () => import('./commands/evaluate.js')],
  ['init', () => import('./commands/init.js')],
  ['check', () => import('./commands/check.js')],
  ['test', () => import('./commands/test.js')],
  ['push', () => import('./commands/push.js')],
  ['shadow', () => import('./commands/shadow.js')],
  ['rollback', () => import('./commands/rollback.js')],
  ['retire', () => import('./commands/retire.js')],
  ['value-set', () => import('./commands/value-set.js')],
  ['replay', () => import('./commands/replay.js')],
  ['backtest', () => import('./commands/backtest.js')],
  ['verify', () => import('./commands/verify.js')],
  ['key', () => import('./commands/key.js')],
  ['rotate-key', () => import('./commands/rotate-key.js')],
  ['backup', () => import('./commands/backup.js')],
  ['move-to-postgres', () => import('./commands/move-to-postgres.js')],
]);

/** The help, and the suggestions for a misspelt command, need them all. */
function neededBy([first = '', second = '']: string[]) {
  if (['--version', '-V'].includes(first)) return [];
  const named = commands.get(first === 'help' ? second : first);
  return named ? [named] : [...commands.values()];
}

const cairn = new Command('cairn')
  .description('Clinical decision support: CQL over FHIR.')
  .version(version)
  .exitOverride();
for (const load of neededBy(process.argv.slice(2))) cairn.addCommand((await load()).default.exitOverride());

try {
  await cairn.parseAsync();
} catch (error) {
  // Commander has printed its own errors, and throws for --help too.
  if (!(error instanceof CommanderError)) console.error(`error: ${messageOf(error)}`);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
