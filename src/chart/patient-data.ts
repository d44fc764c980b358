import { isDeepStrictEqual } from 'node:util';
import { Chart, type ChartEntry } from '../fhir/chart.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { asObject, asObjects, asText, isResource, type Resource } from '../fhir/json.js';
import { lift, liftedTypes } from '../fhir/lift/lift.js';
import type { Argument } from '../fhir/parameters.js';
import { findSubject, type Subject } from './subject.js';
import type { SuppliedData } from './supplied-data.js';

/** What a protocol may know of its data, beyond what the data says. */
export interface EventData extends SuppliedData {
  /** An incidental resource, such as a draft order, came with the event and not from a search of the chart. */
  entries: (ChartEntry & { incidental?: boolean })[];
  /** What the logic reads without declaring it. Set where Cairn gathers the data, and so answers for all of it. */
  undeclared?: Requirement[];
}

/** A request's data, ready for the logic. */
export interface PatientData {
  subject: Subject;
  /** As it was sent. */
  sent: Chart;
  /** As the logic sees it. The same object as `sent` when nothing had to be lifted. */
  chart: Chart;
  /** What a resource passed as an argument became: an order of several items becomes several requests. */
  seenAs(resource: Resource): Resource[];
  /** In either chart. The order being judged says nothing of what else the patient has been ordered. */
  incidental: ReadonlySet<Resource>;
  undeclared?: Requirement[];
}

export const isOrder = (type: string) => liftedTypes(type).some((lifted) => liftedTypes('Order').includes(lifted));

/** An order's contained findings and reasons are part of the chart too. */
function withContained(resource: Resource): ChartEntry[] {
  const contained = isOrder(resource.resourceType) ? asObjects(resource.contained).filter(isResource) : [];
  const findings = contained.filter(({ resourceType }) => resourceType !== 'Patient');
  return [resource, ...findings].map((member) => ({ resource: member }));
}

const partsOfOrders = (resources: Resource[]) =>
  resources
    .filter(({ resourceType }) => isOrder(resourceType))
    .flatMap(withContained)
    .map(({ resource }) => resource);

/** `toR4` is false for logic written against an older model, which gets its data unchanged. */
export function assemblePatientData(
  data: EventData,
  given: Argument[],
  patient: string | undefined,
  toR4: boolean,
): PatientData {
  const passed = given.flatMap((argument) => {
    return argument.kind === 'resource' ? [argument.json] : [];
  });
  const entries = [...passed.map((resource) => ({ resource })), ...data.entries];
  const subject = findSubject(entries, passed, patient);
  const supplied = withoutRepeats(data.entries, passed);
  const sent = new Chart([...passed.flatMap(withContained), ...supplied], subject);
  const incidental = new Set([
    ...data.entries.filter((entry) => entry.incidental).map(({ resource }) => resource),
    ...partsOfOrders(passed),
  ]);
  const known = { subject, sent, incidental, undeclared: data.undeclared };
  if (!toR4) return { ...known, chart: sent, seenAs: (resource) => [resource] };

  const resolve = (reference: string) => sent.resolve(reference);
  const lifted = new Map(passed.map((resource) => [resource, lift(resource, resolve)]));
  const details = detailsOfOrders(sent);
  let changed = [...lifted].some(([resource, [first]]) => first !== resource);
  const liftedEntries = [...lifted.values()].flat().flatMap(withContained);
  for (const [resource, forms] of lifted) {
    if (incidental.has(resource)) for (const part of [...forms, ...partsOfOrders(forms)]) incidental.add(part);
  }
  for (const entry of supplied) {
    // A detail that stands beside its Order is already part of the request that the Order became.
    if (details.has(entry.resource)) continue;
    const resources = lift(entry.resource, resolve);
    if (resources[0] === entry.resource) liftedEntries.push(entry);
    else {
      changed = true;
      if (incidental.has(entry.resource)) for (const resource of resources) incidental.add(resource);
      liftedEntries.push(...resources.map((resource) => ({ resource, fullUrl: entry.fullUrl })));
    }
  }
  const liftedPatient = subject.patient && (lifted.get(subject.patient) ?? lift(subject.patient, resolve))[0];
  const chart = changed ? new Chart(withoutRepeats(liftedEntries), { ...subject, patient: liftedPatient }) : sent;
  return { ...known, chart, seenAs: (resource) => lifted.get(resource) ?? lift(resource, resolve) };
}

function detailsOfOrders(chart: Chart): Set<Resource | undefined> {
  const details = chart.ofType('Order').flatMap(({ detail }) => asObjects(detail));
  return new Set(details.map(({ reference }) => chart.resolve(asText(reference) ?? '')));
}

const updated = (resource: Resource) => Date.parse(asText(asObject(resource.meta)?.lastUpdated) ?? '');

/**
 * Overlapping searches send a resource twice, and it must count once. Of two versions the later is kept;
 * two that differ with no way to tell which is later are both kept. A copy of an argument gives way to the argument.
 */
function withoutRepeats(entries: ChartEntry[], passed: Resource[] = []): ChartEntry[] {
  const kept: ChartEntry[] = [];
  const positionsByType = new Map<string, Map<string, number>>();
  for (const entry of entries) {
    const { resource } = entry;
    const { id, resourceType } = resource;
    let positions = positionsByType.get(resourceType);
    if (!positions) positionsByType.set(resourceType, (positions = new Map<string, number>()));
    const position = id === undefined ? undefined : positions.get(id);
    const earlier = position === undefined ? undefined : kept[position]?.resource;
    if (id !== undefined && passed.some((argument) => argument.id === id && argument.resourceType === resourceType)) {
      // A Patient's fullUrl has been noted already, and other arguments are referred to by type and id.
      continue;
    }
    if (position !== undefined && earlier) {
      if (updated(resource) > updated(earlier)) kept[position] = entry;
      if (updated(resource) - updated(earlier) || isDeepStrictEqual(earlier, resource)) continue;
    }
    if (id !== undefined) positions.set(id, kept.length);
    kept.push(entry);
  }
  return kept;
}
