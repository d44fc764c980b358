import { isDeepStrictEqual } from 'node:util';
import { asObject, asText, type Resource } from '../fhir/json.js';
import { baseOf, labelOf, mayBeOneServer } from '../fhir/references.js';
import type { SuppliedData } from './supplied-data.js';

type Entry = SuppliedData['entries'][number];

const updated = ({ resource }: Entry) => Date.parse(asText(asObject(resource.meta)?.lastUpdated) ?? '');

const whatElements = ['code', 'medicationCodeableConcept', 'medicationReference', 'vaccineCode'];

/** Of two with one id. Where nothing says that they are from one server, they must at least be about the same thing. */
function areVersions(a: Entry, b: Entry): boolean {
  const [first, second] = [baseOf(a.fullUrl), baseOf(b.fullUrl)];
  if (first !== undefined && second !== undefined) return first === second;
  return whatElements.every((name) => isDeepStrictEqual(a.resource[name], b.resource[name]));
}

const areCopies = (a: Entry, b: Entry) =>
  mayBeOneServer(baseOf(a.fullUrl), baseOf(b.fullUrl)) && isDeepStrictEqual(a.resource, b.resource);

const asRepeat = (entry: Entry): Entry[] => (entry.fullUrl === undefined ? [] : [{ ...entry, isRepeat: true }]);

/** Past this many different resources under one id, the rest are kept without being compared. */
const mostCompared = 20;

/**
 * Overlapping searches send a resource twice, and it must count once. Of two versions the later is kept;
 * two that differ with no way to tell which is later are both kept.
 */
export function withoutRepeats(entries: readonly Entry[]): Entry[] {
  const kept: Entry[] = [];
  const positionsByName = new Map<string, number[]>();
  for (const entry of entries) {
    const name = entry.resource.id === undefined || entry.isRepeat ? undefined : labelOf(entry.resource);
    const positions = (name !== undefined && positionsByName.get(name)) || [];
    const position = positions.find((at) => {
      const earlier = kept[at] as Entry;
      return (
        areCopies(earlier, entry) || (Math.abs(updated(entry) - updated(earlier)) > 0 && areVersions(earlier, entry))
      );
    });
    if (position === undefined) {
      if (name !== undefined && positions.length < mostCompared) positionsByName.set(name, [...positions, kept.length]);
      kept.push(entry);
      continue;
    }
    const earlier = kept[position] as Entry;
    const [later, other] = updated(entry) > updated(earlier) ? [entry, earlier] : [earlier, entry];
    kept[position] = later;
    if (other.fullUrl !== later.fullUrl) kept.push(...asRepeat(other));
  }
  return kept;
}

/**
 * Worked out once for all the evaluations of a call, and kept on its data.
 * A WeakMap would carry the whole chart through the next minor collection.
 */
export function distinctEntries(data: SuppliedData): Entry[] {
  if (data.distinct?.of !== data.entries) data.distinct = { of: data.entries, entries: withoutRepeats(data.entries) };
  return data.distinct.entries;
}

/** The chart's copy of an argument, such as the order as it was before this change, gives way to the argument. */
export function givesWayTo(entry: Entry, resource: Resource): boolean {
  if (resource === entry.resource) return true;
  if (resource.id === undefined || labelOf(resource) !== labelOf(entry.resource)) return false;
  // Two drafts are two orders, whatever their ids.
  return entry.incidental ? areCopies({ resource }, entry) : areVersions({ resource }, entry);
}

export function withoutArguments(entries: Entry[], passed: Resource[]): Entry[] {
  if (passed.length === 0) return entries;
  const ids = new Set(passed.map(({ id }) => id));
  return entries.flatMap((entry) => {
    if (!ids.has(entry.resource.id)) return entry;
    const argument = passed.find((resource) => givesWayTo(entry, resource));
    return argument ? asRepeat({ ...entry, resource: argument }) : entry;
  });
}
