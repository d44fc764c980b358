import type { ChartEntry, ChartSubject } from '../fhir/chart.js';
import { asObject, asObjects, asText, isResource, type Resource } from '../fhir/json.js';
import { unreadable } from '../fhir/outcome.js';
import { labelOf, typeAndId } from '../fhir/references.js';

export interface Subject extends ChartSubject {
  /** How the response refers to the patient. */
  reference?: string;
}

const twoPatients = (a: string, b: string) =>
  unreadable(`The request is about two patients, ${a} and ${b}. Send one patient's data in one call.`);

/** The reference by which a resource names its patient. */
function patientReferenceOf(resource: Resource): string | undefined {
  const reference = asText(asObject(resource.subject ?? resource.patient)?.reference);
  return reference !== undefined && (typeAndId(reference)?.startsWith('Patient/') ?? true) ? reference : undefined;
}

/** The other records of the same person. A link to a RelatedPerson leads to no chart. */
export function linksOf(patient: Resource): { type?: string; other?: string }[] {
  return asObjects(patient.link)
    .map(({ type, other }) => ({ type: asText(type), other: asText(asObject(other)?.reference) }))
    .filter(({ other }) => !typeAndId(other ?? '')?.startsWith('RelatedPerson/'));
}

/** Birth dates may differ in precision. */
function couldBeSame(a: Resource, b: Resource): boolean {
  const [first = '', second = ''] = [asText(a.birthDate), asText(b.birthDate)];
  const sameGender = a.gender === undefined || b.gender === undefined || a.gender === b.gender;
  return sameGender && (first.startsWith(second) || second.startsWith(first));
}

const describe = (patient: Resource) =>
  `${labelOf(patient)} (${asText(patient.gender) ?? 'no gender'}, born ${asText(patient.birthDate) ?? 'unknown'})`;

/**
 * Finds the one patient that a request is about: from its Patient, from one contained in an argument as GAO's orders
 * have it, or from references alone.
 */
export function findSubject(entries: ChartEntry[], passed: Resource[], named: string | undefined): Subject {
  const patients = entries.filter(({ resource }) => resource.resourceType === 'Patient');
  const first =
    patients.find(({ resource }) => named !== undefined && isSamePatient(named, labelOf(resource))) ?? patients[0];
  const linked = linkedTo(first?.resource, patients);
  const isLinked = (reference: string) => linked.some((other) => isSamePatient(other, reference));
  const sent = patients.filter(({ resource }) => !isLinked(labelOf(resource)));
  const contained = passed.flatMap((holder) =>
    asObjects(holder.contained)
      .filter(isResource)
      .filter(({ resourceType }) => resourceType === 'Patient')
      .map((resource) => ({ resource, references: [`#${resource.id}`, `${holder.id}#${resource.id}`] })),
  );
  const patient = (sent[0] ?? contained[0])?.resource;
  for (const [index, { resource }] of [...sent, ...contained].entries()) {
    const isSent = index < sent.length;
    if (patient && ((isSent && resource.id !== patient.id) || !couldBeSame(patient, resource))) {
      throw twoPatients(describe(patient), describe(resource));
    }
  }

  const known = sent.flatMap(({ resource, fullUrl }) => [
    ...(resource.id === undefined ? [] : [labelOf(resource)]),
    ...(fullUrl === undefined ? [] : [fullUrl]),
  ]);
  const claimedBy = (resources: Resource[]) => resources.flatMap((resource) => patientReferenceOf(resource) ?? []);
  const claims = [...(named === undefined ? [] : [named]), ...claimedBy(passed)].filter(
    (claim) => !claim.includes('#'),
  );
  // With nobody named, the data itself must agree on whom it is about.
  const fromData = known.length + claims.length > 0 ? [] : claimedBy(entries.map(({ resource }) => resource));
  const all = [...claims, ...fromData.filter((reference) => !reference.includes('#'))];
  if (known.length === 0) known.push(...all.slice(0, 1));
  const ids = new Set(known.map(idOf));
  const stranger = all.find((claim) => !ids.has(idOf(claim)) && !isLinked(claim));
  if (stranger !== undefined) throw twoPatients(known[0] ?? '', stranger);
  const references = [...known, ...contained.flatMap((held) => held.references)];
  return { patient, reference: known[0], references, linked };
}

/** Either of two records may hold the link between them. */
function linkedTo(patient: Resource | undefined, patients: ChartEntry[]): string[] {
  if (!patient) return [];
  const others = (held: Resource) => linksOf(held).flatMap(({ other }) => other ?? []);
  const isThis = (reference: string) => isSamePatient(reference, labelOf(patient));
  const linking = patients.filter(({ resource }) => others(resource).some(isThis));
  return [...others(patient), ...linking.map(({ resource }) => labelOf(resource))].filter((other) => !isThis(other));
}

/** A reference gives the id as `Patient/id`, at the end of a URL, or as `urn:uuid:id`. */
const idOf = (reference: string) => (typeAndId(reference) ?? reference).replace(/^(Patient\/|urn:uuid:)/, '');

export const isSamePatient = (a: string, b: string) => idOf(a) === idOf(b);
