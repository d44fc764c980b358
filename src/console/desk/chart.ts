import { isResource, newId, objects, parseJson, referenceTo, text, type Resource } from '../fhir/json';
import type { Composition } from './catalogue';

export interface Chart {
  key: string;
  patient: Resource;
  entries: Resource[];
  /** Whether what is not in it can be taken to be absent. */
  isComplete: boolean;
  /** Only a made-up patient has one. */
  story?: { summary: string; order: Partial<Composition> };
}

export const bundleOf = (type: string, held: Resource[]): Resource => ({
  resourceType: 'Bundle',
  type,
  entry: held.length > 0 ? held.map((resource) => ({ resource })) : undefined,
});

export async function readChart(file: File): Promise<Chart> {
  const bundle = parseJson(await file.text(), file.name);
  if (!isResource(bundle) || bundle.resourceType !== 'Bundle') throw new Error(`${file.name} is not a FHIR Bundle.`);
  const entries = objects(bundle, 'entry').flatMap(({ fullUrl, resource }) =>
    isResource(resource) ? { fullUrl, resource: { ...resource, id: text(resource, 'id') ?? newId() } } : [],
  );
  // The entries are sent without their full URLs, so references to those become relative.
  const relative = new Map(entries.map(({ fullUrl, resource }) => [fullUrl, referenceTo(resource)]));
  const all = JSON.parse(JSON.stringify(entries.map(({ resource }) => resource)), (key, value: unknown) =>
    key === 'reference' ? (relative.get(value) ?? value) : value,
  ) as Resource[];

  const patients = all.filter(({ resourceType }) => resourceType === 'Patient');
  const [patient] = patients;
  if (!patient || patients.length > 1)
    throw new Error(`A chart needs one Patient, and ${file.name} has ${patients.length}.`);
  return { key: newId(), patient, entries: all.filter((resource) => resource !== patient), isComplete: false };
}
