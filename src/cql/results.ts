import {
  Code,
  CodeSystem,
  Concept,
  CQLValueSet,
  Date as CqlDate,
  DateTime,
  Interval,
  Quantity,
  Ratio,
} from 'cql-execution';
import { Uncertainty } from 'cql-execution/lib/datatypes/uncertainty.js';
import { FhirElement } from './data/element.js';
import type { Type } from './elm/elm.js';
import { alternatives, itemType, pointType, tupleElements } from './elm/types.js';
import { numberKind } from './nodes/type-tests.js';
import type { CodeValue, QuantityValue, Value } from './value.js';
import { formatTemporal } from './values/iso8601.js';
import { amountOf } from './values/quantity.js';

const defined = <T extends object>(value: T) =>
  Object.fromEntries(Object.entries(value).filter(([, part]) => part != null)) as T;

const codeValue = ({ code, system, version, display }: Code) =>
  defined<CodeValue>({ kind: 'Code', code, system, version, display });

const quantityValue = (quantity: Quantity): QuantityValue => ({
  kind: 'Quantity',
  value: amountOf(quantity),
  unit: (quantity.unit as string | undefined) || '1',
});

/** What `pick` finds in a type, or in the only one of its alternatives that has it. */
function within<T>(type: Type | undefined, pick: (type: Type) => T | undefined): T | undefined {
  const found = type ? alternatives(type).flatMap((option) => (pick(option) ? [pick(option)] : [])) : [];
  return found.length === 1 ? found[0] : undefined;
}

/** A result as plain data. Its static type, where known, tells a whole Decimal from an Integer. */
export function toValue(value: unknown, type?: Type): Value {
  if (value == null) return null;
  if (typeof value === 'string') return { kind: 'String', value };
  if (typeof value === 'boolean') return { kind: 'Boolean', value };
  if (typeof value === 'bigint') return { kind: 'Long', value: String(value) };
  if (typeof value === 'number') {
    return { kind: Number.isInteger(value) ? (numberKind(type) ?? 'Integer') : 'Decimal', value: value + 0 };
  }
  if (Array.isArray(value)) {
    const item = within(type, itemType);
    return { kind: 'List', items: value.map((one) => toValue(one, item)) };
  }
  if (value instanceof FhirElement) {
    const { json = null, extras: element, type } = value;
    if (element) return { kind: 'Fhir', type: type.code, json, element };
    // Reading a primitive checks it, so that malformed data does not pass for a result.
    return value.value === null ? null : { kind: 'Fhir', type: type.code, json };
  }
  if (value instanceof DateTime) return { kind: value.isTime() ? 'Time' : 'DateTime', value: formatTemporal(value) };
  if (value instanceof CqlDate) return { kind: 'Date', value: formatTemporal(value) };
  if (value instanceof Quantity) return quantityValue(value);
  if (value instanceof Ratio) {
    return { kind: 'Ratio', numerator: quantityValue(value.numerator), denominator: quantityValue(value.denominator) };
  }
  if (value instanceof Code) return codeValue(value);
  if (value instanceof Concept) {
    return defined<NonNullable<Value>>({
      kind: 'Concept',
      codes: (value.codes as Code[]).map(codeValue),
      display: value.display,
    });
  }
  if (value instanceof CQLValueSet || value instanceof CodeSystem) {
    return defined<NonNullable<Value>>({
      kind: value instanceof CQLValueSet ? 'ValueSet' : 'CodeSystem',
      url: value.id,
      version: value.version,
    });
  }
  if (value instanceof Uncertainty && value.isPoint()) return toValue(value.low, type);
  if (value instanceof Interval || value instanceof Uncertainty) {
    const point = within(type, pointType);
    const { lowClosed, highClosed } = value as Partial<Interval>;
    const [low, high] = [toValue(value.low, point), toValue(value.high, point)];
    return { kind: 'Interval', low, high, lowClosed: lowClosed ?? true, highClosed: highClosed ?? true };
  }
  const types = within(type, tupleElements);
  const elements = Object.entries(value).map(([name, element]) => {
    const declared = typeof element === 'string' ? undefined : types?.find((one) => one.name === name);
    return [name, toValue(element, declared?.elementType)] as const;
  });
  return { kind: 'Tuple', elements: Object.fromEntries(elements) };
}
