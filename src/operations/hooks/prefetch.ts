import { notReceived } from '../../chart/completeness.js';
import type { Asked } from '../../chart/searches.js';
import { faultOfEntry, type Source } from '../../chart/supplied-data.js';
import { isObject, isResource, type Json, type JsonObject } from '../../fhir/json.js';
import { unreadable } from '../../fhir/outcome.js';
import { patientToken, type Templates } from './templates.js';

/**
 * Data counts for what it is, under any key. A key of ours adds only which search was made, where the data does not say:
 * null is that search with no result, and an OperationOutcome is that search failed.
 */
export function sourcesOfPrefetch(prefetch: JsonObject, templates: Templates, patientId: string | undefined): Source[] {
  const askedUnder = (key: string): Asked | undefined => {
    const template = templates.get(key);
    if (!template || patientId === undefined) return undefined;
    const [url = '', whole] = [template.url, template.whole].map((text) => text?.replace(patientToken, patientId));
    return { url, whole, isExtra: template.isExtra, by: 'client' };
  };
  const sent = Object.entries(prefetch)
    .map(([key, value]): Source => ({ ...unwrapped(value, `prefetch.${key}`), asked: askedUnder(key) }))
    .filter(({ asked, json }) => !asked?.isExtra || (json && json.resourceType !== 'OperationOutcome'));

  // The other keys of a search that has several.
  const begun = new Set(sent.flatMap(({ asked }) => (asked?.isExtra ? [] : (asked?.whole ?? []))));
  // One part can have several keys, where a service has had several versions.
  const partOf = (key: string) => `${templates.get(key)?.url} ${templates.get(key)?.whole}`;
  const unsent = new Map([...templates.keys()].map((key) => [partOf(key), key]));
  for (const key of Object.keys(prefetch)) unsent.delete(partOf(key));
  const missing = [...unsent.values()]
    .map((key) => ({ path: `prefetch.${key}`, asked: askedUnder(key), failure: `a part of it was ${notReceived}` }))
    .filter(({ asked }) => !asked?.isExtra && begun.has(asked?.whole ?? ''));
  return [...sent, ...missing];
}

/** Clients from before 1.0 wrap each value as an entry of a batch response. */
function unwrapped(value: Json | undefined, path: string): Source {
  if (value === null) return { path };
  if (isResource(value)) return { path, json: value };
  if (!isObject(value) || !(isResource(value.resource) || isObject(value.response)))
    throw unreadable('Expected a FHIR resource or null.', path);
  const failure = faultOfEntry(value);
  return failure === undefined && isResource(value.resource) ? { path, json: value.resource } : { path, failure };
}
