import { createHash } from 'node:crypto';
import { isOnlyReferredTo } from '../../fhir/compartment.js';
import { asObjects, asText, isObject, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import { labelOf, typeAndId, type Located } from '../../fhir/references.js';

/** A resource as it waits on disk. */
export interface Filed {
  type: string;
  json: string;
  fullUrl: string | null;
  /** The names of what it refers to that may belong to no patient, one on each line. */
  refers: string;
}

export interface Filing {
  /** `owner` is one of the names of a patient. */
  owned: (Filed & { owner: string })[];
  /** What belongs to no patient, and joins the charts that refer to it. */
  shared: (Filed & { hash: string; names: string[]; isInChart: boolean })[];
  patients: { patient: string; names: string[] }[];
}

const search = /(?:^|\/)([A-Z][A-Za-z]+)\?(.*)$/s;

/** A reference that is a search, as transactions and Synthea's exports have them. */
export const isConditional = (name: string) => search.test(name);

/** Relative, absolute and versioned references to one resource have one name. */
const nameIn = (reference: string) => (isConditional(reference) ? reference : (typeAndId(reference) ?? reference));

const typeIn = (name: string) => /^([A-Z][A-Za-z]+)[/?]/.exec(name)?.[1];

const nameOfIdentifier = (type: string, { system, value }: JsonObject) =>
  typeof value === 'string' ? [`${type}?identifier=${asText(system) ?? ''}|${value}`] : [];

const directNames = ({ resource, fullUrl }: Located) => [
  ...(resource.id === undefined ? [] : [labelOf(resource), `urn:uuid:${resource.id}`]),
  ...(fullUrl === undefined ? [] : [nameIn(fullUrl)]),
];

const namesOf = (entry: Located) => [
  ...directNames(entry),
  ...asObjects(entry.resource.identifier).flatMap((held) => nameOfIdentifier(entry.resource.resourceType, held)),
];

function referencesIn(json: Json | undefined, found = new Set<string>()): Set<string> {
  if (Array.isArray(json)) for (const item of json) referencesIn(item, found);
  else if (isObject(json)) {
    if (typeof json.reference === 'string' && !json.reference.startsWith('#')) found.add(json.reference);
    for (const name in json) if (typeof json[name] === 'object') referencesIn(json[name], found);
  }
  return found;
}

function mayBeShared(name: string): boolean {
  const type = typeIn(name);
  return type === undefined || type === 'Device' || type === 'Group' || isOnlyReferredTo(type);
}

const ownerElements = ['subject', 'patient', 'beneficiary', 'for', 'individual', 'candidate'];

function namedAsOwners(resource: Resource): string[] {
  const actors = resource.resourceType === 'Appointment' ? asObjects(resource.participant) : [];
  return [...ownerElements.map((name) => resource[name]), ...actors.map(({ actor }) => actor)]
    .flatMap(asObjects)
    .flatMap(({ reference, identifier, type = 'Patient' }) => {
      if (typeof reference === 'string') return reference.startsWith('#') ? [] : nameIn(reference);
      return type === 'Patient' && isObject(identifier) ? nameOfIdentifier(type, identifier) : [];
    });
}

/**
 * Says whose chart each resource of one document or line belongs in. A name means first what has it in that document,
 * since unrelated Bundles may use the same ones. `place` stands in for the name of a Patient that has none.
 */
export function fileEntries(entries: Located[], place: string, into: Filing): void {
  const local = new Map(entries.flatMap((entry) => directNames(entry).map((name) => [name, entry] as const)));
  const patientOf = (entry: Located) => directNames(entry)[0] ?? `${place}, Patient ${entries.indexOf(entry) + 1}`;
  const ownersOf = (entry: Located): string[] => {
    if (entry.resource.resourceType === 'Patient') return [patientOf(entry)];
    if (isOnlyReferredTo(entry.resource.resourceType)) return [];
    const named = namedAsOwners(entry.resource).flatMap((name) => {
      const target = local.get(name);
      if (target) return target.resource.resourceType === 'Patient' ? patientOf(target) : [];
      return (typeIn(name) ?? 'Patient') === 'Patient' ? name : [];
    });
    return [...new Set(named)];
  };
  const owners = new Map(entries.map((entry) => [entry, ownersOf(entry)]));
  const everyone = [...new Set([...owners.values()].flat())];
  // All that is in one patient's Bundle is theirs, whether it says so or not.
  const chartsOf = (entry: Located) => (everyone.length === 1 ? everyone : (owners.get(entry) ?? []));
  const isElsewhere = (name: string) => {
    const target = local.get(name);
    return !target || chartsOf(target).length === 0;
  };

  for (const [entry, own] of owners) {
    const { resource, fullUrl = null } = entry;
    const [type, json] = [resource.resourceType, JSON.stringify(resource)];
    const refers = [...referencesIn(resource)].map(nameIn).filter(mayBeShared);
    const charts = chartsOf(entry);
    for (const owner of charts)
      into.owned.push({ owner, type, json, fullUrl, refers: refers.filter(isElsewhere).join('\n') });
    if (type === 'Patient') into.patients.push({ patient: patientOf(entry), names: namesOf(entry) });
    if (own.length > 0) continue;
    const hash = createHash('sha256').update(`${fullUrl} ${json}`).digest('base64');
    const [names, isInChart] = [namesOf(entry), charts.length > 0];
    into.shared.push({ hash, names, isInChart, type, json, fullUrl, refers: refers.join('\n') });
  }
}
