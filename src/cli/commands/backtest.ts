import { Presets, SingleBar } from 'cli-progress';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FixedOffsetZone } from 'luxon';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { backtest, readFile, type Backtest } from '../../authoring/backtest/backtest.js';
import type { Terms } from '../../authoring/backtest/evaluate-job.js';
import { scopeOf } from '../../authoring/backtest/scope.js';
import { loadWorkspace, withBuilder } from '../../authoring/workspace.js';
import { Pool } from '../../engine/pool.js';
import { describeIssue, messageOf } from '../../fhir/outcome.js';
import { clockAt, spanOfDate } from '../../fhir/time.js';
import { moduleTypes } from '../../knowledge/artifact.js';
import { assembleProgram, type Program } from '../../knowledge/program.js';
import { findingsIn } from '../../operations/release/checks/findings.js';
import { findModule } from '../find-module.js';
import { csvOfBacktest, printBacktest, warningsOf } from '../print/backtest.js';
import { printable, printJson, warn } from '../print/terminal.js';
import { addSettings, contentSettings, evaluationSettings, readSettings, type Settings } from '../settings/settings.js';

const settingNames = [...contentSettings, ...evaluationSettings, 'timeZone', 'absentType'] as const;

interface Options {
  from?: string;
  to?: string;
  now?: string;
  examples: number;
  workers?: number;
  json?: boolean;
  csv?: boolean;
}

const numberFrom = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
};

const inUtc = (text = '') => spanOfDate(text, FixedOffsetZone.utcInstance);

function date(text: string): string {
  if (inUtc(text)) return text;
  throw new InvalidArgumentError('Expected a date such as 2025-06-15, or a time such as 2025-06-15T09:30:00-05:00.');
}

export default addSettings(new Command('backtest'), [...settingNames])
  .description("run a module over past patients' data, and report how often it would have spoken")
  .argument('<module>', "the module's id or URL, or a folder that holds one module")
  .argument('<path...>', 'folders or files of Bundles or of a bulk export: JSON, XML or NDJSON, gzipped or not')
  .option('--from <date>', 'only orders written on or after this date', date)
  .option('--to <date>', 'only orders written on or before this date', date)
  .option('--now <time>', 'for a module that is not on orders: the charts as they stood then (default: now)', date)
  .option('--examples <number>', 'how many examples to give of each thing counted', numberFrom(0, 1000), 3)
  .option('--workers <number>', 'threads that read and evaluate (default: one for each core)', numberFrom(1, 256))
  .option('--json', 'print the report as JSON')
  .addOption(new Option('--csv', 'print the report as CSV').conflicts('json'))
  .addHelpText(
    'after',
    `
A module on orders is run on each past order, against the chart as it stood. Any other is run once for each patient.
Nothing is recorded. Exits with 0 after a report, even if some lines were bad, and 2 if there can be none.

Examples:
  cairn backtest medication-appropriateness ./export --from 2025-01-01
  cairn backtest ./my-rule ./bundles --csv > report.csv`,
  )
  .action(async (name: string, paths: string[], options: Options, command: Command) => {
    const { examples, workers = availableParallelism(), json, csv } = options;
    const settings = readSettings(command, [...settingNames]);
    const program = await programNamed(name, settings);
    const terms = termsOf(program, options, settings);
    const pool = new Pool({ ...settings, workers }, readFile);
    const { onProgress, stop } = progressBar();
    try {
      const report = await backtest({ program, terms, paths, examples, pool, workers, onProgress }).finally(stop);
      for (const warning of warningsOf(report)) warn(warning);
      if (json) printJson(report);
      else if (csv) process.stdout.write(csvOfBacktest(report));
      else console.log(printBacktest(report));
    } catch (error) {
      // The message may quote a file.
      throw new Error(printable(messageOf(error)), { cause: error });
    } finally {
      await pool.close();
    }
  });

/** A folder that holds a module outranks an id. One that holds none, such as a folder of data, does not hide the id. */
async function programNamed(name: string, settings: Settings): Promise<Program> {
  const { catalog, own, faults } = await loadWorkspace(existsSync(name) ? [name] : [], settings);
  for (const { file, message } of faults) warn(`${file}: ${message}`);
  const modules = own.filter(({ type }) => moduleTypes.some((known) => known === type));
  if (modules.length > 1) {
    const ids = modules.map(({ id }) => id).join(', ');
    throw new Error(`${name} holds several modules: ${ids}. Name one, and give the folder with --content.`);
  }
  const artifact = modules[0] ?? findModule(catalog, name);
  return withBuilder(settings, warn, async (builder) => {
    // A mistake in the rule would otherwise read as a rule that seldom fires.
    const findings = await findingsIn(catalog, builder, [artifact], ({ origin }) => origin !== 'shipped');
    for (const finding of findings) warn(`"cairn check" finds, in ${finding.artifact.path}: ${describeIssue(finding)}`);
    return assembleProgram(builder, catalog, artifact);
  });
}

function termsOf(program: Program, { from, to, now }: Options, { timeZone, absentType }: Settings): Terms {
  const scope = scopeOf(program);
  const isOnOrders = scope.orderTypes.length > 0;
  if (isOnOrders && now !== undefined)
    throw new Error(`${scope.module} is on orders, and each has its own clock. Use --from and --to, not --now.`);
  if (!isOnOrders && (from ?? to) !== undefined)
    throw new Error(`${scope.module} is not on orders, so --from and --to choose nothing. Set its clock with --now.`);
  if ((inUtc(from)?.start ?? -Infinity) > (inUtc(to)?.end ?? Infinity)) throw new Error('--from is after --to.');
  const clock = clockAt(now ?? new Date(), timeZone);
  if (clock === undefined) throw new Error(`"${now}" is not a time in ${timeZone}.`);
  return { ...scope, from, to, timeZone, now: clock, isPast: now !== undefined, absentTypes: absentType };
}

function progressBar(): Pick<Backtest, 'onProgress'> & { stop: () => void } {
  const bar = new SingleBar(
    // By default it turns the terminal's line wrapping off, which Ctrl+C would leave so.
    { linewrap: true, format: '{bar} {value}/{total} {unit}, {eta_formatted} left', clearOnComplete: true },
    Presets.shades_classic,
  );
  let shown: string | undefined;
  return {
    stop: () => bar.stop(),
    onProgress(unit, done, of) {
      const scaled = (amount: number) => (unit === 'bytes' ? Math.ceil(amount / 1e6) : amount);
      if (unit === shown) return bar.update(scaled(done));
      shown = unit;
      bar.stop();
      bar.start(scaled(of), scaled(done), { unit: unit === 'bytes' ? 'MB read' : unit });
    },
  };
}
