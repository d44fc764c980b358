import type { Chart } from '../../fhir/chart.js';
import { namesUcum, ucum, withSystemUrls } from '../../fhir/model/code-systems.js';
import { isObject, isResource, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import { labelOf } from '../../fhir/references.js';
import { MalformedData } from '../errors.js';
import { parseDate, parseDateTime, parseTime } from '../values/iso8601.js';
import { every, type Truth } from '../values/truth.js';
import type { FhirType, Field, Variant } from './model.js';
import { systemValueOf } from './system-value.js';

/** Where an element came from. */
export interface Origin {
  /** The outermost resource around it. */
  resource?: Resource;
  /** Hours from UTC, for a time that the data gives without its zone. */
  offset: number;
  /** Is told what is read. Absent for what the logic made itself. */
  chart?: Chart;
}

type Reader = (json: Json, offset: number) => unknown;

const fromText =
  (parse: (text: string, offset: number) => unknown): Reader =>
  (json, offset) =>
    typeof json === 'string' ? parse(json, offset) : null;

/** Each gives null for JSON that is not of its type. */
const systemReaders: Record<string, Reader | undefined> = {
  String: (json) => (typeof json === 'string' ? json : null),
  Boolean: (json) => (typeof json === 'boolean' ? json : null),
  Integer: (json) => (Number.isInteger(json) ? json : null),
  Decimal: (json) => (typeof json === 'number' ? json : null),
  Date: fromText(parseDate),
  DateTime: fromText(parseDateTime),
  Time: fromText(parseTime),
};

/** FHIR JSON as CQL sees it. Nothing is read or checked until the logic asks for it, and then only once. */
export class FhirElement {
  /** What a function of FHIRHelpers last made of it. */
  converted: { by: object; value: unknown } | undefined;
  #value: unknown;
  #converted: unknown;
  #fields: unknown[] | undefined;

  constructor(
    readonly type: FhirType,
    /** A primitive that has only extensions has none. */
    readonly json: Json | undefined,
    readonly origin: Origin,
    /** A primitive's id and extensions. */
    readonly extras?: JsonObject,
    /** The element that holds it, and under what key: for saying where data is malformed. */
    readonly parent?: FhirElement,
    readonly key?: string,
  ) {}

  /** A primitive's System value. */
  get value(): unknown {
    const { primitive } = this.type;
    if (primitive === undefined) return undefined;
    return (this.#value ??= this.json === undefined ? null : this.#system(primitive, this.json));
  }

  /** The System value that it stands for: null if it is empty, and itself if its type has none. */
  get system(): unknown {
    if (this.type.isResource) return this;
    return this.type.primitive === undefined ? (this.#converted ??= systemValueOf(this)) : this.value;
  }

  /** Whether it is one of the forms of a choice, as `valueQuantity` is. */
  get isChoice(): boolean {
    return this.key !== undefined && this.parent?.type.field(this.key) === undefined;
  }

  /** Whether the logic has asked for this element of it. */
  hasGiven(name: string): boolean {
    return this.#fields?.[this.type.field(name)?.index ?? -1] !== undefined;
  }

  /** Null when absent, or when this type has no such element: its source may have been a choice of types. */
  get(name: string): unknown {
    if (name === 'value' && this.type.primitive !== undefined) return this.value;
    const field = this.type.field(name);
    if (!field) return this.#undeclared(name);
    const fields = (this.#fields ??= new Array<unknown>(this.type.fields.length));
    const known = fields[field.index];
    return known === undefined ? (fields[field.index] = this.#read(field)) : known;
  }

  /** The System value of a primitive element. */
  primitive(name: string): unknown {
    const element = this.get(name);
    return element instanceof FhirElement ? element.value : element;
  }

  /** The values of all its elements. */
  children(): unknown[] {
    return this.type.fields.flatMap(({ name }) => this.get(name) ?? []);
  }

  /** How the operators know a model's value, without depending on the model. */
  get isFhir(): true {
    return true;
  }

  /** Equality or equivalence, element by element, given that of values. */
  matches(other: unknown, same: (a: unknown, b: unknown) => Truth): Truth {
    if (!(other instanceof FhirElement)) return false;
    const [type, otherType] = [this.type, other.type];
    if (!type.is(otherType.name) && !otherType.is(type.name) && type.code !== otherType.code) return false;
    if (this.json === other.json && this.extras === other.extras) return true;
    return every(type.fields, ({ name }) => alike(this.get(name), other.get(name), same));
  }

  /** A hash that equal elements share. Times are left out, as two zones can spell the same one. */
  get bucket(): string {
    if (this.type.isResource && (this.json as Resource).id !== undefined) return labelOf(this.json as Resource);
    return hashedTexts(this.json).sort().join();
  }

  /** The resource that it is part of, such as `Observation/12`. */
  get source(): string | undefined {
    return this.origin.resource && labelOf(this.origin.resource);
  }

  /** The error for data at or under this element that is not what the model says. */
  malformed(problem: string, key?: string): Error {
    const path = key === undefined ? this.#path() : `${this.#path()}.${key}`;
    return new MalformedData(`${this.source ?? 'The data'} is malformed: ${path} ${problem}.`);
  }

  #path(): string {
    return this.parent ? `${this.parent.#path()}.${this.key}` : this.type.name;
  }

  #members(): JsonObject | undefined {
    return this.type.primitive === undefined ? (this.json as JsonObject) : this.extras;
  }

  /** A choice by its JSON key (`valueQuantity`), or a ResourceContainer's element for this type of resource. */
  #undeclared(name: string): unknown {
    if (this.type.isResource && name === this.type.name) return this;
    const field = this.type.fields.find(({ choice }) => choice?.has(name));
    return field && this.#variant(field, this.#members() ?? {})?.key === name ? this.get(field.name) : null;
  }

  #variant(field: Field, members: JsonObject): Variant | undefined {
    const { name, choice } = field;
    if (!choice) return field.variants[0];
    let stray: string | undefined;
    for (const key in members) {
      const variant = choice.get(key);
      if (variant && members[key] != null) return variant;
      if (!variant && key.startsWith(name) && !/[a-z]/.test(key.charAt(name.length))) {
        if (key === name || !this.type.field(key)) stray = key;
      }
    }
    if (stray === undefined || members[stray] == null) return undefined;
    throw this.malformed(`is not a form of ${name}[x] in FHIR ${this.type.model.version}`, stray);
  }

  #read(field: Field): unknown {
    const members = this.#members();
    if (this.type.isResource) this.origin.chart?.noteRead(members as Resource, field.name);
    const variant = members && this.#variant(field, members);
    if (!variant) return null;
    const json = members[variant.key];
    const type = this.type.model.type(variant.type);
    const extras = type?.primitive === undefined ? undefined : members[variant.extrasKey];
    if (json == null && extras == null) return null;
    if (!field.list && !Array.isArray(json) && !Array.isArray(extras)) return this.#child(variant, type, json, extras);

    const given = Array.isArray(json) ? json : [json];
    const values = this.type.name === 'CodeableConcept' ? withSystemUrls(given as Json[]) : given;
    const allExtras = Array.isArray(extras) ? extras : [extras];
    const items: unknown[] = [];
    for (let at = 0; at < values.length || at < allExtras.length; at++) {
      if (values[at] != null || allExtras[at] != null)
        items.push(this.#child(variant, type, values[at], allExtras[at]));
    }
    if (field.list) return items;
    if (items.length > 1) throw this.malformed(`has ${items.length} values where one belongs`, variant.key);
    return items[0] ?? null;
  }

  #child(variant: Variant, type: FhirType | undefined, json: Json | undefined, extras: Json | undefined): unknown {
    const { key } = variant;
    if (!type) return this.#system(variant.type.replace('System.', ''), json ?? null, key);
    if (type.primitive !== undefined) {
      if (extras != null && !isObject(extras)) throw this.malformed(isNot(extras, 'an object'), variant.extrasKey);
      if (typeof json === 'object' && json !== null) throw this.malformed(isNot(json, `a valid ${type.code}`), key);
      return new FhirElement(type, json ?? undefined, this.origin, extras ?? undefined, this, key);
    }
    if (!isObject(json)) throw this.malformed(isNot(json, `a ${type.code} object`), key);
    if (!type.isResource && type.name !== 'ResourceContainer') {
      return new FhirElement(type, json, this.origin, undefined, this, key);
    }
    if (!isResource(json)) throw this.malformed('has no resourceType', key);
    const actual = type.model.type(json.resourceType);
    return new FhirElement(actual?.isResource ? actual : type, json, this.origin, undefined, this, key);
  }

  /** Systems differ in their clocks, in how they name UCUM and in how they refer to a drug. That is evened out. */
  #asSeen(type: string, json: Json): Json {
    const { chart, resource } = this.origin;
    if (!chart || !resource) return json;
    if (type === 'DateTime') return chart.timeIn(resource, json);
    if (this.key === 'system' && namesUcum(json) && this.parent?.type.is('Quantity')) return ucum;
    const isDrug = this.key === 'reference' && this.parent?.key === 'medicationReference';
    return isDrug ? chart.plainReference(resource, json) : json;
  }

  #system(type: string, json: Json, key?: string): unknown {
    const value = systemReaders[type]?.(this.#asSeen(type, json), this.origin.offset);
    if (value == null) throw this.malformed(isNot(json, `a valid ${key ? type : this.type.code}`), key);
    return value;
  }
}

function alike(a: unknown, b: unknown, same: (a: unknown, b: unknown) => Truth): Truth {
  // An element that only one of them has is a known difference, not an unknown value.
  if (a === null || b === null) return a === b;
  if (a instanceof FhirElement) return a.matches(b, same);
  if (!Array.isArray(a)) return same(a, b);
  return Array.isArray(b) && a.length === b.length && every(a, (item, at) => alike(item, b[at], same));
}

function isNot(json: Json | undefined, expected: string): string {
  const text = JSON.stringify(json ?? null);
  return `is ${text.length > 60 ? `${text.slice(0, 57)}...` : text}, not ${expected}`;
}

function hashedTexts(json: Json | undefined): string[] {
  if (typeof json === 'object' && json !== null) return Object.values(json).flatMap(hashedTexts);
  return json == null || (typeof json === 'string' && /\d:\d\d/.test(json)) ? [] : [String(json)];
}
