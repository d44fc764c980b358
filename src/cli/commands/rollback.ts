import { Command } from 'commander';
import { callOperation } from '../../authoring/remote.js';
import { printWithdrawn } from '../print/withdrawn.js';
import { addRemoteOptions, destinationOf, unlessRefused, type RemoteOptions } from '../remote.js';

export default addRemoteOptions(new Command('rollback'))
  .description('return a service to the version that was live before, on every node')
  .argument('<service>', 'its id, as /cds-services lists it, or its URL')
  .addHelpText(
    'after',
    `
Exits with 0 if it was done, 1 if the server refused, and 2 if the server cannot be used.

Example:
  cairn rollback hba1c-reminder --server https://cds.example.org`,
  )
  .action((service: string, options: RemoteOptions) =>
    unlessRefused(options, async () =>
      printWithdrawn(await callOperation(destinationOf(options), '$rollback', { service }), options.json),
    ),
  );
