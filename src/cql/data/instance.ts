import { isResource, type Json, type JsonObject } from '../../fhir/json.js';
import { toFhirJson } from './convert.js';
import { toSystem } from '../values/model-value.js';
import { FhirElement } from './element.js';
import type { FhirType, Field, Variant } from './model.js';

interface Written {
  variant: Variant;
  json?: Json;
  extras?: JsonObject;
}

/** Makes a FHIR element out of the values of its elements, as a CQL instance selector does. */
export function instantiate(type: FhirType, values: ReadonlyMap<string, unknown>, offset: number): FhirElement {
  const members: JsonObject = type.isResource ? { resourceType: type.name } : {};
  let primitive: Json | undefined;
  for (const field of type.fields) {
    const value = values.get(field.name);
    if (value == null) continue;
    // An older model's ResourceContainer has no JSON of its own: it is the resource that it holds.
    if (type.name === 'ResourceContainer' && value instanceof FhirElement) return value;
    if (type.primitive === undefined || field.name !== 'value') write(members, type, field, value);
    else primitive = toFhirJson(value, type) ?? refuse(type, field);
  }
  if (type.primitive !== undefined) {
    return new FhirElement(type, primitive, { offset }, isEmpty(members) ? undefined : members);
  }
  return new FhirElement(type, members, { offset, resource: isResource(members) ? members : undefined });
}

function refuse(owner: FhirType, field: Field): never {
  const types = field.variants.map(({ type }) => type).join(' or ');
  throw new Error(`${owner.name}.${field.name} takes ${field.list ? 'a list of' : 'one'} ${types}.`);
}

/** FHIR JSON has no empty strings or objects. */
const isEmpty = (json: Json | undefined) =>
  json == null || json === '' || (typeof json === 'object' && Object.keys(json).length === 0);

function write(members: JsonObject, owner: FhirType, field: Field, value: unknown) {
  const items = [value]
    .flat()
    .filter((item) => item != null)
    .map((item) => place(item, owner, field) ?? refuse(owner, field))
    .filter(({ json, extras }) => !isEmpty(json) || extras);
  const [first] = items;
  if (!first) return;
  if (!field.list && items.length > 1) refuse(owner, field);
  const values = items.map(({ json }) => (isEmpty(json) ? null : (json ?? null)));
  const extras = items.map((item) => item.extras ?? null);
  if (values.some((json) => json !== null)) members[first.variant.key] = field.list ? values : values[0];
  if (extras.some((json) => json !== null)) members[first.variant.extrasKey] = field.list ? extras : extras[0];
}

/** Finds the variant of an element that holds a value: the nearest in type, or else the first that it converts to. */
function place(value: unknown, owner: FhirType, { variants }: Field): Written | undefined {
  if (value instanceof FhirElement) {
    const { type, json, extras } = value;
    for (const name of [type.name, type.code, ...type.lineage, type.isResource && 'ResourceContainer']) {
      const variant = variants.find((option) => option.type === name);
      if (variant) return { variant, json, extras };
    }
  }
  const system = toSystem(value);
  for (const variant of variants) {
    const type = owner.model.type(variant.type);
    const json = type ? toFhirJson(system, type) : typeof system === 'string' ? system : undefined;
    if (json !== undefined) return { variant, json };
  }
  return undefined;
}
