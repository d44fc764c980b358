import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { inFolder } from '../authoring/terminal.js';

const cairn = inFolder(fileURLToPath(new URL('../..', import.meta.url)));

/**
 * Where the shipped modules still break the law, by change and type: they know results, procedures and some conditions
 * only by their codes. docs/modules.md says so. Lower a count when a rule is mended; none may rise.
 */
const known = {
  'text without code: Observation': 26,
  'text without code: Procedure': 4,
  'text without code: Condition': 3,
  'text without code: DiagnosticReport': 2,
  'text without code: ImagingStudy': 1,
  'code without display: ServiceRequest': 1,
};

test(
  'worse data silences the shipped modules only where that is known, and never makes them louder',
  { timeout: 600_000 },
  async () => {
    const { cases } = JSON.parse((await cairn('test', 'modules', 'libraries', '--degrade', '--json')).stdout);
    const degraded = cases.flatMap((one) => one.degraded ?? []);
    expect(degraded.reduce((sum, { tried }) => sum + tried, 0)).toBeGreaterThan(5000);
    const counts = {};
    for (const { result, change, of } of degraded.flatMap(({ lapses }) => lapses)) {
      const kind = `${result === 'silent' ? '' : 'needless: '}${change}: ${/^\w+/.exec(of)[0]}`;
      counts[kind] = (counts[kind] ?? 0) + 1;
    }
    expect(counts).toEqual(known);
  },
);
