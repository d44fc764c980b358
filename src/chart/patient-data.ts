import { Chart, type ChartEntry } from '../fhir/chart.js';
import { asObjects, asText, isResource, type Resource } from '../fhir/json.js';
import { lift, liftedTypes } from '../fhir/lift/lift.js';
import type { Argument } from '../fhir/parameters.js';
import { Clocks } from './clocks.js';
import { distinctEntries, givesWayTo, withoutArguments, withoutRepeats } from './repeats.js';
import { findSubject, type Subject } from './subject.js';
import type { SuppliedData } from './supplied-data.js';

/** A request's data, ready for the logic. */
export interface PatientData extends Pick<SuppliedData, 'searches' | 'absentTypes' | 'gathered'> {
  subject: Subject;
  /** As it was sent. */
  sent: Chart;
  /** As the logic sees it. The same object as `sent` when nothing had to be lifted. */
  chart: Chart;
  /** What a resource passed as an argument became: an order of several items becomes several requests. */
  seenAs(resource: Resource): Resource[];
  /** The arguments, as the logic sees them. */
  passed: Resource[];
  /** The resource as it was sent, for one that had to be lifted. */
  liftedFrom(resource: Resource): Resource | undefined;
  isR4: boolean;
  /** Absent where the caller set the clock, which is then exact. */
  clocks?: Clocks;
  /** In either chart. The order being judged says nothing of what else the patient has been ordered. */
  incidental: ReadonlySet<Resource>;
}

/** What a request says of its patient and their data. */
export interface PatientInputs {
  data: SuppliedData;
  parameters: Argument[];
  /** A reference to the patient. */
  patient?: string;
  now: string;
  /** The clock is Cairn's own, so those of other systems may be ahead of it. */
  clockIsOurs?: boolean;
  /** The logic is a library, called by itself. What is passed to it is not part of the chart. */
  isBareLibrary?: boolean;
}

export const isOrder = (type: string) => liftedTypes(type).some((lifted) => liftedTypes('Order').includes(lifted));

/** An order's contained findings and reasons are part of the chart too. */
function withContained(resource: Resource, isApart = false): ChartEntry[] {
  const contained = isOrder(resource.resourceType) ? asObjects(resource.contained).filter(isResource) : [];
  const findings = contained.filter(({ resourceType }) => resourceType !== 'Patient');
  return [isApart ? { resource, isApart } : { resource }, ...findings.map((member) => ({ resource: member }))];
}

const partsOfOrders = (resources: Resource[]) =>
  resources
    .filter(({ resourceType }) => isOrder(resourceType))
    .flatMap((order) => withContained(order))
    .map(({ resource }) => resource);

/** The name under which published guides take the drafts, and count on not finding them among past orders too. */
const draftsByConvention = 'ContextPrescriptions';

/** The arguments that retrieves do not find. One that a library's caller also sends as data is in the chart. */
function passedApart({ parameters, data, isBareLibrary }: PatientInputs): Set<Resource> {
  const isApart = (name: string, resource: Resource) =>
    name === draftsByConvention || (isBareLibrary && !data.entries.some((entry) => givesWayTo(entry, resource)));
  return new Set(
    parameters.flatMap((one) => (one.kind === 'resource' && isApart(one.name, one.json) ? [one.json] : [])),
  );
}

/** The evaluations of one call share its resources, so each is lifted once. */
const liftedForms = new WeakMap<Resource, Resource[]>();

/** `toR4` is false for logic written against an older model, which gets its data unchanged. */
export function assemblePatientData(inputs: PatientInputs, toR4: boolean): PatientData {
  const { data, parameters, patient, now, clockIsOurs } = inputs;
  const passed = parameters.flatMap((argument) => (argument.kind === 'resource' ? [argument.json] : []));
  const subject = findSubject([...passed.map((resource) => ({ resource })), ...data.entries], passed, patient);
  const supplied = withoutArguments(distinctEntries(data), passed);
  const apart = passedApart(inputs);
  let entries = [...passed.flatMap((resource) => withContained(resource, apart.has(resource))), ...supplied];
  const clocks = clockIsOurs ? new Clocks(now, () => entries.map(({ resource }) => resource)) : undefined;
  const incidental = new Set([
    ...data.entries.filter((entry) => entry.incidental).map(({ resource }) => resource),
    ...partsOfOrders(passed),
  ]);
  const ordersOf = () => new Set([...incidental].filter(({ resourceType }) => isOrder(resourceType)));
  const sent = new Chart(entries, subject, clocks?.readTime, ordersOf());
  const sources = new Map<Resource, Resource>();
  const { searches, absentTypes, gathered } = data;
  const known = { subject, sent, incidental, searches, absentTypes, gathered, clocks, isR4: toR4 };
  const liftedFrom = (resource: Resource) => sources.get(resource);
  if (!toR4) return { ...known, chart: sent, passed, liftedFrom, seenAs: (resource) => [resource] };

  const resolve = (reference: string) => sent.resolve(reference);
  const seenAs = (resource: Resource) => {
    const forms = liftedForms.get(resource) ?? lift(resource, resolve);
    if (forms[0] !== resource) liftedForms.set(resource, forms);
    return forms;
  };
  const noteLifted = (resource: Resource) => {
    const forms = seenAs(resource);
    if (forms[0] === resource) return forms;
    for (const form of forms) sources.set(form, resource);
    if (incidental.has(resource)) for (const part of [...forms, ...partsOfOrders(forms)]) incidental.add(part);
    return forms;
  };
  const liftedPassed = passed.flatMap(noteLifted);
  const details = detailsOfOrders(sent);
  const liftedEntries = passed.flatMap((resource) =>
    seenAs(resource).flatMap((form) => withContained(form, apart.has(resource))),
  );
  for (const entry of supplied) {
    // A detail that stands beside its Order is already part of the request that the Order became.
    if (details.has(entry.resource)) continue;
    const forms = noteLifted(entry.resource);
    if (forms[0] === entry.resource) liftedEntries.push(entry);
    else liftedEntries.push(...forms.map((resource) => ({ ...entry, resource })));
  }
  if (sources.size === 0) return { ...known, chart: sent, passed, liftedFrom, seenAs };
  entries = withoutRepeats(liftedEntries);
  const liftedSubject = { ...subject, patient: subject.patient && seenAs(subject.patient)[0] };
  const chart = new Chart(entries, liftedSubject, clocks?.readTime, ordersOf());
  return { ...known, chart, passed: liftedPassed, liftedFrom, seenAs };
}

function detailsOfOrders(chart: Chart): Set<Resource | undefined> {
  const details = chart.ofType('Order').flatMap(({ detail }) => asObjects(detail));
  return new Set(details.map(({ reference }) => chart.resolve(asText(reference) ?? '')));
}
