import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { caseOf, condition, listed, ruleFiles, says } from '../operations/release/rules.js';
import { runCairn } from '../support/cli.js';
import { hasPostgres, startPostgres } from '../support/postgres.js';
import { bundle, patient } from '../support/resources.js';
import { eventually } from '../support/rules.js';
import { folderOf, startServer } from '../support/server.js';

async function startNodes() {
  if (!hasPostgres) return [await startServer()];
  const postgres = await startPostgres();
  onTestFinished(() => postgres.remove());
  const args = ['--database-url', await postgres.newDatabase()];
  return Promise.all([startServer({ args }), startServer({ args })]);
}

test('a rule goes through backtest, shadow, version 2 and rollback while an EHR calls one URL', async () => {
  const nodes = await startNodes();
  const env = { CAIRN_SERVER: nodes[0].url, CAIRN_CACHE: folderOf() };
  const cairn = async (...args) => {
    const { code, stdout, stderr } = await runCairn(args, { env });
    expect(code, stdout + stderr).toBe(0);
    return args.includes('--json') ? JSON.parse(stdout) : stdout;
  };
  const everywhere = (wanted) =>
    eventually(() => Promise.all(nodes.map((node) => says(node, 'rule')))).toEqual(nodes.map(() => [wanted]));

  const first = folderOf(ruleFiles('rule', '1', ['a'], { 'cases/a.json': caseOf('a', ['rule 1']) }));
  const second = folderOf(ruleFiles('rule', '2', ['a', 'b'], { 'cases/b.json': caseOf('b', ['rule 2']) }));
  await cairn('push', first, '--activate');
  await everywhere('rule 1');

  // Each answer is filed under the stage that it ended in, since a stage's command may take effect before it returns.
  let stage = 'trying';
  const answers = { trying: new Set(), publishing: new Set(), 'rolled back': new Set() };
  const calling = nodes.map(async (node) => {
    for (let began = stage; began !== 'over'; began = stage) {
      const answer = JSON.stringify([await says(node, 'rule'), await says(node, 'rule', 'b')].flat());
      answers[began === stage || stage === 'over' ? began : 'publishing'].add(answer);
      await setTimeout(20);
    }
  });

  try {
    const past = Object.fromEntries(
      ['a', 'b', 'c'].map((code) => {
        const subject = { reference: `Patient/${code}` };
        return [
          `${code}.json`,
          bundle('collection', [
            { ...patient, id: code },
            { ...condition(code), subject },
          ]),
        ];
      }),
    );
    expect(await cairn('backtest', 'rule', folderOf(past), '--content', second, '--json')).toMatchObject({
      patients: 3,
      actions: [{ title: 'rule 2', count: 2 }],
    });

    await cairn('push', second);
    await cairn('shadow', 'rule-2');
    await eventually(async () => (await cairn('shadow', 'rule-2', '--json')).counts.lost).toBeGreaterThan(5);
    expect(await cairn('shadow', 'rule-2', '--report')).toMatch(/gained an action\n +rule 2 \(\d+\)[^]*rule 1 \(\d+\)/);

    stage = 'publishing';
    await cairn('push', second, '--activate');
    await everywhere('rule 2');
    expect(await listed(nodes.at(-1), 'rule')).toEqual(['rule']);
    expect(await cairn('rollback', 'rule')).toContain('rule now serves DecisionSupportServiceModule/rule (version 1)');
    await everywhere('rule 1');

    stage = 'rolled back';
    expect(await cairn('shadow', 'rule-2', '--report', '--json')).toMatchObject({
      state: 'ended',
      counts: { failed: 0 },
    });
  } finally {
    stage = 'over';
    await Promise.all(calling);
  }

  expect([[...answers.trying], [...answers['rolled back']]]).toEqual([['["rule 1"]'], ['["rule 1"]']]);
  // Two calls make an answer, and the version may change between them.
  const published = ['["rule 1"]', '["rule 2","rule 2"]', '["rule 1","rule 2"]', '["rule 2"]'];
  expect(published).toEqual(expect.arrayContaining([...answers.publishing]));

  await cairn('retire', 'rule');
  await eventually(() => listed(nodes.at(-1), 'rule')).toEqual([]);
  await Promise.all(nodes.map((node) => node.stop()));
}, 300_000);
