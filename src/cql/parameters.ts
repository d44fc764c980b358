import { Code, CodeSystem, Concept, CQLValueSet, Date as CqlDate, Interval, Ratio } from 'cql-execution';
import type { Chart } from '../fhir/chart.js';
import { isObject, isResource } from '../fhir/json.js';
import { messageOf } from '../fhir/outcome.js';
import { toFhirJson, toSystem } from './data/convert.js';
import { FhirElement } from './data/element.js';
import type { FhirModel } from './data/model.js';
import type { Type } from './elm/elm.js';
import { alternatives, describeType, fhirName, itemType, pointType, systemName, tupleElements } from './elm/types.js';
import { ParameterMismatch } from './errors.js';
import { isTuple } from './nodes/structures.js';
import { typeTest } from './nodes/type-tests.js';
import type { CodeValue, FhirValue, Value } from './value.js';
import { parseDate, parseDateTime, parseTime } from './values/iso8601.js';
import { quantity } from './values/quantity.js';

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
    const bound = (given.length === 1 ? coerce(given[0], type, setting) : undefined) ?? coerce(given, type, setting);
    if (given.length === 1 && given[0] === null) return null;
    if (bound !== undefined) return bound;
  } catch (error) {
    throw mismatch(`its value cannot be read. ${messageOf(error)}`);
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

function convertTo(value: unknown, type: Type, setting: Setting): unknown {
  const all = (values: unknown[], types: (at: number) => Type | undefined) => {
    const results = values.map((one, at) => (types(at) ? coerce(one, types(at) as Type, setting) : undefined));
    return results.includes(undefined) ? undefined : results;
  };
  if (Array.isArray(value)) return itemType(type) && all(value, () => itemType(type));
  if (isTuple(value)) {
    const declared = tupleElements(type);
    const names = Object.keys(value);
    const values = all(Object.values(value), (at) => declared?.find(({ name }) => name === names[at])?.elementType);
    return values && Object.fromEntries(names.map((name, at) => [name, values[at]]));
  }

  const plain = toSystem(value);
  if (plain === null) return itemType(type) ? undefined : null;
  const className = fhirName(type);
  if (className !== undefined) {
    const target = setting.model.type(className);
    const json = target && toFhirJson(plain, target);
    return target && json !== undefined ? new FhirElement(target, json, { offset: setting.offset }) : undefined;
  }
  if (plain instanceof Interval) {
    const point = pointType(type);
    const bounds = all([plain.low ?? null, plain.high ?? null], () => point);
    const pointName = point?.type === 'NamedTypeSpecifier' ? point.name : undefined;
    return bounds && new Interval(bounds[0], bounds[1], plain.lowClosed, plain.highClosed, pointName);
  }
  if (typeTest(type)(plain)) return plain;
  const name = systemName(type);
  if (name === 'Concept' && plain instanceof Code) return new Concept([plain], plain.display);
  if (name === 'DateTime' && plain instanceof CqlDate) return parseDateTime(plain.toString(), setting.offset);
  if (name === 'Long' && Number.isInteger(plain)) return BigInt(plain as number);
  if (name === 'Code' && value instanceof FhirElement && value.type.code === 'code') return new Code(plain as string);
  return undefined;
}
