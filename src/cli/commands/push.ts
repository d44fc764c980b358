import { Command, Option } from 'commander';
import { diagnosticOfFault } from '../../authoring/places.js';
import { push, PushRefused, type Destination } from '../../authoring/push.js';
import { loadWorkspace, requireKnowledge } from '../../authoring/workspace.js';
import { isLoopback } from '../../http/access/loopback.js';
import { counted, indent, printable, printDiagnostic, printJson } from '../print/terminal.js';
import { addSettings, packageSettings, readSettings } from '../settings/settings.js';

interface Options {
  server: string;
  token?: string;
  activate?: boolean;
  json?: boolean;
}

export default addSettings(new Command('push'), packageSettings)
  .description('upload a folder or a FHIR package to a server, as one transaction')
  .argument('<path...>', 'a folder, file, Bundle or package')
  .addOption(new Option('--server <url>', 'the server').env('CAIRN_SERVER').default('http://127.0.0.1:8080'))
  .addOption(new Option('--token <token>', 'a bearer credential; best set by its variable').env('CAIRN_TOKEN'))
  .option('--activate', 'publish the modules: they, and all that they depend on, can then no longer be changed')
  .option('--json', 'print the result as JSON')
  .addHelpText(
    'after',
    `
Exits with 0 if all was stored, 1 if the server refused, and 2 if the input or the server cannot be used.

Examples:
  cairn push my-rule
  cairn push package.tgz --server https://cds.example.org --activate`,
  )
  .action(async (paths: string[], options: Options, command: Command) => {
    const { activate = false, json } = options;
    const destination = destinationOf(options);
    const workspace = await loadWorkspace(paths, readSettings(command, packageSettings));
    requireKnowledge(workspace, paths);
    if (workspace.faults.length > 0) {
      for (const fault of workspace.faults) console.error(printDiagnostic(diagnosticOfFault(fault)));
      throw new Error('Nothing was sent.');
    }
    try {
      const stored = await push(workspace, destination, activate);
      const lines = stored.flatMap(({ path, status, notes }) => [`${status.padEnd(12)}${path}`, ...indent(notes)]);
      const summary = `${activate ? 'Published' : 'Pushed'} ${counted(stored.length, 'resource')} to ${destination.base}.`;
      if (json) printJson({ server: destination.base, stored });
      else console.log(printable([...lines, summary].join('\n')));
    } catch (error) {
      if (!(error instanceof PushRefused)) throw error;
      if (json) printJson({ server: destination.base, stored: [], error: error.message });
      else console.error(`error: ${printable(error.message)}`);
      process.exitCode = 1;
    }
  });

function destinationOf({ server, token }: Options): Destination {
  const url = URL.canParse(server) ? new URL(server) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new Error('--server: Expected an http or https URL with no user name, such as http://127.0.0.1:8080.');
  // The error that fetch gives for such a header quotes it.
  if (token && /[^!-~]/.test(token.trim())) throw new Error('--token: A credential has no spaces or accents.');
  if (token && url.protocol === 'http:' && !isLoopback(url.hostname.replace(/^\[|\]$/g, '')))
    throw new Error('--server: A credential is sent only over https, or to this machine.');
  return { base: `${url.origin}${url.pathname.replace(/(\/fhir)?\/*$/, '')}/fhir`, token: token?.trim() };
}
