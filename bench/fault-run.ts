// The fault run of docs/storage.md. It starts its own servers on loopback. Run `npm run build` first.
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { startPostgres } from '../test/support/postgres.js';
import { runCrashes } from './faults/crashes.js';
import { runOverload } from './faults/overload.js';
import { temporaryFolder } from './server.js';

const { values: options } = parseArgs({
  options: {
    kills: { type: 'string', default: '20' },
    'overload-seconds': { type: 'string', default: '20' },
  },
});

function bounded(name: keyof typeof options, most: number): number {
  const value = Number(options[name]);
  if (!Number.isInteger(value) || value < 0 || value > most) throw new Error(`--${name} must be from 0 to ${most}.`);
  return value;
}

const [kills, seconds] = [bounded('kills', 200), bounded('overload-seconds', 300)];

function report(name: string, counts: object, faults: number) {
  console.log(`${name}: ${JSON.stringify(counts)}`);
  if (faults > 0) process.exitCode = 1;
}

if (kills > 0) {
  const onSqlite = await runCrashes({ args: ['--data', temporaryFolder()], nodes: 1, kills });
  report('One node on SQLite', onSqlite, onSqlite.lost + onSqlite.wrong);

  const postgres = await startPostgres();
  try {
    const cause = async () => {
      await postgres.crash();
      await setTimeout(500);
      await postgres.start();
    };
    const args = ['--database-url', await postgres.newDatabase()];
    const counts = await runCrashes({ args, nodes: 2, kills, outage: { every: Math.min(kills, 4), cause } });
    report('Two nodes on PostgreSQL', counts, counts.lost + counts.wrong);
  } finally {
    await postgres.remove();
  }
}
if (seconds > 0) {
  const counts = await runOverload(seconds);
  report('Twice the capacity', counts, counts.failed);
}
