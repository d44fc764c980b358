import { Command } from 'commander';
import { scaffold } from '../../authoring/scaffold.js';
import { indent, printJson } from '../print/terminal.js';

export default new Command('init')
  .description('start a module: a folder with its library, a value set and cases that pass')
  .argument('<name>', 'the folder to write, whose name becomes the id of the module')
  .option('--json', 'print the files written as JSON')
  .addHelpText('after', '\nNever overwrites a file.\n\nExample:\n  cairn init hba1c-reminder')
  .action(async (folder: string, { json }: { json?: boolean }) => {
    const files = await scaffold(folder);
    const quoted = /^[\w./-]+$/.test(folder) ? folder : `"${folder}"`;
    if (json) printJson({ files });
    else console.log(['Wrote:', ...indent(files), `Next: cairn test ${quoted}`].join('\n'));
  });
