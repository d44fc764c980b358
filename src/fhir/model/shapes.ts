import { capitalised, classesOf, editionsFrom, type Edition } from './editions.js';
import type { Classes } from './overlay.js';
import { isPrimitive } from './primitives.js';

/** An element under the name that it has in JSON and XML: a choice gives one field for each of its types. */
export interface Field {
  name: string;
  /** A primitive, a datatype, a backbone element such as `Order.When`, or `Resource`. */
  type: string;
  list: boolean;
  /** The choice that this is one form of: `value` for `valueString`. */
  choice?: string;
  /** XML writes it as an attribute. */
  attribute?: boolean;
  /** Its type may be any edition's, whichever edition holds it. */
  open?: boolean;
  /** Its place in the specification's order. */
  rank: number;
}

export interface Shape {
  type: string;
  edition: Edition;
  isResource: boolean;
  fields: ReadonlyMap<string, Field>;
}

/** Deeper than any real resource, and shallow enough for the stack. */
export const deepestNesting = 200;

const abstractTypes = new Set(['Resource', 'DomainResource', 'Element', 'BackboneElement']);
const openChoices = new Set(['Extension', 'Parameters.Parameter']);
const typeAliases = new Map([
  ['ResourceContainer', 'Resource'],
  ['System.String', 'string'],
  ['SampledDataDataType', 'string'],
]);

const shapes = new Map<Edition, Map<string, Shape>>();

export function shapeOf(edition: Edition, type: string): Shape | undefined {
  let known = shapes.get(edition);
  if (!known) shapes.set(edition, (known = new Map<string, Shape>()));
  let shape = known.get(type);
  if (!shape && (shape = buildShape(edition, type))) known.set(type, shape);
  return shape;
}

/** Model infos give each required binding a class of its own, holding only a value. */
const isEnumeration = (classes: Classes, type: string) =>
  classes.get(type)?.elements.some(({ name, types }) => name === 'value' && types[0] === 'System.String') ?? false;

function fieldType(classes: Classes, declared: string): string {
  if (isPrimitive(declared)) return declared;
  return typeAliases.get(declared) ?? (isEnumeration(classes, declared) ? 'code' : declared);
}

function buildShape(edition: Edition, type: string): Shape | undefined {
  const classes = classesOf(edition);
  const info = classes.get(type);
  if (!info || isPrimitive(type) || isEnumeration(classes, type)) return undefined;
  const base = info.base === undefined ? undefined : shapeOf(edition, info.base);
  const fields = new Map(base?.fields);
  for (const element of info.elements) {
    const { list, choice } = element;
    const attribute = element.types[0] === 'System.String' || (type === 'Extension' && element.name === 'url');
    for (const declared of element.types) {
      const suffix = declared.endsWith('Quantity') ? 'Quantity' : capitalised(declared);
      const name = choice ? element.name + suffix : element.name;
      if (fields.has(name)) continue;
      fields.set(name, {
        name,
        // HL7's own profiles give a sentence as the example of a URI.
        type: name === 'exampleUri' ? 'string' : fieldType(classes, declared),
        list,
        choice: choice ? element.name : undefined,
        attribute,
        open: choice && openChoices.has(type),
        rank: fields.size,
      });
    }
  }
  return { type, edition, isResource: type === 'Resource' || (base?.isResource ?? false), fields };
}

export function fieldOf(shape: Shape, name: string): Field | undefined {
  const field = shape.fields.get(name);
  if (field || !openChoices.has(shape.type) || !name.startsWith('value')) return field;
  const type = datatypeOfSuffix(name.slice('value'.length));
  const sibling = shape.fields.get('valueString');
  return type === undefined || !sibling ? undefined : { ...sibling, name, type };
}

/** The type that the end of a choice's name stands for: `dateTime` for `DateTime`. */
export function datatypeOfSuffix(suffix: string): string | undefined {
  if (!/^[A-Z]/.test(suffix)) return undefined;
  const primitive = suffix.charAt(0).toLowerCase() + suffix.slice(1);
  if (isPrimitive(primitive)) return primitive === 'xhtml' ? undefined : primitive;
  return isDatatype(suffix) ? suffix : undefined;
}

export type Kind = 'resource' | 'datatype';

/** The shapes of a named type in order of preference. A model is loaded only when its turn comes. */
export function* shapesOf(kind: Kind, type: string, preferred?: Edition): Generator<Shape> {
  if (abstractTypes.has(type) || type.includes('.') || isPrimitive(type)) return;
  for (const edition of editionsFrom(preferred)) {
    const shape = shapeOf(edition, type);
    if (shape?.isResource === (kind === 'resource')) yield shape;
  }
}

/** ModuleMetadata alone changed kind, so for any other name R4 can answer without the older models. */
function isOfKind(kind: Kind, name: string): boolean {
  const current = shapeOf('R4', name);
  if (current && current.isResource !== (kind === 'resource')) return false;
  return !shapesOf(kind, name).next().done;
}

let elementNames: Set<string> | undefined;

/** Whether any type of any edition has such an element. The first call loads every model. */
export function isElementName(name: string): boolean {
  elementNames ??= new Set(
    editionsFrom().flatMap((edition) =>
      [...classesOf(edition).keys()].flatMap((type) => [...(shapeOf(edition, type)?.fields.keys() ?? [])]),
    ),
  );
  return elementNames.has(name);
}

export const hasResourceType = (edition: Edition, name: string) => shapeOf(edition, name)?.isResource ?? false;

export const isResourceType = (name: string) => isOfKind('resource', name);

export const isDatatype = (name: string) => isPrimitive(name) || isOfKind('datatype', name);

export interface Attempt {
  faults: readonly unknown[];
  /** How many values the shape had a place for. */
  placed: number;
}

/** The first attempt with no faults, else the one whose shape had a place for most. */
export function closestAttempt<T extends Attempt>(candidates: Iterable<Shape>, attempt: (shape: Shape) => T) {
  let closest: T | undefined;
  for (const shape of candidates) {
    const result = attempt(shape);
    if (result.faults.length === 0) return result;
    if (!closest || (result.placed - closest.placed || closest.faults.length - result.faults.length) > 0) {
      closest = result;
    }
  }
  return closest;
}

export function unknownElement({ type, edition }: Shape, name: string): string {
  return `${type} has no element "${name}" in FHIR ${edition}.`;
}
