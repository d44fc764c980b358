export type Json = null | boolean | number | string | Json[] | JsonObject;

/** `undefined` is allowed so that writers can list optional elements; it never reaches the wire. */
export interface JsonObject {
  [name: string]: Json | undefined;
}

export interface Resource extends JsonObject {
  resourceType: string;
  id?: string;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isResource(value: unknown): value is Resource {
  return isObject(value) && typeof value.resourceType === 'string';
}

export function asText(value: Json | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function asObject(value: Json | undefined): JsonObject | undefined {
  return isObject(value) ? value : undefined;
}

/** An element's values, whether it repeats or not: many elements changed cardinality between FHIR versions. */
export function asList(value: Json | undefined): Json[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value];
}

export function asObjects(value: Json | undefined): JsonObject[] {
  return asList(value).filter(isObject);
}

export function asTexts(value: Json | undefined): string[] {
  return asList(value).filter((item) => typeof item === 'string');
}

/** Leaves out what FHIR JSON forbids at the top level of an object: undefined, null and empty lists. */
export function compact<T extends JsonObject>(object: T): T {
  const kept = Object.entries(object).filter(
    ([, value]) => value !== undefined && value !== null && !(Array.isArray(value) && value.length === 0),
  );
  return Object.fromEntries(kept) as T;
}

export function withoutDuplicates<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}
