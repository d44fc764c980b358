import type { Doubt } from '../fhir/doubt.js';
import { asObject, asText, type Resource } from '../fhir/json.js';
import { warningIssue, type Issue } from '../fhir/outcome.js';
import { labelOf, typeAndId } from '../fhir/references.js';
import { flawOfStatus, flawsOf, type Flaw } from './flaws.js';
import { cutLabelOf } from './labels.js';
import type { PatientData } from './patient-data.js';
import { linksOf } from './subject.js';

/** What the logic did on one run. */
export interface Reading {
  /** The types that it looked for. */
  types: ReadonlySet<string>;
  /** Whether it names a URL, as logic that heeds a modifier extension must. */
  mentions(url: string): boolean;
}

/** The evaluations of one call share its resources. */
const known = [new WeakMap<Resource, Flaw[]>(), new WeakMap<Resource, Flaw[]>()] as const;

function allFlawsOf(resource: Resource, isR4: boolean): Flaw[] {
  const cache = known[isR4 ? 0 : 1];
  let flaws = cache.get(resource);
  if (!flaws) cache.set(resource, (flaws = flawsOf(resource, isR4)));
  return flaws;
}

const isNamed = (key: string, element: string) =>
  key === element || (key.startsWith(element) && /[A-Z]/.test(key.charAt(element.length)));

const lacks = (resource: Resource, element: string) => !Object.keys(resource).some((key) => isNamed(key, element));

/** `isUsed` is false for a resource that a retrieve only looked into and passed over. */
function flawsRead(resource: Resource, elements: readonly string[], isUsed: boolean, data: PatientData): Flaw[] {
  const { isR4, clocks } = data;
  const flaws = (isUsed ? allFlawsOf(resource, isR4) : flawsOf(resource, isR4, elements)).filter(
    ({ element, isHarmless }) => (element === undefined || isHarmless ? isUsed : elements.includes(element)),
  );
  // An older resource with no status is given one when it is lifted.
  const sent = data.liftedFrom(resource);
  const stated =
    sent && sent.status === undefined && !data.incidental.has(resource) && /Request$/.test(resource.resourceType);
  for (const element of isR4 ? elements : []) {
    const flaw = flawOfStatus(
      stated && sent.resourceType !== 'Order' ? { ...resource, status: undefined } : resource,
      element,
    );
    if (flaw) flaws.push(flaw);
  }
  for (const element of data.chart.orders.has(resource) ? ['code', 'medication'] : []) {
    if (elements.includes(element) && lacks(resource, element)) flaws.push({ says: 'does not say what is ordered' });
  }
  const label = cutLabelOf(resource);
  const isWhollyUsed = isUsed && resource.resourceType !== 'Patient';
  if (label !== undefined && (isWhollyUsed || elements.some((element) => lacks(resource, element))))
    flaws.push({ says: `is marked as ${label}, so a part of it is missing`, remedy: 'Send the whole resource.' });
  for (const { element, text } of clocks?.inFuture(resource) ?? []) {
    if (elements.some((name) => isNamed(element, name)))
      flaws.push({ says: `has the ${element} ${text}, which is in the future` });
  }
  return flaws;
}

/**
 * Logic that looks for a drug's Medication by its id cannot find one that is contained, or known by a `urn:uuid`.
 * Logic that does not look for it at all has not checked the order that it judges.
 */
function flawsOfDrug(
  resource: Resource,
  elements: readonly string[],
  { chart }: PatientData,
  reading: Reading,
): Flaw[] {
  const reference = asText(asObject(resource.medicationReference)?.reference);
  const isSought = reading.types.has('Medication');
  if (reference === undefined || !(isSought || (chart.orders.has(resource) && elements.includes('medication'))))
    return [];
  // The logic sees a versioned or an absolute reference in its plain form.
  const spellings = [reference, typeAndId(reference) ?? reference];
  if (spellings.some((one) => chart.followed.has(one) || chart.missed.has(one))) return [];
  const isPassedOver = reference.startsWith('#')
    ? !elements.includes('contained')
    : !isSought || (reference.startsWith('urn:') && !reading.mentions('urn:uuid:'));
  const remedy = 'The logic should use FHIRHelpers.resolve.';
  return isPassedOver ? [{ says: `gives its drug as ${reference}, which the logic did not follow`, remedy }] : [];
}

/** A name that a clinician knows it by, beside the one that an integrator can look up. */
function nameOf(resource: Resource): string {
  const concept = asObject(resource.code ?? resource.medicationCodeableConcept ?? resource.medicationReference);
  const [coding] = Array.isArray(concept?.coding) ? concept.coding : [];
  const words = asText(concept?.text ?? concept?.display ?? asObject(coding)?.display)?.slice(0, 80);
  return words === undefined ? labelOf(resource) : `${labelOf(resource)} (${words})`;
}

function doubtsOfLinks({ subject: { patient } }: PatientData, { types }: Reading): Doubt[] {
  if (!patient || [...types].every((type) => type === 'Patient')) return [];
  // The record that replaces another has taken over its data.
  const elsewhere = linksOf(patient).filter(({ type }) => type !== 'replaces');
  return elsewhere.map(({ type, other = 'another record' }) => ({
    about: 'content',
    resource: labelOf(patient),
    why: `${labelOf(patient)} ${type === 'replaced-by' ? 'was replaced by' : 'is linked to'} ${other}, whose data was not searched.`,
    remedy: 'Call about the record that holds all of the data.',
  }));
}

/** What is not understood in the resources that the logic read. Call it once the logic has run. */
export function doubtsOfChart(data: PatientData, reading: Reading) {
  const { chart, passed } = data;
  const used = new Set([...chart.consulted().map(({ resource }) => resource), ...passed]);
  const doubts = doubtsOfLinks(data, reading);
  const warnings: Issue[] = [];
  /** The resources that the doubts are about, which a record must keep. */
  const doubted: Resource[] = [];
  const judge = (resource: Resource, isUsed: boolean) => {
    const elements = chart.elementsRead.get(resource) ?? [];
    const flaws = flawsRead(resource, elements, isUsed, data);
    if (isUsed) flaws.push(...flawsOfDrug(resource, elements, data, reading));
    for (const { says, remedy, isHarmless, modifier } of flaws) {
      if (modifier !== undefined && reading.mentions(modifier)) continue;
      const why = `${nameOf(resource)} ${says}.`;
      if (isHarmless) warnings.push(warningIssue('structure', `${why} It was passed over.`));
      else {
        doubts.push({ about: 'content', resource: labelOf(resource), why, remedy });
        doubted.push(resource);
      }
    }
  };
  for (const resource of used) judge(resource, true);
  for (const resource of chart.elementsRead.keys()) if (!used.has(resource)) judge(resource, false);
  for (const { message } of chart.warnings) doubts.push({ about: 'content', why: message });
  chart.noteConsulted(doubted);
  return { doubts, warnings };
}
