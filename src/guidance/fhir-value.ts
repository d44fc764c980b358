import { DateTime, type DurationUnit } from 'luxon';
import type { CodeValue, FhirValue, QuantityValue, Value } from '../cql/value.js';
import { readUnit } from '../cql/values/units.js';
import { compact, type Json, type JsonObject } from '../fhir/json.js';
import { ucum } from '../fhir/model/code-systems.js';

export type Scalar = Exclude<Value, null | { kind: 'List' | 'Tuple' }>;
type Interval = Extract<Value, { kind: 'Interval' }>;

export const coreExtension = (name: string, value: JsonObject): JsonObject => ({
  extension: [{ url: `http://hl7.org/fhir/StructureDefinition/${name}`, ...value }],
});

export const unknownValue = coreExtension('data-absent-reason', { valueCode: 'unknown' });

const fhir = (type: string, json: Json, element?: JsonObject): FhirValue => ({ kind: 'Fhir', type, json, element });

const coding = ({ system, version, code, display }: CodeValue) => compact({ system, version, code, display });

function quantity({ value, unit }: QuantityValue): JsonObject {
  if (readUnit(unit) === undefined) return { value, unit };
  const isCalendar = /^(year|month|week|day|hour|minute|second|millisecond)s?$/.test(unit);
  return isCalendar
    ? { value, unit, system: 'http://hl7.org/fhirpath/CodeSystem/calendar-units', code: unit.replace(/s$/, '') }
    : { value, unit, system: ucum, code: unit };
}

/** FHIR's times always have seconds; an extension keeps the precision that the value really has. */
function withSeconds(type: 'dateTime' | 'time', text: string): FhirValue {
  const [, head, minutes, zone = ''] = /^(.*T\d\d|\d\d)(:\d\d)?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  if (head === undefined) return fhir(type, text);
  const precision = coreExtension('time-precision', { valueCode: minutes ? 'min' : 'h' });
  return fhir(type, `${head}${minutes ?? ':00'}:00${zone}`, precision);
}

/** A CQL value in FHIR's types, as "Using CQL with FHIR" maps them (Conformance Requirement 4.3). */
export function toFhir(value: Scalar): FhirValue {
  switch (value.kind) {
    case 'Fhir':
      return /^(Simple|Money)Quantity$/.test(value.type) ? { ...value, type: 'Quantity' } : value;
    case 'Boolean':
    case 'Integer':
    case 'Decimal':
    case 'String':
    case 'Date':
      return fhir(value.kind.toLowerCase(), value.value);
    case 'Long':
      return fhir('string', value.value);
    case 'DateTime':
      return withSeconds('dateTime', value.value);
    case 'Time':
      return withSeconds('time', value.value);
    case 'Quantity':
      return fhir('Quantity', quantity(value));
    case 'Ratio':
      return fhir('Ratio', { numerator: quantity(value.numerator), denominator: quantity(value.denominator) });
    case 'Code':
      return fhir('Coding', coding(value));
    case 'Concept':
      return fhir('CodeableConcept', compact({ coding: value.codes.map(coding), text: value.display }));
    case 'ValueSet':
    case 'CodeSystem':
      return fhir('uri', [value.url, value.version].filter(Boolean).join('|'));
    case 'Interval':
      return periodOrRange(value);
  }
}

/** A Period and a Range include their bounds, so an open bound moves in by one step. */
function periodOrRange({ low, high, lowClosed, highClosed }: Interval): FhirValue {
  const [from, to] = [pointOf(low, lowClosed ? 0 : 1), pointOf(high, highClosed ? 0 : -1)];
  // An open null bound is unknown; a closed one is the end of the scale.
  const [unknownFrom, unknownTo] = [!lowClosed && !low, !highClosed && !high].map((is) =>
    is ? unknownValue : undefined,
  );
  return typeof (from ?? to) === 'object'
    ? fhir('Range', compact({ low: from ?? unknownFrom, high: to ?? unknownTo }))
    : fhir('Period', compact({ start: from, _start: unknownFrom, end: to, _end: unknownTo }));
}

const stepDecimal = (value: number, steps: number) => Number((value + steps * 1e-8).toFixed(8));

function pointOf(bound: Value, steps: number): Json | undefined {
  switch (bound?.kind) {
    case undefined:
      return undefined;
    case 'Integer':
    case 'Long':
      return { value: Number(bound.value) + steps };
    case 'Decimal':
      return { value: stepDecimal(bound.value, steps) };
    case 'Quantity':
      return quantity({ ...bound, value: stepDecimal(bound.value, steps) });
    case 'Date':
    case 'DateTime':
      return withSeconds('dateTime', stepTime(bound.value, steps)).json;
    case 'Time':
      return withSeconds('dateTime', stepTime(`0001-01-01T${bound.value}Z`, steps)).json;
    default:
      throw new Error(`An interval of ${bound?.kind} values has no FHIR form.`);
  }
}

const unitByLength: Record<number, DurationUnit> = {
  4: 'year',
  7: 'month',
  10: 'day',
  13: 'hour',
  16: 'minute',
  19: 'second',
};

function stepTime(text: string, steps: number): string {
  if (steps === 0) return text;
  const [, local = text, zone = ''] = /^(.*T[\d:.]+)(.*)$/.exec(text) ?? [];
  const moved = DateTime.fromISO(local, { zone: 'utc' }).plus({ [unitByLength[local.length] ?? 'millisecond']: steps });
  return `${moved.toISO()?.slice(0, local.length)}${zone}`;
}

/** As plain JSON with FHIR's forms, leaving out nulls. */
export function toJson(value: Value): Json | undefined {
  if (value === null) return undefined;
  if (value.kind === 'List') return value.items.map(toJson).filter((item) => item !== undefined);
  if (value.kind !== 'Tuple') return toFhir(value).json ?? undefined;
  return compact(Object.fromEntries(Object.entries(value.elements).map(([name, element]) => [name, toJson(element)])));
}
