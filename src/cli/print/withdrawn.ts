import { valuesNamed } from '../../authoring/remote.js';
import { asTexts, type JsonObject } from '../../fhir/json.js';
import { indent, printable, printJson } from './terminal.js';

/** The answer to `$rollback` or `$retire`. */
export function printWithdrawn(entries: JsonObject[], asJson = false): void {
  const texts = (name: string) => asTexts(valuesNamed(entries, name));
  const [[service], [from], [to], retired, notes] = [
    texts('service'),
    texts('from'),
    texts('to'),
    texts('retired'),
    texts('note'),
  ];
  if (asJson) return printJson({ service, from, to, retired, notes });
  const lines = [
    ...retired.map((one) => `Retired ${one}.`),
    ...indent(notes),
    ...(to ? [`${service} now serves ${to}.`] : []),
  ];
  console.log(printable(lines.join('\n')));
}
