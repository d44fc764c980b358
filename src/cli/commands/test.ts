import { Command, InvalidArgumentError } from 'commander';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { contentRootOf } from '../../authoring/case-files.js';
import { junitOf } from '../../authoring/reports.js';
import { type Runner } from '../../authoring/run-cases.js';
import { runTests, type TestPlan } from '../../authoring/test-run.js';
import { onEveryChange } from '../../authoring/watch.js';
import { withBuilder } from '../../authoring/workspace.js';
import { Pool } from '../../engine/pool.js';
import { messageOf } from '../../fhir/outcome.js';
import { caseFile } from '../../operations/release/cases/call.js';
import { printable, printJson, warn } from '../print/terminal.js';
import { printTests } from '../print/tests.js';
import { addSettings, contentSettings, evaluationSettings, readSettings } from '../settings/settings.js';

interface Options {
  coverage?: boolean;
  minCoverage?: number;
  degrade?: boolean;
  junit?: string;
  watch?: boolean;
  json?: boolean;
}

function percentage(text: string): number {
  const value = Number(/^\d+(\.\d+)?(?=%?$)/.exec(text)?.[0]);
  if (value <= 100) return value;
  throw new InvalidArgumentError('Expected a number from 0 to 100.');
}

export default addSettings(new Command('test'), [...contentSettings, ...evaluationSettings])
  .description("run modules' cases, with no server")
  .argument('<path...>', 'a folder with modules and their cases, or one file of cases')
  .option('--coverage', 'list the branches of the CQL that no case takes')
  .option('--min-coverage <percent>', 'also fail if fewer of the branches are taken', percentage)
  .option('--degrade', "also make each case's data worse, and fail if an action turns into silence")
  .option('--junit <file>', "also write the results as JUnit's XML")
  .option('--watch', 'run again whenever a file changes')
  .option('--json', 'print the results as JSON')
  .addHelpText(
    'after',
    `
Exits with 0 if all passed, 1 if not or if there are no cases, and 2 if the input cannot be used.

Examples:
  cairn test my-rule --watch
  cairn test my-rule --degrade
  cairn test my-rule --min-coverage 95 --junit results.xml`,
  )
  .action(async (paths: string[], options: Options, command: Command) => {
    const { coverage = false, minCoverage, degrade, junit, watch } = options;
    const settings = readSettings(command, [...contentSettings, ...evaluationSettings]);
    const plan = { paths, settings, minCoverage };
    const pool = new Pool({ ...settings, workers: 1 }, caseFile);
    try {
      await withBuilder(settings, warn, async (builder) => {
        const run = () =>
          testOnce(plan, { builder, pool, degrade, withBranches: coverage || minCoverage !== undefined }, options);
        if (!watch) return run();
        const watched = [...(await Promise.all(paths.map(contentRootOf))), ...settings.content];
        const isInput = (file: string) => junit === undefined || resolve(file) !== resolve(junit);
        await onEveryChange(watched, isInput, async () => {
          await run().catch((error: unknown) => console.error(`error: ${printable(messageOf(error))}`));
          console.error('Watching for changes. Stop with Ctrl+C.\n');
        });
      });
    } finally {
      await pool.close();
    }
  });

async function testOnce(plan: TestPlan, runner: Runner, { junit, json }: Options): Promise<void> {
  const report = await runTests(plan, runner);
  if (json) printJson(report);
  else console.log(printTests(report));
  process.exitCode = report.ok ? 0 : 1;
  if (junit === undefined) return;
  // A reader of the XML alone must not see a pass where the run failed.
  const ofRun = report.shortfalls.map((name) => ({
    file: 'cairn test',
    name,
    result: 'error' as const,
    differences: [],
    messages: [name],
    ms: 0,
  }));
  await mkdir(dirname(junit), { recursive: true });
  await writeFile(junit, junitOf([...report.cases, ...ofRun]));
}
