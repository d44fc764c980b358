import { asList, asObjects, isObject, type Json, type JsonObject } from '../json.js';
import { capitalised, type Edition } from '../model/editions.js';
import { describeValue, isPrimitive } from '../model/primitives.js';
import { deepestNesting, isElementName, shapeOf, type Field } from '../model/shapes.js';
import { unprocessable } from '../outcome.js';

/** What becomes of an element: it takes a new name, is left out (`null`, never for a modifier), or gives others. */
export type Move = string | null | ((value: Json, path: string, owner: JsonObject) => JsonObject);

/** By element name. An element that is not listed keeps its name, and is an error if the target has no such element. */
export type Moves = Record<string, Move>;

export interface Target {
  edition: Edition;
  /** By the target's datatype or backbone element. */
  moves: Record<string, Moves>;
  /** An element that no version of FHIR has is kept, to be judged when it is read. A flag could reverse the meaning, and is not. */
  keepsUnknown?: boolean;
}

/** Rewrites an object as the target's `type`. Single values and lists are turned into each other as needed. */
export function convert(target: Target, type: string, source: JsonObject, path: string, moves = target.moves[type]) {
  const fields = shapeOf(target.edition, type)?.fields;
  const result: JsonObject = {};

  const place = (name: string, value: Json | undefined, from: string) => {
    const values = asList(value);
    if (values.length === 0) return;
    const field = fields?.get(name.replace(/^_/, ''));
    if (!field && target.keepsUnknown && typeof value !== 'boolean' && !isElementName(name.replace(/^_/, '')))
      return void (result[name] = value);
    if (!field) throw unprocessable(`This element cannot be carried over to FHIR ${target.edition}.`, from);
    const converted = values.map((item, index) =>
      name === field.name ? convertValue(target, field, item, Array.isArray(value) ? `${from}[${index}]` : from) : item,
    );
    const all = [...asList(result[name]), ...converted];
    if (!field.list && all.length > 1) {
      throw unprocessable(`FHIR ${target.edition} has room for only one ${name} here, and there are more.`, from);
    }
    result[name] = field.list ? all : all[0];
  };

  for (const [key, value] of Object.entries(source)) {
    if (value === undefined || value === null || key === 'fhir_comments' || key === 'resourceType') continue;
    const prefix = key.startsWith('_') ? '_' : '';
    const name = key.slice(prefix.length);
    const move = moves && Object.hasOwn(moves, name) ? moves[name] : name;
    const from = `${path}.${key}`;
    if (typeof move === 'string') {
      if (!prefix || isPrimitive(fields?.get(move)?.type ?? '')) place(prefix + move, value, from);
    } else if (move && !prefix) {
      for (const [newName, moved] of Object.entries(move(value, from, source))) place(newName, moved, from);
    }
  }
  return result;
}

function convertValue(target: Target, { type }: Field, value: Json, path: string): Json {
  if (type === 'Extension' || type === 'Resource') return value;
  if (isPrimitive(type) && !isObject(value)) return value;
  if (type === 'Annotation' && typeof value === 'string') return { text: value };
  if (isPrimitive(type) || !isObject(value)) {
    throw unprocessable(`Expected a value of type ${type}, but found ${describeValue(value)}.`, path);
  }
  const isCoding = type === 'CodeableConcept' && (value.code ?? value.system ?? value.display) !== undefined;
  return convert(target, type, isCoding ? { coding: value } : value, path);
}

/** Cairn knows no modifier extension, so it cannot say what one would mean in another version. */
export function refuseModifierExtensions(object: JsonObject, path: string, depth = 0): void {
  if (depth > deepestNesting) throw unprocessable(`Nested more than ${deepestNesting} deep.`, path);
  const [modifier] = asObjects(object.modifierExtension);
  if (modifier) {
    const message = `The modifier extension ${JSON.stringify(modifier.url)} is unknown and cannot be carried over.`;
    throw unprocessable(message, `${path}.modifierExtension`);
  }
  for (const [name, value] of Object.entries(object)) {
    asObjects(value).forEach((child, index) => {
      refuseModifierExtensions(child, `${path}.${name}${Array.isArray(value) ? `[${index}]` : ''}`, depth + 1);
    });
  }
}

/** A modifier's code in the other version. One that the table lacks is an error. */
export function translate<T>(table: Record<string, T>, value: Json | undefined, path: string): T | undefined {
  const [written, ...others] = asList(value);
  if (written === undefined) return undefined;
  // The first ballot wrote "entered in error".
  const code = typeof written === 'string' && others.length === 0 ? written.replaceAll(' ', '-') : '';
  if (Object.hasOwn(table, code)) return table[code];
  const known = Object.keys(table).join(', ');
  throw unprocessable(`${describeValue(value ?? null)} cannot be carried over; these can: ${known}.`, path);
}

/** A table for `translate` of codes that stay as they are. */
export const unchanged = (codes: string) => Object.fromEntries(codes.split(' ').map((code) => [code, code]));

/** A modifier flag. Anything but true or false is an error, since taking it for false could reverse the meaning. */
export function isSet(value: Json | undefined, path: string): boolean {
  const flags = asList(value);
  if (flags.every((flag) => typeof flag === 'boolean')) return flags.includes(true);
  throw unprocessable(`Expected true or false, but found ${describeValue(value ?? null)}.`, path);
}

export const leftOut = (names: string): Moves => Object.fromEntries(names.split(/\s+/).map((name) => [name, null]));

export const firstAs =
  (name: string): Move =>
  (value) => ({ [name]: asList(value)[0] });

export const sole = (value: Json | undefined): JsonObject => asObjects(value)[0] ?? {};

/** An element as FHIR's extension for an element of another version (versions.html#extensions). */
export const keptAs = (version: string, element: string, type: string) => (value: Json) => ({
  extension: asList(value).map((item) => ({
    url: `http://hl7.org/fhir/${version}/StructureDefinition/extension-${element}`,
    [`value${capitalised(type)}`]: item,
  })),
});
