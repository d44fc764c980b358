import { Command } from 'commander';
import { check } from '../../authoring/check.js';
import { loadWorkspace, requireKnowledge, withBuilder } from '../../authoring/workspace.js';
import { counted, printDiagnostic, printJson, warn } from '../print/terminal.js';
import { addSettings, contentSettings, readSettings } from '../settings/settings.js';

export default addSettings(new Command('check'), contentSettings)
  .description('compile everything, and find what modules, libraries and value sets disagree on')
  .argument('<path...>', 'a folder, file, Bundle or package')
  .option('--json', 'print the findings as JSON')
  .addHelpText(
    'after',
    `
Exits with 0 if there is no error, 1 if there is, and 2 if the input cannot be used.

Examples:
  cairn check my-rule
  cairn check my-rule --content ./shared-libraries --json`,
  )
  .action(async (paths: string[], { json }: { json?: boolean }, command: Command) => {
    const settings = readSettings(command, contentSettings);
    const workspace = await loadWorkspace(paths, settings);
    requireKnowledge(workspace, paths);
    const { diagnostics, compiled } = await withBuilder(settings, warn, async (builder, compiler) => ({
      diagnostics: await check(workspace, builder),
      compiled: compiler.compiled,
    }));

    const checked = workspace.own.length;
    const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
    const warnings = diagnostics.length - errors;
    const summary = `Checked ${counted(checked, 'resource')}: ${counted(errors, 'error')}, ${counted(warnings, 'warning')}.`;
    if (json) printJson({ checked, compiled, errors, warnings, diagnostics });
    else console.log([...diagnostics.map(printDiagnostic), summary].join('\n'));
    process.exitCode = errors > 0 ? 1 : 0;
  });
