import { Command } from 'commander';
import { casesToPush } from '../../authoring/cases-to-push.js';
import { diagnosticOfFault } from '../../authoring/places.js';
import { push, type Pushed } from '../../authoring/push.js';
import { Refused } from '../../authoring/remote.js';
import { loadWorkspace, requireKnowledge } from '../../authoring/workspace.js';
import { counted, indent, printable, printDiagnostic, printJson } from '../print/terminal.js';
import { addRemoteOptions, destinationOf, unlessRefused, type RemoteOptions } from '../remote.js';
import { addSettings, packageSettings, readSettings } from '../settings/settings.js';

interface Options extends RemoteOptions {
  activate?: boolean;
  force?: boolean;
}

const linesOf = ({ path, status, notes, cases }: Pushed) => [
  `${status.padEnd(12)}${path}${cases === undefined ? '' : `, with ${counted(cases, 'case')}`}`,
  ...indent(notes),
];

export default addRemoteOptions(addSettings(new Command('push'), packageSettings))
  .description('upload a folder with its cases, or a FHIR package, to a server, as one transaction')
  .argument('<path...>', 'a folder, file, Bundle or package')
  .option(
    '--activate',
    "publish the modules, or with none all of it, unless the server's checks find an error or a case fails",
  )
  .option('--force', 'publish in spite of errors and failing cases')
  .addHelpText(
    'after',
    `
What is published, and all that it depends on, can no longer be changed.
Exits with 0 if all was stored, 1 if it was refused, and 2 if the input or the server cannot be used.

Examples:
  cairn push my-rule
  cairn push package.tgz --server https://cds.example.org --activate`,
  )
  .action(async (paths: string[], options: Options, command: Command) => {
    const { activate = false, force, json } = options;
    const destination = destinationOf(options);
    const workspace = await loadWorkspace(paths, readSettings(command, packageSettings));
    requireKnowledge(workspace, paths);
    if (workspace.faults.length > 0) {
      for (const fault of workspace.faults) console.error(printDiagnostic(diagnosticOfFault(fault)));
      throw new Error('Nothing was sent.');
    }
    const { cases, faults } = await casesToPush(workspace, paths);
    const handling = force ? 'lenient' : activate ? 'strict' : 'usual';
    for (const fault of faults)
      console.error(printDiagnostic(handling === 'strict' ? fault : { ...fault, severity: 'warning' }));
    const send = async () => {
      if (handling === 'strict' && faults.length > 0)
        throw new Refused('Some cases cannot be run, so nothing was sent. Mend them, or use --force.');
      const stored = await push(workspace, destination, { activate, handling, cases });
      const summary = `${activate ? 'Published' : 'Pushed'} ${counted(stored.length, 'resource')} to ${destination.base}.`;
      if (json) printJson({ server: destination.base, stored });
      else console.log(printable([...stored.flatMap(linesOf), summary].join('\n')));
    };
    await unlessRefused(options, send, { server: destination.base, stored: [] });
  });
