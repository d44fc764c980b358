import { Command } from 'commander';
import { callOperation } from '../../authoring/remote.js';
import { printWithdrawn } from '../print/withdrawn.js';
import { addRemoteOptions, destinationOf, unlessRefused, type RemoteOptions } from '../remote.js';

export default addRemoteOptions(new Command('retire'))
  .description('retire a version of a service, or a library or value set')
  .argument('<name>', "a service's id or URL, with @version if several are active; or any resource as Type/id")
  .option('--all', 'every active version of the service, so that it gives no more advice')
  .addHelpText(
    'after',
    `
Exits with 0 if it was done, 1 if the server refused, and 2 if the server cannot be used.

Examples:
  cairn retire hba1c-reminder@0.1.0
  cairn retire hba1c-reminder --all
  cairn retire ValueSet/diabetes-2`,
  )
  .action((given: string, options: RemoteOptions & { all?: boolean }) => {
    const [, name = given, version] = /^(.+)[@|]([^@|/]+)$/.exec(given) ?? [];
    return unlessRefused(options, async () => {
      const answer = await callOperation(destinationOf(options), '$retire', { name, version, all: options.all });
      printWithdrawn(answer, options.json);
    });
  });
