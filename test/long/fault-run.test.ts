import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { hasPostgres } from '../support/postgres.js';

const script = fileURLToPath(new URL('../../bench/fault-run.ts', import.meta.url));

test.runIf(hasPostgres)('the fault run, in short, loses nothing', { timeout: 300_000 }, async () => {
  const args = ['--import', 'tsx', script, '--kills', '2', '--overload-seconds', '2'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  const [sqlite, postgres, overload] = stdout.match(/{.*}/g).map((counts) => JSON.parse(counts));
  expect([sqlite, postgres, overload]).toMatchObject([
    { kills: 2, lost: 0, wrong: 0 },
    { kills: 2, outages: 1, lost: 0, wrong: 0 },
    { failed: 0 },
  ]);
  for (const count of [sqlite.acknowledged, postgres.acknowledged, postgres.refused, overload.served])
    expect(count).toBeGreaterThan(0);
});
