import { Command, Option } from 'commander';
import { ask, callOperation, Refused, type Destination } from '../../authoring/remote.js';
import { moduleTypes } from '../../knowledge/artifact.js';
import { printShadow } from '../print/shadow.js';
import { addRemoteOptions, destinationOf, unlessRefused, type RemoteOptions } from '../remote.js';

interface Options extends RemoteOptions {
  stop?: boolean;
  report?: boolean;
}

export default addRemoteOptions(new Command('shadow'))
  .description('run a draft, unseen, on the calls that a server answers, and report how it differs')
  .argument('<module>', "the draft's id on the server, or that of its service if it has one draft")
  .addOption(new Option('--report', 'only report; do not start it').conflicts('stop'))
  .option('--stop', 'stop it; what it has found stays')
  .addHelpText(
    'after',
    `
Run it again for the counts so far. Exits with 0 after a report, 1 if the server refused, and 2 if it cannot be used.

Example:
  cairn push my-rule && cairn shadow my-rule-1.1.0`,
  )
  .action((name: string, options: Options) =>
    unlessRefused(options, async () => {
      const server = destinationOf(options);
      const path = `${await typeOf(server, name)}/${encodeURIComponent(name.replace(/^\w+\//, ''))}`;
      const answer = options.report
        ? await callOperation(server, `${path}/$shadow-report`)
        : await callOperation(server, `${path}/$shadow`, { stop: options.stop ?? false });
      printShadow(answer, options.json);
    }),
  );

async function typeOf(server: Destination, name: string): Promise<string> {
  const named = moduleTypes.find((type) => name.startsWith(`${type}/`));
  if (named) return named;
  for (const type of moduleTypes) {
    const path = `${type}?_summary=count&_id=${encodeURIComponent(name)}`;
    const { total } = await ask(server, { path, what: 'the request', isAnswer: (body) => body.type === 'searchset' });
    if (total !== 0) return type;
  }
  throw new Refused(`The server has no module "${name}". Upload it with "cairn push".`);
}
