import type { FhirModel, Field } from '../data/model.js';
import { operandsOf, type PropertyNode, type Type } from '../elm/elm.js';
import { isConversion, leafTypes, originsOf, type Place } from '../elm/origins.js';
import { fhirName, resultType } from '../elm/types.js';

/** An element of the FHIR model. */
export interface Element {
  owner: string;
  field: Field;
}

export const nameOf = ({ owner, field }: Element) => `${owner}.${field.name}`;

export const typesOf = ({ field }: Element) => field.variants.map(({ type }) => type);

/** The elements at the end of a dotted path: several if the owner is a choice, and none unless all are known. */
export function elementsAt(owner: Type | undefined, path: string, model: FhirModel): Element[] {
  let owners = leafTypes(owner).map((type) => fhirName(type) ?? '');
  let elements: Element[] = [];
  for (const name of path.split('.')) {
    if (!owners.every((type) => model.type(type))) return [];
    elements = owners.flatMap((type) => {
      const field = model.type(type)?.field(name);
      return field ? [{ owner: type, field }] : [];
    });
    owners = elements.flatMap(typesOf);
  }
  return elements;
}

/** What a property is read from. */
function ownerOf(place: Place): Place | undefined {
  const { source, scope = '' } = place.node as PropertyNode;
  return source ? { ...place, node: source } : place.variables.get(scope);
}

/** The elements that an expression reads, if it is a property or names a column of what is being sorted. */
export function elementsReadBy(place: Place, model: FhirModel): Element[] {
  const { node, variables } = place;
  if (node.type === 'IdentifierRef')
    return elementsAt(resultType(variables.get('$this')?.node), node.name ?? '', model);
  return node.type === 'Property'
    ? elementsAt(resultType(ownerOf(place)?.node), (node as PropertyNode).path, model)
    : [];
}

/** For a property with this name, what it is read from. A path with dots is split at the last. */
export function holderOf(place: Place, name: string): Place | undefined {
  const { type, path = '' } = place.node as Partial<PropertyNode>;
  if (type !== 'Property') return undefined;
  if (path === name) return ownerOf(place);
  const shorter = path.slice(0, -name.length - 1);
  return path.endsWith(`.${name}`) ? { ...place, node: { ...place.node, path: shorter } } : undefined;
}

/** The origins of a value, as they were before they were converted from FHIR's types. */
export function unconverted(place: Place, model: FhirModel): Place[] {
  return originsOf(place, model).flatMap((origin) => {
    const [operand] = isConversion(origin) && /^To/.test(origin.node.name ?? '') ? operandsOf(origin.node) : [];
    if (operand) return originsOf({ ...origin, node: operand }, model);
    const holder = holderOf(origin, 'value');
    const isPrimitive = elementsReadBy(origin, model).some(({ owner }) => model.type(owner)?.primitive);
    return holder && isPrimitive ? originsOf(holder, model) : [origin];
  });
}
