import { Presets, SingleBar } from 'cli-progress';
import { Command, InvalidArgumentError } from 'commander';
import { Engine } from '../../engine/engine.js';
import { assembleProgram } from '../../knowledge/program.js';
import { impactFile, impactOf } from '../../operations/review/impact-call.js';
import { readFilter } from '../../records/query.js';
import { requireStore } from '../../store/store.js';
import { findModule } from '../find-module.js';
import { printImpact } from '../print/impact.js';
import { addSettings, contentSettings, evaluationSettings, readSettings, storeSettings } from '../settings/settings.js';
import { commandActor } from '../stored.js';

const settingNames = [
  ...storeSettings,
  ...contentSettings,
  ...evaluationSettings,
  'workers',
  'databaseTimeoutMs',
] as const;

interface Options {
  draft?: string;
  from?: string;
  to?: string;
  limit?: number;
  examples: number;
  json?: boolean;
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

export default addSettings(new Command('replay'), [...settingNames])
  .description("run a module's recorded decisions against a draft of it, and report what would change")
  .argument('<module>', 'the id of the module that made the decisions')
  .option(
    '--draft <module>',
    'the draft, if it has another id (default: the module of the same id, as --content has it)',
  )
  .option('--from <date>', 'only decisions made on or after this date')
  .option('--to <date>', 'only decisions made on or before this date')
  .option('--limit <number>', 'only so many of the newest', wholeNumber)
  .option('--examples <number>', 'how many decisions to name for each kind of change', wholeNumber, 3)
  .option('--json', 'print the report as JSON')
  .addHelpText(
    'after',
    `
No decision is changed or added, and the server may be running. Exits with 0 after a report, and 2 if there can be none.

Example:
  cairn replay my-module --content ./my-draft --data ./cairn-data`,
  )
  .action(
    async (name: string, { draft = name, from, to, limit = Infinity, examples, json }: Options, command: Command) => {
      const settings = readSettings(command, [...settingNames]);
      requireStore(settings);
      const dates = [from && `ge${from}`, to && `le${to}`].flatMap((date): [string, string][] =>
        date ? [['date', date]] : [],
      );
      const filter = readFilter([['module', name], ...dates]);
      const engine = await Engine.open({ ...settings, triesContent: true }, impactFile);
      const bar = new SingleBar(
        { format: '{bar} {value}/{total} decisions, {eta_formatted} left', clearOnComplete: true },
        Presets.shades_classic,
      );
      try {
        for (const problem of engine.knowledge.problems) console.error(`warning: ${problem}`);
        const program = await assembleProgram(
          engine.knowledge.builder,
          engine.catalog,
          findModule(engine.catalog, draft),
        );
        await engine.store.audit.note(commandActor(), [
          { action: '$impact', entity: `GuidanceResponse?module=${name}` },
        ]);
        const onProgress = (done: number, of: number) => (bar.isActive ? bar.update(done) : bar.start(of, done));
        const impact = await impactOf(engine, program, { filter, limit, examples, onProgress }).finally(() =>
          bar.stop(),
        );
        if (impact.total === 0) throw new Error(`No recorded decision of ${name} matches, so nothing was compared.`);
        console.log(json ? JSON.stringify(impact, undefined, 2) : printImpact(impact));
      } finally {
        await engine.close();
      }
    },
  );
