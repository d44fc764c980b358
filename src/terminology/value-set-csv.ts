import { parse } from 'csv-parse/sync';
import { compact, type Resource } from '../fhir/json.js';
import { errorIssue, FhirError, messageOf, unreadable } from '../fhir/outcome.js';
import { damageOf, systemNamed } from './spreadsheet-codes.js';

export interface CsvValueSet {
  id?: string;
  url?: string;
  version?: string;
  title?: string;
  /** For rows that name no code system. */
  system?: string;
}

/** Headings, in lower case and with nothing but their letters. */
const headings = {
  code: /^(concept)?code$|^(conceptid|codevalue)$/,
  system: /^(code|coding)?system(url|uri|name)?$/,
  display: /^(display(name)?|description|term|name)$/,
};

const mostFaults = 20;

/** `="007"` and `'007` are how people keep a spreadsheet from reading a code as a number. */
const cleanCell = (cell: string) =>
  cell
    .replace(/[\u200B\u200E\u200F\uFEFF]/g, '')
    .trim()
    .replace(/^="(.*)"$|^'(\d.*)$/, '$1$2');

const isHeading = (name: keyof typeof headings) => (cell: string) =>
  headings[name].test(cell.toLowerCase().replace(/[^\p{L}]/gu, ''));

const isHeader = (row: string[]) => row.some(isHeading('code'));

const format = { relax_column_count: true, relax_quotes: true, record_delimiter: ['\r\n', '\n', '\r'] };

function readRows(text: string, delimiter: string, lenient = false): string[][] {
  try {
    const rows = parse(text, { ...format, delimiter, ltrim: true, skip_records_with_error: lenient });
    return rows.map((row) => row.map(cleanCell));
  } catch (error) {
    throw unreadable(`The CSV is not well formed: ${messageOf(error)}.`);
  }
}

/** The delimiter is the one that splits the header into most columns. */
function delimiterOf(text: string): string {
  const width = (delimiter: string) => readRows(text, delimiter, true).find(isHeader)?.length ?? 0;
  return [',', ';', '\t', '|'].reduce((best, next) => (width(next) > width(best) ? next : best));
}

function columnsOf(header: string[], row: number): (number | undefined)[] {
  return (['code', 'system', 'display'] as const).map((name) => {
    const found = header.flatMap((cell, index) => (isHeading(name)(cell) ? [index] : []));
    if (found.length < 2 || name === 'display') return found[0];
    throw unreadable(`${found.length} columns could be the ${name}. Keep one.`, `row ${row}`);
  });
}

/** A draft ValueSet of the codes in a spreadsheet's export. One bad row refuses the file: a short list would mislead. */
export function valueSetOfCsv(text: string, { id, url, version, title, system: fallback }: CsvValueSet): Resource {
  const rows = readRows(text, delimiterOf(text));
  const start = rows.findIndex(isHeader);
  const header = rows[start];
  if (!header) throw unreadable('No row has the heading "code". Head the columns code, system and display.');
  const columns = columnsOf(header, start + 1);
  if (columns[1] === undefined && !fallback)
    throw unreadable('No column is headed "system". Add one, or give the system of all the codes.');

  const bySystem = new Map<string, Map<string, string | undefined>>();
  const repeatsHeader = (row: string[]) => row.length === header.length && row.every((cell, at) => cell === header[at]);
  const issues = rows.flatMap((row, index) => {
    if (index <= start || row.every((cell) => cell === '') || repeatsHeader(row)) return [];
    const fault = (message: string) => errorIssue('value', message, `row ${index + 1}`);
    const [code, named = fallback, display] = columns.map((column) => row[column ?? -1] || undefined);
    if (row.slice(header.length).some(Boolean))
      return fault('It has more cells than the header. Put quotes around a cell that holds the delimiter.');
    if (code === undefined) return fault('It has no code.');
    if (!named) return fault(`"${code}" has no code system.`);
    const system = systemNamed(named);
    if (system === undefined) return fault(`"${named}" is not a code system that Cairn knows by name. Give its URL.`);
    const damage = damageOf(code, system);
    if (damage) return fault(damage);
    const codes = bySystem.get(system) ?? new Map<string, string | undefined>();
    bySystem.set(system, codes.set(code, codes.get(code) ?? display?.replace(/\s+/g, ' ')));
    return [];
  });
  if (issues.length > mostFaults)
    issues.splice(mostFaults, Infinity, errorIssue('value', `${issues.length - mostFaults} more rows are refused.`));
  if (issues.length > 0) throw new FhirError('unreadable', issues);
  if (bySystem.size === 0) throw unreadable('There are no codes under the header.');

  const include = [...bySystem].map(([system, codes]) => ({
    system,
    concept: [...codes].map(([code, display]) => compact({ code, display })),
  }));
  return compact({ resourceType: 'ValueSet', id, url, version, title, status: 'draft', compose: { include } });
}
