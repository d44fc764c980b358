import { conflict, notFound } from '../fhir/outcome.js';
import type { Decision } from '../store/decisions.js';
import type { Store } from '../store/store.js';

export async function readRecord({ decisions }: Store, id: string): Promise<Decision> {
  const decision = await decisions.read(id);
  if (!decision) throw notFound(`There is no GuidanceResponse/${id}.`);
  return decision;
}

export async function readCompletedRecord(store: Store, id: string): Promise<Decision> {
  const decision = await readRecord(store, id);
  if (decision.status === 'in-progress') throw conflict(`GuidanceResponse/${id} is still in progress. Try again.`);
  return decision;
}
