import { unreadable } from '../fhir/outcome.js';
import type { Artifact } from './artifact.js';
import type { Catalog } from './catalog.js';
import { searchParameters, sortValues } from './search.js';

/** Where an artifact stands in an order: its value for each key, null if it has none, and then its id. */
type Place = (string | null)[];

/** A place travels in the next link, so long texts are compared by their beginnings. */
const longestValue = 200;

function keysOf(sort: string[]): { name: string; sign: number }[] {
  return sort.map((key) => {
    const name = key.replace(/^-/, '');
    if (searchParameters.has(name)) return { name, sign: name === key ? 1 : -1 };
    throw unreadable(`_sort cannot take "${key}". Use ${[...searchParameters.keys()].join(', ')}.`);
  });
}

/** With no keys, a cursor is the bare id. */
const cursorOf = (place: Place) =>
  place.length === 1 ? (place[0] ?? '') : Buffer.from(JSON.stringify(place)).toString('base64url');

function placeAt(cursor: string, length: number): Place {
  if (length === 1) return [cursor];
  const isPlace = (json: unknown): json is Place =>
    Array.isArray(json) && json.length === length && json.every((value) => value === null || typeof value === 'string');
  try {
    const json: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    if (isPlace(json)) return json;
  } catch {
    // Refused below, as any other cursor that is not ours.
  }
  throw unreadable('_cursor must come from a next link.');
}

/** The artifacts after a cursor, in the order of `_sort`'s keys and then of id. What lacks a value comes last. */
export function inOrder(
  artifacts: Artifact[],
  catalog: Catalog,
  { sort, after }: { sort: string[]; after?: string },
): { artifact: Artifact; cursor: string }[] {
  const keys = keysOf(sort);
  const placeOf = (artifact: Artifact): Place => [
    // Of several values, the one that would come first counts.
    ...keys.map(
      ({ name, sign }) =>
        sortValues(name, artifact, catalog)
          .sort()
          .at(sign > 0 ? 0 : -1)
          ?.slice(0, longestValue) ?? null,
    ),
    artifact.id,
  ];
  const compare = (one: Place, other: Place) => {
    const at = one.findIndex((value, index) => value !== other[index]);
    if (at < 0) return 0;
    const [a = null, b = null] = [one[at], other[at]];
    if (a === null || b === null) return a === null ? 1 : -1;
    return (a < b ? -1 : 1) * (keys[at]?.sign ?? 1);
  };
  const start = after === undefined ? undefined : placeAt(after, keys.length + 1);
  return artifacts
    .map((artifact) => ({ artifact, place: placeOf(artifact) }))
    .filter(({ place }) => !start || compare(place, start) > 0)
    .sort((one, other) => compare(one.place, other.place))
    .map(({ artifact, place }) => ({ artifact, cursor: cursorOf(place) }));
}
