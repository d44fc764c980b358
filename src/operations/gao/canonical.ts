import canonicalize from 'canonicalize';
import { createHash } from 'node:crypto';
import { asObject, isObject, isResource, type Json } from '../../fhir/json.js';
import { unreadable } from '../../fhir/outcome.js';

const loneSurrogates = /\p{Surrogate}/gu;

/**
 * Takes out what converting between JSON and XML, or storing on a server, may change: narrative, comments,
 * version stamps, and whether a lone value is written as a list, which XML does not show.
 */
function essenceOf(json: Json | undefined): Json | undefined {
  if (Array.isArray(json)) {
    const items = json.map((item) => essenceOf(item) ?? null);
    // A null holds the place of a primitive that has only extensions.
    while (items.at(-1) === null) items.pop();
    return items.length > 1 ? items : items[0];
  }
  // RFC 8785 has no form for half a surrogate pair, which XML turns into the replacement character.
  if (typeof json === 'string') return json.replace(loneSurrogates, '\uFFFD');
  if (json === Infinity || json === -Infinity) throw unreadable('A number is too large to be signed.');
  if (!isObject(json)) return json ?? undefined;
  if (Object.keys(json).some((name) => name.search(loneSurrogates) >= 0))
    throw unreadable("An element's name is not valid Unicode.");
  const meta = { ...asObject(json.meta), versionId: undefined, lastUpdated: undefined };
  const signed = { ...json, ...(isResource(json) && { text: undefined, meta }), fhir_comments: undefined };
  const entries = Object.entries<Json | undefined>(signed)
    .map(([name, value]) => [name, essenceOf(value)] as const)
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** RFC 8785 JSON of what is signed. */
export const canonicalForm = (json: Json | undefined) => canonicalize(essenceOf(json) ?? null) ?? '';

export const digestOf = (json: Json | undefined) =>
  createHash('sha256').update(canonicalForm(json)).digest('base64url');
