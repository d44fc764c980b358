import Sqlite from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../src/store/store.js';
import { runCairn } from '../support/cli.js';
import { bundle, fhirHeader, moduleOf, outputsOf, parameters, patient } from '../support/resources.js';
import { folderOf, startServer } from '../support/server.js';

const sample = 'examples/head-ct-for-headache.json';

describe('cairn evaluate', () => {
  test('is readable by default, and with --json prints the GuidanceResponse and nothing else', async () => {
    const readable = await runCairn(['evaluate', 'imaging-appropriateness', sample]);
    expect([readable.code, readable.stdout]).toEqual([
      0,
      expect.stringMatching(/^Status: data-requested[^]*\[warning\][^]*Not checked: Condition/),
    ]);
    const { stdout, stderr } = await runCairn(['evaluate', 'imaging-appropriateness', '-', '--json'], {
      input: readFileSync(sample, 'utf8'),
    });
    expect([JSON.parse(stdout).requestId, stderr]).toEqual(['first-try', '']);
  });

  test('compiles content, takes a Bundle, and explains', async () => {
    const cwd = folderOf({
      'rules/rules.cql': `library Rules ${fhirHeader}\ncontext Patient\ndefine "Is Adult": AgeInYears() >= 18\ndefine Actions: if "Is Adult" then { { title: 'Adult\\u001b[2J' } } else null`,
      'rules/module.json': moduleOf('mine', 'Library/Rules'),
      'chart.json': bundle('collection', [patient]),
    });
    const { stdout } = await runCairn(['evaluate', 'mine', 'chart.json', '--content', 'rules', '--explain'], { cwd });
    expect(stdout).toMatch(
      /^Status: success[^]*Why: Adult[^]*"Is Adult" = true\n +Rules, line 4, [\d.]+ ms\n +\| define "Is Adult"[^]*read Patient\/p1/,
    );
    expect(stdout).not.toContain('\u001b');
  });

  test.each([
    [['imaging-appropriateness', '-'], JSON.stringify(parameters()), 1, 'Status: data-required'],
    [['imaging-appropriateness', '-'], '{', 2, 'not well formed'],
    [['absent', sample], '', 2, 'no module "absent"'],
    [['imaging-appropriateness', sample, '--content', 'absent'], '', 2, 'Cannot read the content at absent'],
  ])('%j does not exit with 0', async (args, input, code, cause) => {
    const result = await runCairn(['evaluate', ...args], { input });
    expect([result.code, result.stdout + result.stderr]).toEqual([code, expect.stringContaining(cause)]);
  });
});

describe('cairn serve', () => {
  test('takes a flag over a variable over the config file', async () => {
    const folder = folderOf({
      'cairn.yaml': 'timeZone: Asia/Tokyo\nport: 1\ncontent: [rules]',
      'rules/zone.cql': 'library Zone define X: timezoneoffset from Now()',
      'rules/zone.json': moduleOf('zone', 'Library/Zone', { parameter: [{ name: 'X', use: 'out', type: 'decimal' }] }),
    });
    const server = await startServer({
      env: { CAIRN_CONFIG: join(folder, 'cairn.yaml'), CAIRN_TIME_ZONE: 'Asia/Kolkata', CAIRN_PORT: '2' },
    });
    onTestFinished(() => server.stop());
    expect(outputsOf((await server.post('DecisionSupportServiceModule/zone/$evaluate')).body)[0].valueDecimal).toBe(
      5.5,
    );
    expect(await server.stop()).toBe(0);
  });

  test.each([
    [['--host', '0.0.0.0'], 'loopback'],
    [['--port', 'eighty'], '--port'],
    [['--time-zone', 'Mars/Olympus'], '--time-zone'],
    [['--config', 'cairn.yaml'], 'prot'],
  ])('refuses %j', async (args, cause) => {
    const { code, stderr } = await runCairn(['serve', ...args], { cwd: folderOf({ 'cairn.yaml': 'prot: 1' }) });
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });

  test('refuses data from a newer release, and leaves it untouched', async () => {
    const data = folderOf();
    await (await openStore({ data })).close();
    new Sqlite(join(data, 'cairn.db'))
      .exec("insert into kysely_migration values ('999-future', '2999-01-01T00:00:00Z')")
      .close();
    const before = readFileSync(join(data, 'cairn.db'));
    const { code, stderr } = await runCairn(['serve', '--port', '0', '--data', data]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('newer release')]);
    expect(readFileSync(join(data, 'cairn.db')).equals(before)).toBe(true);
  });
});
