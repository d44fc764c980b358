import { Code, CodeSystem, Concept, CQLValueSet, Date as CqlDate, DateTime, Ratio } from 'cql-execution';
import type { Chart } from '../fhir/chart.js';
import { isObject, isResource } from '../fhir/json.js';
import { toFhirJson } from './data/convert.js';
import { toSystem } from './values/model-value.js';
import { FhirElement } from './data/element.js';
import { instantiate } from './data/instance.js';
import { intervalsOf } from './data/intervals.js';
import type { FhirModel, FhirType } from './data/model.js';
import type { Type } from './elm/elm.js';
import {
  alternatives,
  describeType,
  fhirName,
  itemType,
  pointType,
  system,
  systemName,
  tupleElements,
} from './elm/types.js';
import { causeOf, ParameterMismatch } from './errors.js';
import { isTuple, type Tuple } from './nodes/structures.js';
import { typeTest } from './nodes/type-tests.js';
import type { CodeValue, FhirValue, Value } from './value.js';
import { asLong } from './values/decimal.js';
import { parseDate, parseDateTime, parseTime } from './values/iso8601.js';
import { quantity } from './values/quantity.js';
import { dateOf, timeOf } from './values/temporal.js';
import { Interval, Quantity } from './values/upstream.js';

interface Setting {
  model: FhirModel;
  offset: number;
  chart: Chart;
}

/** The run-time value of a parameter of the given type. Throws ParameterMismatch. */
export function bindParameter(name: string, type: Type, values: readonly Value[], setting: Setting): unknown {
  const mismatch = (problem: string) =>
    new ParameterMismatch(name, `The parameter "${name}" takes ${describeType(type)}, but ${problem}`);
  let given: unknown[];
  try {
    given = values.map((value) => fromValue(value, setting));
    const bound = coerce(given.length === 1 ? given[0] : given, type, setting);
    if (bound !== undefined) return bound;
  } catch (error) {
    throw mismatch(`its value cannot be read. ${causeOf(error)}`);
  }
  if (values.length > 1 && !itemType(type)) throw mismatch(`was given ${values.length} values.`);
  const kinds = new Set(values.map((value) => (value?.kind === 'Fhir' ? value.type : value?.kind)));
  throw mismatch(`was given ${[...kinds].join(', ')}.`);
}

const codeOf = ({ code, system, version, display }: CodeValue) => new Code(code as string, system, version, display);

function fromValue(value: Value, setting: Setting): unknown {
  if (value === null) return null;
  const convert = (inner: Value) => fromValue(inner, setting);
  switch (value.kind) {
    case 'Long':
      return BigInt(value.value);
    case 'Date':
    case 'DateTime':
    case 'Time': {
      const parsed = { Date: parseDate, DateTime: parseDateTime, Time: parseTime }[value.kind](
        value.value,
        setting.offset,
      );
      if (!parsed) throw new Error(`"${value.value}" is not a valid ${value.kind}.`);
      return parsed;
    }
    case 'Quantity':
      return quantity(value.value, value.unit);
    case 'Ratio':
      return new Ratio(
        quantity(value.numerator.value, value.numerator.unit),
        quantity(value.denominator.value, value.denominator.unit),
      );
    case 'Code':
      return codeOf(value);
    case 'Concept':
      return new Concept(value.codes.map(codeOf), value.display);
    case 'ValueSet':
      return new CQLValueSet(value.url, value.version);
    case 'CodeSystem':
      return new CodeSystem(value.url, value.version);
    case 'Interval':
      return new Interval(convert(value.low), convert(value.high), value.lowClosed, value.highClosed);
    case 'List':
      return value.items.map(convert);
    case 'Tuple':
      return Object.fromEntries(Object.entries(value.elements).map(([name, element]) => [name, convert(element)]));
    case 'Fhir':
      return elementOf(value, setting);
    default:
      return value.value;
  }
}

function elementOf({ type: name, json, element }: FhirValue, { model, offset, chart }: Setting): FhirElement {
  // The models before R4 lack `url` and `canonical`.
  const type = model.type(name) ?? (name === 'url' || name === 'canonical' ? model.type('uri') : undefined);
  if (!type) throw new Error(`FHIR ${model.version} has no type ${name}.`);
  if (type.primitive === undefined && !isObject(json)) throw new Error(`A ${name} must be an object.`);
  return new FhirElement(
    type,
    json ?? undefined,
    { offset, chart, resource: isResource(json) ? json : undefined },
    element,
  );
}

/** The value as the type has it, or undefined if it cannot be. */
function coerce(value: unknown, type: Type, setting: Setting): unknown {
  if (value === null) return null;
  const fits = typeTest(type)(value);
  // An interval that fits is still rebuilt, wherever it is, so that it knows the type of its points.
  if (fits && !(value instanceof Interval || Array.isArray(value) || isTuple(value))) return value;
  for (const option of alternatives(type)) {
    const converted = convertTo(value, option, setting);
    if (converted !== undefined) return converted;
  }
  return fits ? value : undefined;
}

