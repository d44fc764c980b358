import type { Chart } from '../fhir/chart.js';
import { asObjects, asText, type Resource } from '../fhir/json.js';
import { typeAndId } from '../fhir/references.js';

/** The references to `types` in a resource's own elements. */
export function referencesTo(types: string[], resource: Resource): string[] {
  return Object.values(resource)
    .flatMap(asObjects)
    .flatMap(({ reference }) => asText(reference) ?? [])
    .filter((reference) => types.includes(typeReferredTo(reference) ?? ''));
}

export const typeReferredTo = (reference: string) => typeAndId(reference)?.split('/')[0];

/** The references to `types` that lead to nothing in the chart. */
export function unresolved(chart: Chart, types: string[]): string[] {
  if (types.length === 0) return [];
  const resources = chart.types().flatMap((type) => chart.ofType(type));
  const missing = resources.flatMap((from) =>
    referencesTo(types, from).filter((target) => !chart.resolve(target, from)),
  );
  return [...new Set(missing)];
}
