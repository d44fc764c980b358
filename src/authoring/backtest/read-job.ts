import { basename } from 'node:path';
import { cutLabelOf } from '../../chart/labels.js';
import { causeInOutcome } from '../../chart/outcomes.js';
import { linkOf } from '../../chart/searches.js';
import { faultOfEntry } from '../../chart/supplied-data.js';
import type { Job } from '../../engine/job.js';
import { checkExtent, formatOf, parseJson } from '../../fhir/format.js';
import { settleIds } from '../../fhir/ids.js';
import { asList, asText, isObject, isResource, type Json, type Resource } from '../../fhir/json.js';
import { isResourceType } from '../../fhir/model/fit.js';
import { messageOf } from '../../fhir/outcome.js';
import type { Located } from '../../fhir/references.js';
import { decodeText } from '../../fhir/text.js';
import { readXml } from '../../fhir/xml/read.js';
import { fileEntries, type Filing } from './filing.js';
import type { Piece } from './pieces.js';
import type { Problem } from './report.js';

export interface Reading extends Filing {
  resources: number;
  problems: Problem[];
  /** The links of the pages of searches. */
  pages: { file: string; line: number | null; self: string | null; next: string | null }[];
  /** The file, if it is not FHIR. */
  passedOver?: string;
}

/** It starts no stopwatch: it runs no logic, and a large Bundle takes as long as it takes. */
const readJob: Job<Piece, Reading> = ({ input }) => Promise.resolve({ kind: 'done', output: readPiece(input) });
export default readJob;

function readPiece({ file, bytes, lines }: Piece): Reading {
  const reading: Reading = { owned: [], shared: [], patients: [], resources: 0, problems: [], pages: [] };
  if (!lines) readDocument(bytes, { file }, reading);
  else {
    const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    for (let start = 0, line = lines.first; start < all.length; line++) {
      const end = all.indexOf(lines.separator, start) + 1 || all.length;
      readDocument(all.subarray(start, end), { file, line }, reading);
      start = end;
    }
  }
  return reading;
}

type Place = Omit<Problem, 'message'>;

/** An export's log and manifest, and JSON of other tools. What may be FHIR that has lost its type is not among them. */
function isNotFhir(json: Json, { file, line }: Place): boolean {
  if (isResource(json)) return false;
  if (Array.isArray(json)) return line === undefined && json.every((item) => isNotFhir(item, { file }));
  if (!isObject(json)) return false;
  if (/^(log|manifest)\b/i.test(basename(file)) || 'eventId' in json || 'transactionTime' in json) return true;
  return line === undefined && !['entry', 'resource', 'subject', 'patient', 'birthDate'].some((name) => name in json);
}

function readDocument(bytes: Uint8Array, place: Place, reading: Reading): void {
  const { file, line } = place;
  try {
    const text = decodeText(bytes);
    if (line !== undefined && text.trim() === '') return;
    const json = line === undefined && formatOf(text) === 'xml' ? readXml(text, undefined, true) : parseJson(text);
    if (isNotFhir(json, place)) return void (reading.passedOver = file);
    checkExtent(json);
    const entries = Array.isArray(json)
      ? json.flatMap((item, index) => entriesIn(item, `[${index}]`, place, reading))
      : entriesIn(json, '', place, reading);
    fileEntries(entries, line === undefined ? file : `${file}:${line}`, reading);
    reading.resources += entries.length;
  } catch (error) {
    const message = messageOf(error);
    // A parser counts lines within the text that it was given.
    if (line !== undefined) reading.problems.push({ file, line, message: message.replace(/ line \d+, (?=col)/, ' ') });
    else reading.problems.push({ file, line: Number(/\bline (\d+)/i.exec(message)?.[1]) || undefined, message });
  }
}

/** A call is refused for one bad entry. Here that entry is reported, and the others are read. */
function entriesIn(json: Json, path: string, place: Place, reading: Reading, fullUrl?: string): Located[] {
  const report = (message: string) => {
    reading.problems.push({ ...place, message: path === '' ? message : `${path}: ${message}` });
    return [];
  };
  if (!isResource(json)) return report('It is not a FHIR resource: it has no "resourceType".');
  const type = json.resourceType;
  if (!isResourceType(type)) return report(`"${type.slice(0, 80)}" is not a FHIR resource type.`);
  if (type === 'Bundle') return entriesOfBundle(json, path || type, place, reading);
  if (type === 'OperationOutcome') {
    const cause = causeInOutcome(json, []);
    return cause === undefined ? [] : report(`Data may be missing: ${cause}.`);
  }
  try {
    settleIds(json, () => type);
    return [{ resource: json, fullUrl }];
  } catch (error) {
    return report(messageOf(error));
  }
}

function entriesOfBundle(bundle: Resource, path: string, place: Place, reading: Reading): Located[] {
  const report = (at: string, cause: string) =>
    reading.problems.push({ ...place, message: `${at}: Data may be missing: ${cause}.` });
  const [label, self = null, next = null] = [cutLabelOf(bundle), linkOf(bundle, 'self'), linkOf(bundle, 'next')];
  if (label !== undefined) report(path, `it is marked as ${label}`);
  if (self ?? next) reading.pages.push({ file: place.file, line: place.line ?? null, self, next });
  const stray = Object.keys(bundle).find((name) => name !== 'entry' && /^entr/i.test(name));
  if (stray !== undefined) report(path, `it has the unknown element "${stray}"`);

  return asList(bundle.entry).flatMap((entry, index) => {
    const at = `${path}.entry[${index}]`;
    const fault = isObject(entry) ? faultOfEntry(entry) : 'an entry holds no resource';
    if (fault !== undefined) report(at, fault);
    if (!isObject(entry) || entry.resource === undefined) return [];
    return entriesIn(entry.resource, `${at}.resource`, place, reading, asText(entry.fullUrl));
  });
}
