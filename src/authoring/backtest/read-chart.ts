import type { ChartEntry } from '../../fhir/chart.js';
import type { Resource } from '../../fhir/json.js';
import { lift } from '../../fhir/lift/lift.js';
import { FhirError } from '../../fhir/outcome.js';
import { labelOf, References } from '../../fhir/references.js';
import type { ChartRow } from './charts.js';

const compare = (a: string, b: string) => (a < b ? -1 : Number(a > b));

/** In an order of their own, since logic such as `First` would otherwise depend on that of the files. */
export function readChart(rows: ChartRow[]): ChartEntry[] {
  return rows
    .map(({ json, fullUrl }) => {
      const resource = JSON.parse(json) as Resource;
      return { resource, json, label: labelOf(resource), fullUrl: fullUrl ?? undefined };
    })
    .sort((a, b) => compare(a.label, b.label) || compare(a.json, b.json) || compare(a.fullUrl ?? '', b.fullUrl ?? ''))
    .map(({ resource, fullUrl }) => ({ resource, fullUrl }));
}

/** So that dates and statuses are read by one version's names. An Order is left to the evaluation, with its details. */
export function asR4(entries: ChartEntry[]): ChartEntry[] {
  const references = new References(entries, []);
  const resolve = (reference: string) => references.candidates(reference)[0];
  return entries.flatMap((entry) => {
    const { resource } = entry;
    // Lifting would supply a missing status, of which the evaluation must still have its doubt.
    const staysOlder =
      resource.resourceType === 'Order' || (!resource.status && /Request|Order/.test(resource.resourceType));
    try {
      return staysOlder ? entry : lift(resource, resolve).map((form) => ({ ...entry, resource: form }));
    } catch (error) {
      // Each evaluation that has it in its chart fails for the same cause.
      if (error instanceof FhirError) return entry;
      throw error;
    }
  });
}