/** In a Parameters resource, a list inside a list has its items in parts named `element`. */
function coerceItem(value: unknown, type: Type, setting: Setting): unknown {
  const isList = itemType(type) && isTuple(value) && Object.keys(value).join() === 'element';
  return coerce(isList ? (value.element ?? [null]) : value, type, setting);
}

const unlessMissing = (values: unknown[]) => (values.includes(undefined) ? undefined : values);

function convertTo(value: unknown, type: Type, setting: Setting): unknown {
  const item = itemType(type);
  // A list of one is written as its item.
  if (item) return unlessMissing((Array.isArray(value) ? value : [value]).map((one) => coerceItem(one, item, setting)));
  if (Array.isArray(value)) return undefined;
  const target = setting.model.type(fhirName(type) ?? '');
  if (isTuple(value)) return target ? elementFromParts(value, target, setting) : tupleOf(value, type, setting);

  const plain = toSystem(value);
  if (target) {
    if (plain === null) return null;
    const json = toFhirJson(plain, target);
    return json === undefined ? undefined : new FhirElement(target, json, { offset: setting.offset });
  }
  const point = pointType(type);
  if (plain instanceof Interval) return point && intervalOf(plain, value, point, setting);
  if (plain === null || typeTest(type)(plain)) return plain;
  return asSystemType(plain, value instanceof FhirElement ? value.type.code : undefined, systemName(type), setting);
}

function tupleOf(parts: Tuple, type: Type, setting: Setting): Tuple | undefined {
  const declared = tupleElements(type);
  const entries = Object.entries(parts).map(([name, part]) => {
    const element = declared?.find((one) => one.name === name);
    return [name, element && coerce(part, element.elementType, setting)] as const;
  });
  return declared && unlessMissing(entries.map(([, part]) => part)) && Object.fromEntries(entries);
}

/** A backbone element or an extension, which a Parameters resource holds as parts. */
function elementFromParts(parts: Tuple, type: FhirType, setting: Setting): FhirElement | undefined {
  if (type.isResource || type.primitive !== undefined || !Object.keys(parts).every((name) => type.field(name)))
    return undefined;
  const values = Object.entries(parts).map(([name, held]) => {
    const inner = setting.model.type(type.field(name)?.variants[0]?.type ?? '');
    const read = (part: unknown) => (isTuple(part) ? inner && elementFromParts(part, inner, setting) : part);
    return [name, [held].flat().map(read)] as const;
  });
  return unlessMissing(values.flatMap(([, items]) => items)) && instantiate(type, new Map(values), setting.offset);
}

/** A bound that is there and empty is unknown, and not the end of the scale. */
function intervalOf(plain: Interval, given: unknown, point: Type, setting: Setting): Interval | undefined {
  const isUnknown = (...names: string[]) =>
    given instanceof FhirElement &&
    names.some((name) => given.get(name) !== null && toSystem(given.get(name)) === null);
  const bounds = unlessMissing([plain.low, plain.high].map((bound) => coerce(bound ?? null, point, setting)));
  const [lowClosed, highClosed] = [plain.lowClosed && !isUnknown('low'), plain.highClosed && !isUnknown('high', 'end')];
  return bounds && intervalsOf(point, setting.model)(bounds[0], bounds[1], lowClosed, highClosed, setting.offset);
}

/** One System value as another: what CQL converts unasked, and what FHIR has no type of its own for. */
function asSystemType(plain: unknown, from: string | undefined, to: string | undefined, setting: Setting): unknown {
  if (plain instanceof Code) return to === 'Concept' ? new Concept([plain], plain.display) : undefined;
  if (plain instanceof CqlDate) return to === 'DateTime' ? parseDateTime(plain.toString(), setting.offset) : undefined;
  if (plain instanceof DateTime) {
    const { year, month, day, hour, minute, second, millisecond } = plain;
    if (to === 'Date' && hour == null) return dateOf([year, month, day]);
    return to === 'Time' && year === 1 ? timeOf([hour, minute, second, millisecond]) : undefined;
  }
  if (plain instanceof Quantity) {
    // The bounds of a Range of numbers have no unit.
    const isNumber = plain.unit === '1' && from === undefined && to !== undefined;
    return isNumber ? coerce(plain.value, system(to), setting) : undefined;
  }
  if (to === 'Long') return /^-?\d+$/.test(String(plain)) ? (asLong(BigInt(plain as string)) ?? undefined) : undefined;
  if (typeof plain !== 'string') return undefined;
  if (to === 'Code' && from === 'code') return new Code(plain);
  const [url = '', version] = plain.split('|');
  if (to === 'ValueSet') return new CQLValueSet(url, version);
  return to === 'CodeSystem' ? new CodeSystem(url, version) : undefined;
}
