import { Code, Concept, Date as CqlDate, DateTime, Quantity, Ratio } from 'cql-execution';
import { compact, type Json } from '../../fhir/json.js';
import { ucum } from '../../fhir/model/code-systems.js';
import { formatTemporal } from '../values/iso8601.js';
import { endOf, startOf } from '../values/points.js';
import { amountOf } from '../values/quantity.js';
import { Interval } from '../values/upstream.js';
import { calendarUnits } from './durations.js';
import type { FhirType } from './model.js';

export const isTime = (value: unknown): value is DateTime => value instanceof DateTime && value.isTime();

/** FHIR has no precision between a day and a second. */
function temporalText(value: DateTime | CqlDate): string {
  if (!(value instanceof DateTime) || value.hour == null) return formatTemporal(value);
  const padded = value.copy();
  padded.minute ??= 0;
  padded.second ??= 0;
  return formatTemporal(padded);
}

const fitsPrimitive: Record<string, ((value: unknown) => boolean) | undefined> = {
  String: (value) => typeof value === 'string',
  Boolean: (value) => typeof value === 'boolean',
  Integer: Number.isInteger,
  Decimal: (value) => typeof value === 'number',
  Date: (value) => value instanceof CqlDate,
  DateTime: (value) => value instanceof CqlDate || (value instanceof DateTime && !value.isTime()),
  Time: isTime,
};

const codingJson = ({ system, version, code, display }: Code) => compact({ system, version, code, display });

function quantityJson(value: unknown): Json | undefined {
  if (!(value instanceof Quantity)) return undefined;
  const unit = (value.unit as string | undefined) ?? '1';
  const code = [...calendarUnits].find(([, word]) => unit === word || unit === `${word}s`)?.[0] ?? unit;
  return { value: amountOf(value), unit, system: ucum, code };
}

/** A System value as the JSON of a FHIR type, if that type can hold it. */
export function toFhirJson(value: unknown, type: FhirType): Json | undefined {
  if (type.primitive !== undefined) {
    if (value instanceof Code && type.code === 'code') return value.code;
    if (!fitsPrimitive[type.primitive]?.(value)) return undefined;
    return value instanceof DateTime || value instanceof CqlDate ? temporalText(value) : (value as Json);
  }
  if (type.is('Quantity')) return quantityJson(value);
  if (value instanceof Code && type.is('Coding')) return codingJson(value);
  if (value instanceof Code && type.is('CodeableConcept')) return { coding: [codingJson(value)] };
  if (value instanceof Concept && type.is('CodeableConcept')) {
    return compact({ coding: (value.codes as Code[]).map(codingJson), text: value.display });
  }
  if (value instanceof Ratio && type.is('Ratio')) {
    return { numerator: quantityJson(value.numerator), denominator: quantityJson(value.denominator) };
  }
  if (!(value instanceof Interval)) return undefined;
  // FHIR's bounds are inclusive.
  const bounds: unknown[] = [value.low == null ? null : startOf(value), value.high == null ? null : endOf(value)];
  const [low, high] = bounds;
  if (type.is('Period') && bounds.every((bound) => bound === null || fitsPrimitive.DateTime?.(bound))) {
    const [start, end] = bounds.map((bound) => (bound === null ? null : temporalText(bound as DateTime)));
    return compact({ start, end });
  }
  if (type.is('Range') && bounds.every((bound) => bound === null || bound instanceof Quantity)) {
    return compact({ low: quantityJson(low), high: quantityJson(high) });
  }
  return undefined;
}
