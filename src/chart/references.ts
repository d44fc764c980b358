import { typeAndId, type Chart } from '../fhir/chart.js';
import { asObjects, asText, type Resource } from '../fhir/json.js';
import { shapesOf } from '../fhir/model/shapes.js';

/** A Medication or a Practitioner belongs to no patient, so it is found by following references and not by a search. */
export function isOnlyReferredTo(type: string): boolean {
  if (type === 'Patient') return false;
  const [shape] = shapesOf('resource', type, 'R4');
  return !['subject', 'patient', 'beneficiary', 'for'].some((name) => shape?.fields.has(name));
}

/** The references to `types` in a resource's own elements. */
export function referencesTo(types: string[], resource: Resource): string[] {
  return Object.values(resource)
    .flatMap(asObjects)
    .flatMap(({ reference }) => asText(reference) ?? [])
    .filter((reference) => types.includes(typeAndId(reference)?.split('/')[0] ?? ''));
}

/** The references to `types` that lead to nothing in the chart. */
export function unresolved(chart: Chart, types: string[]): string[] {
  if (types.length === 0) return [];
  const resources = chart.types().flatMap((type) => chart.ofType(type));
  const references = new Set(resources.flatMap((resource) => referencesTo(types, resource)));
  return [...references].filter((reference) => !chart.resolve(reference));
}
