import type { Dialect } from './dialect.js';
import { isResource, type Json, type JsonObject, type Resource } from './json.js';
import { deepestNesting } from './model/shapes.js';
import { parseNarrowed } from './narrow-json.js';
import { errorIssue, FhirError, messageOf, unreadable } from './outcome.js';
import { decodeText } from './text.js';
import { readXml } from './xml/read.js';
import { writeXml } from './xml/write.js';

export type Format = 'json' | 'xml';

/** A resource as it arrived, not yet read. */
export interface Payload {
  bytes: Uint8Array;
  format: Format;
  charset?: string;
  dialect?: Dialect;
  limits?: ReadLimits;
}

export interface ReadLimits {
  maxNesting: number;
  maxResources: number;
}

/** How a caller wants to be answered. */
export interface Representation {
  format: Format;
  dialect?: Dialect;
  pretty?: boolean;
}

/** For text that came with no media type. */
export const formatOf = (text: string): Format => (/^\s*</.test(text) ? 'xml' : 'json');

export function parseJson(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch (error) {
    if (text.trim() === '') throw unreadable('Expected JSON, but the text is empty.');
    if (text.trimStart().startsWith('```'))
      throw unreadable('Expected JSON, but it is in a Markdown fence. Take the ``` lines out.');
    const cause = messageOf(error).replace(/ in JSON at position (\d+).*/, (_, offset: string) => {
      const lines = text.slice(0, Number(offset)).split('\n');
      return ` at line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}`;
    });
    throw unreadable(`The JSON is not well formed: ${cause}.`);
  }
}

export function readJson(bytes: Uint8Array, charset?: string): Json {
  const isUtf8 = charset === undefined || /^utf-?8$/i.test(charset);
  return (isUtf8 ? parseNarrowed(bytes) : undefined) ?? parseJson(decodeText(bytes, charset));
}

/** For a call or a patient's data. An unknown element or a malformed value is kept, in XML as it is in JSON. */
export const readData = (payload: Payload) => readResource(payload, true);

export function readResource({ bytes, format, charset, dialect, limits }: Payload, lenient = false): Resource {
  const json = format === 'xml' ? readXml(decodeText(bytes, charset), dialect, lenient) : readJson(bytes, charset);
  if (!isResource(json)) throw unreadable('The JSON is not a FHIR resource: it has no "resourceType".');
  checkExtent(json, limits);
  return json;
}

export function writeResource(resource: Resource, { format, dialect, pretty }: Representation): string {
  return format === 'xml' ? writeXml(resource, dialect) : JSON.stringify(resource, undefined, pretty ? 2 : undefined);
}

const outermostLimits = { maxNesting: deepestNesting, maxResources: Infinity };

/** Call before walking outside data recursively: JSON.parse accepts depths that overflow the stack of any walker. */
export function checkExtent(root: Json, { maxNesting, maxResources }: ReadLimits = outermostLimits): void {
  let resources = 0;
  const walk = (value: Json[] | JsonObject, depth: number) => {
    if (depth > maxNesting) throw unreadable(`It is nested more than ${maxNesting} levels deep (--max-nesting).`);
    if (Array.isArray(value)) {
      for (const item of value) if (typeof item === 'object' && item !== null) walk(item, depth + 1);
      return;
    }
    for (const name in value) {
      const child = value[name];
      if (typeof child === 'object' && child !== null) walk(child, depth + 1);
      else if (name === 'resourceType') resources += 1;
    }
  };
  if (typeof root === 'object' && root !== null) walk(root, 1);
  if (resources <= maxResources) return;
  const message = `It holds ${resources} resources, which is over the limit of ${maxResources} (--max-resources).`;
  throw new FhirError('too-large', [errorIssue('too-costly', message)]);
}
