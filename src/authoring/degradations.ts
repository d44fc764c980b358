import { DateTime } from 'luxon';
import { systemsByOid } from '../fhir/model/code-systems.js';
import { rewriteReferences } from '../fhir/contained.js';
import { asList, asObjects, asText, isObject, type Json, type JsonObject, type Resource } from '../fhir/json.js';
import { typeAndId, type Located } from '../fhir/references.js';
import { statusRulesOf } from '../fhir/model/statuses.js';

export interface Surroundings {
  now: string;
  /** The name that the module's value sets give a code. */
  displayOf(coding: JsonObject): string | undefined;
}

/** One way in which real data is worse than a case's. */
export interface Degradation {
  name: string;
  /** It loses nothing, so the answer should not change at all. */
  isLossless?: boolean;
  /** It is a matter of clocks, which a case's own exact clock would rule out. */
  needsOurClock?: boolean;
  /** The resource as changed, and then any that come with it. */
  apply(resource: Resource, surroundings: Surroundings): Located[];
}

/** These say what state a resource is in, and are changed only as statuses. */
const ofState = ['meta', 'extension', 'category', 'clinicalStatus', 'verificationStatus'];

function withConcepts<T extends Json | undefined>(
  json: T,
  change: (concept: JsonObject, codings: JsonObject[]) => JsonObject,
): T {
  if (Array.isArray(json)) return json.map((item) => withConcepts(item, change)) as T;
  if (!isObject(json)) return json;
  if (Array.isArray(json.coding)) return change(json, asObjects(json.coding)) as T;
  const entries = Object.entries(json).map(([name, value]) => [
    name,
    ofState.includes(name) ? value : withConcepts(value, change),
  ]);
  return Object.fromEntries(entries) as T;
}

const ofConcepts =
  (
    change: (concept: JsonObject, codings: JsonObject[], surroundings: Surroundings) => JsonObject,
  ): Degradation['apply'] =>
  (resource, surroundings) => [
    { resource: withConcepts(resource, (concept, codings) => change(concept, codings, surroundings)) },
  ];

const changed =
  (change: (resource: Resource, surroundings: Surroundings) => JsonObject | undefined): Degradation['apply'] =>
  (resource, surroundings) => [{ resource: { ...resource, ...change(resource, surroundings) } }];

const oidsBySystem = new Map([...systemsByOid].map(([oid, url]) => [url, oid]));
const base = 'https://ehr.example.org/fhir';
const uuid = 'urn:uuid:00000000-0000-4000-8000-000000000000';

/** Gives a drug by reference. Without a `place`, its Medication is not sent. */
const byReference =
  (reference: string, place?: 'contained' | { fullUrl?: string }): Degradation['apply'] =>
  (resource) => {
    const { medicationCodeableConcept: code, ...rest } = resource;
    if (code === undefined) return [{ resource }];
    const drug = { resourceType: 'Medication', id: 'degraded', code };
    const referring = { ...rest, medicationReference: { reference } };
    if (place === 'contained')
      return [{ resource: { ...referring, contained: [...asList(resource.contained), drug] } }];
    return [{ resource: referring }, ...(place ? [{ ...place, resource: drug }] : [])];
  };

const ofReferences =
  (form: (relative: string) => string): Degradation['apply'] =>
  (resource) => [{ resource: rewriteReferences(resource, (old) => (typeAndId(old) === old ? form(old) : undefined)) }];

/** Taking "refuted" or "resolved" from a condition would make it another case, not a worse telling of this one. */
const isDenial = (status: Json | undefined) =>
  isObject(status) && !asObjects(status.coding).some(({ code }) => code === 'active' || code === 'confirmed');

const withStatus = (value: (element: string) => Json | undefined) =>
  changed((resource) => {
    const elements = [...statusRulesOf(resource.resourceType).keys()].filter(
      (name) => resource[name] !== undefined && !isDenial(resource[name]),
    );
    return Object.fromEntries(elements.map((name) => [name, value(name)]));
  });

const whatElementOf = (resource: Resource) =>
  ['code', 'medicationCodeableConcept', 'vaccineCode'].find((name) => resource[name] !== undefined);

/** When each type was written down. */
const recordedIn = new Map([
  ['AllergyIntolerance', 'recordedDate'],
  ['Condition', 'recordedDate'],
  ['MedicationRequest', 'authoredOn'],
  ['MedicationStatement', 'dateAsserted'],
  ['ServiceRequest', 'authoredOn'],
]);

