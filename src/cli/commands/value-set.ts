import { Command } from 'commander';
import { readFile, writeFile } from 'node:fs/promises';
import { parse } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { FhirError } from '../../fhir/outcome.js';
import { decodeText } from '../../fhir/text.js';
import { asId, isId } from '../../knowledge/artifact.js';
import { valueSetOfCsv, type CsvValueSet } from '../../terminology/value-set-csv.js';
import { printable } from '../print/terminal.js';

type Options = CsvValueSet & { encoding?: string; output?: string };

export default new Command('value-set')
  .description("turn a spreadsheet's CSV export into a ValueSet, as JSON")
  .argument('<file>', 'with columns headed code, system and display; - for standard input')
  .option('--url <url>', 'the URL by which CQL names the value set')
  .option('--id <id>', "its id (default: the end of --url, or the file's name)")
  .option('--title <text>', 'its title')
  .option('--system <url>', 'the code system of rows that name none')
  .option('--encoding <name>', 'for a file that is not in UTF-8, UTF-16 or Windows-1252')
  .option('-o, --output <file>', 'write to this file, and only if every row is good (default: standard output)')
  .addHelpText(
    'after',
    `
Exits with 2, naming the rows, if the spreadsheet has turned a code into a number or a date.

Example:
  cairn value-set diabetes.csv --url http://example.org/ValueSet/diabetes -o diabetes.json`,
  )
  .action(async (file: string, { encoding, output, ...naming }: Options) => {
    const { id = asId(naming.url?.replace(/.*[/:]/, '') || parse(file).name) } = naming;
    if (!isId(id)) throw new Error('--id: Use up to 64 letters, digits, hyphens and dots.');
    const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file));
    try {
      const json = `${JSON.stringify(valueSetOfCsv(decodeText(bytes, encoding), { ...naming, id }), undefined, 2)}\n`;
      if (output === undefined) process.stdout.write(json);
      else await writeFile(output, json);
    } catch (error) {
      throw error instanceof FhirError ? new Error(printable(`${file}: ${error.message}`)) : error;
    }
  });