/** Only dates that are absent or within the last day are moved: an old one may be the point of the case. */
const ahead = (later: (now: DateTime) => string | null) =>
  changed((resource, { now }) => {
    const clock = DateTime.fromISO(now, { setZone: true });
    const isFresh = (name: string) => {
      const age = clock.toMillis() - Date.parse(asText(resource[name]) ?? '');
      return age >= 0 && age <= 86_400_000;
    };
    const recorded = recordedIn.get(resource.resourceType);
    const names = [recorded ?? [], 'effectiveDateTime', 'performedDateTime']
      .flat()
      .filter((name) => isFresh(name) || (name === recorded && resource[name] === undefined));
    return Object.fromEntries(names.map((name) => [name, later(clock)]));
  });

export const ofResources: Degradation[] = [
  {
    name: 'a system as its OID',
    isLossless: true,
    apply: ofConcepts((concept, codings) => ({
      ...concept,
      coding: codings.map((coding) => ({
        ...coding,
        system: oidsBySystem.get(asText(coding.system) ?? '') ?? coding.system,
      })),
    })),
  },
  {
    name: 'a local coding put first',
    isLossless: true,
    apply: ofConcepts((concept, codings) => ({
      ...concept,
      coding: [{ system: `${base}/local`, code: 'L1' }, ...codings],
    })),
  },
  {
    name: 'code without display',
    apply: ofConcepts((_, codings) => ({ coding: codings.map(({ display: _, ...coding }) => coding) })),
  },
  {
    name: 'text without code',
    apply: ofConcepts((concept, codings, surroundings) => {
      const text =
        concept.text ?? codings.map((coding) => coding.display ?? surroundings.displayOf(coding)).find(Boolean);
      return text === undefined ? concept : { text };
    }),
  },
  ...(
    [
      ['a relative', byReference('Medication/degraded', {})],
      ['a versioned', byReference('Medication/degraded/_history/2', {})],
      ['an absolute', byReference(`${base}/Medication/degraded`, { fullUrl: `${base}/Medication/degraded` })],
      ['a urn:uuid', byReference(uuid, { fullUrl: uuid })],
      ['a contained', byReference('#degraded', 'contained')],
    ] as const
  ).map(([form, apply]) => ({ name: `the drug by ${form} reference`, isLossless: true, apply })),
  { name: 'the drug by a reference that leads nowhere', apply: byReference('Medication/degraded') },
  { name: 'versioned references', isLossless: true, apply: ofReferences((old) => `${old}/_history/2`) },
  { name: 'absolute references', isLossless: true, apply: ofReferences((old) => `${base}/${old}`) },
  { name: 'no status', apply: withStatus(() => undefined) },
  {
    name: 'an unknown status',
    apply: withStatus((name) => (/^(clinical|verification)/.test(name) ? { text: 'Other' } : 'unknown')),
  },
  {
    name: 'dates a minute ahead',
    isLossless: true,
    needsOurClock: true,
    apply: ahead((now) => now.plus({ minutes: 1 }).toISO()),
  },
  {
    name: 'dated tomorrow',
    isLossless: true,
    needsOurClock: true,
    apply: ahead((now) => now.plus({ days: 1 }).toISODate()),
  },
  {
    name: 'its code masked',
    apply: changed((resource) => {
      const name = whatElementOf(resource);
      const coding = [{ system: 'http://terminology.hl7.org/CodeSystem/data-absent-reason', code: 'masked' }];
      return name === undefined ? undefined : { [name]: { coding } };
    }),
  },
  {
    name: 'cut down and marked SUBSETTED',
    apply: changed((resource) => {
      const name = whatElementOf(resource);
      return name === undefined ? undefined : { [name]: undefined, meta: labelled('tag', 'SUBSETTED') };
    }),
  },
];

const labelled = (where: string, code: string) => ({
  [where]: [{ system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code }],
});

const outcome = (severity: string, code: string) => [
  { resource: { resourceType: 'OperationOutcome', issue: [{ severity, code }] } },
];

/** What comes in place of a type's data, by the name of the change: each a Bundle that holds none of it. */
export function failedSearches(type: string): [name: string, bundle: Resource][] {
  const self = { relation: 'self', url: `${base}/${type}` };
  const variants: Record<string, JsonObject> = {
    'a failed search': { entry: outcome('error', 'timeout') },
    'a partial search': { link: [self, { relation: 'next', url: `${self.url}?page=2` }] },
    'a redacted search': { meta: labelled('security', 'REDACTED') },
    'results withheld': { entry: outcome('warning', 'suppressed') },
    'a narrowed search': { link: [{ ...self, url: `${self.url}?encounter=1` }] },
  };
  return Object.entries(variants).map(([name, rest]) => [
    name,
    { resourceType: 'Bundle', type: 'searchset', link: [self], ...rest },
  ]);
}
