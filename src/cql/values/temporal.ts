import { Date as CqlDate, DateTime } from 'cql-execution';
import { orderOf, SAME, UNKNOWN, type Order } from './truth.js';

/** A Date, a DateTime, or a Time, which cql-execution holds as a DateTime on the first day of year 0. */
export type Temporal = CqlDate | DateTime;

/** Where the evaluation's offset from UTC, in hours, comes from. A Context is one. */
export interface Clock {
  getTimezoneOffset(): number | null;
}

export const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second', 'millisecond'] as const;
export type Field = (typeof FIELDS)[number];

/** An index into FIELDS. */
export type Precision = number;
export const YEAR = 0;
export const MONTH = 1;
export const DAY = 2;
export const HOUR = 3;
const MINUTE = 4;
export const SECOND = 5;
export const MILLISECOND = 6;

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
/** The Gregorian calendar repeats after 400 years. `Date.UTC` needs the detour, as it reads year 1 as 1901. */
const CYCLE_MS = 146_097 * DAY_MS;

export const isTemporal = (value: unknown): value is Temporal => value instanceof DateTime || value instanceof CqlDate;

export const isTime = (value: Temporal) => value.year === 0;

export const offsetOf = (clock: Clock) => clock.getTimezoneOffset() ?? 0;

export function fieldOf(value: Temporal, precision: Precision): number | null {
  const fields = value as Partial<DateTime>;
  // Not `value[FIELDS[precision]]`: a computed key is several times slower, and this is the hottest path.
  switch (precision) {
    case YEAR:
      return value.year;
    case MONTH:
      return value.month;
    case DAY:
      return value.day;
    case HOUR:
      return fields.hour ?? null;
    case MINUTE:
      return fields.minute ?? null;
    case SECOND:
      return fields.second ?? null;
    default:
      return fields.millisecond ?? null;
  }
}

export function precisionOf(value: Temporal): Precision {
  let precision = MILLISECOND;
  while (precision > YEAR && fieldOf(value, precision) === null) precision--;
  return precision;
}

export const hasTime = (value: Temporal): value is DateTime => (value as Partial<DateTime>).hour != null;

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** The value's first millisecond as its own wall clock shows it, counted from 1970. */
export function wallTime(value: Temporal): number {
  const { year, month, day, hour, minute, second, millisecond } = value as Partial<DateTime>;
  const midnight = Date.UTC((year ?? 0) + 400, (month ?? 1) - 1, day ?? 1) - CYCLE_MS;
  return midnight + (hour ?? 0) * HOUR_MS + (minute ?? 0) * 60_000 + (second ?? 0) * 1000 + (millisecond ?? 0);
}

export const ownOffset = (value: Temporal) => (value as Partial<DateTime>).timezoneOffset ?? null;

export const offsetMs = (hours: number) => Math.round(hours * 60) * 60_000;

export const instantOf = (value: Temporal, clock: Clock) =>
  wallTime(value) - offsetMs(ownOffset(value) ?? offsetOf(clock));

/** A value of the same type as `like` that shows a wall time. */
export function atWallTime<T extends Temporal>(
  like: T,
  time: number,
  precision: Precision,
  offset = ownOffset(like),
): T {
  const at = new Date(time);
  const month = precision >= MONTH ? at.getUTCMonth() + 1 : null;
  const day = precision >= DAY ? at.getUTCDate() : null;
  if (like instanceof CqlDate) return new CqlDate(at.getUTCFullYear(), month, day) as T;
  const timeOnly = isTime(like);
  return new DateTime(
    timeOnly ? 0 : at.getUTCFullYear(),
    timeOnly ? 1 : month,
    timeOnly ? 1 : day,
    precision >= HOUR ? at.getUTCHours() : null,
    precision >= MINUTE ? at.getUTCMinutes() : null,
    precision >= SECOND ? at.getUTCSeconds() : null,
    precision >= MILLISECOND ? at.getUTCMilliseconds() : null,
    offset,
  ) as T;
}

/** Drops finer fields, or fills missing ones with their least values. */
export const atPrecision = <T extends Temporal>(value: T, precision: Precision) =>
  atWallTime(value, wallTime(value), precision);

/** The same moment at the evaluation's offset. A value without a time of day stays as it is. */
export function localized<T extends Temporal>(value: T, clock: Clock): T {
  const offset = offsetOf(clock);
  if (!hasTime(value) || (value.timezoneOffset ?? offset) === offset) return value;
  return atWallTime(value, instantOf(value, clock) + offsetMs(offset), precisionOf(value), offset);
}

/**
 * Compares field by field. Offsets count only from hours down, and seconds and milliseconds are one decimal field
 * unless a precision is asked for (CQL Reference, "Equal" and "Same As").
 */
export function orderTemporals(a: Temporal, b: Temporal, clock: Clock, precision?: Precision): Order {
  if ((precision === undefined || precision >= HOUR) && ownOffset(a) !== ownOffset(b)) {
    if (precision === undefined && fieldOf(a, SECOND) !== null && fieldOf(b, SECOND) !== null) {
      return orderOf(instantOf(a, clock), instantOf(b, clock));
    }
    a = localized(a, clock);
    b = localized(b, clock);
  }
  for (let field = YEAR; field <= (precision ?? MILLISECOND); field++) {
    const left = fieldOf(a, field);
    const right = fieldOf(b, field);
    if (left === null || right === null) {
      if (precision !== undefined) return UNKNOWN;
      if (field === MILLISECOND) return orderOf(left ?? 0, right ?? 0);
      return left === right ? SAME : UNKNOWN;
    }
    if (left !== right) return orderOf(left, right);
  }
  return SAME;
}

export type Fields = readonly (number | null | undefined)[];

const LEAST = [1, 1, 1, 0, 0, 0, 0];
const GREATEST = [9999, 12, 31, 23, 59, 59, 999];

/** Why fields, the first of which is at precision `from`, name no date or time. */
export function faultIn(fields: Fields, from: Precision): string | undefined {
  for (let at = 0; at < fields.length; at++) {
    const value = fields[at];
    if (value == null) continue;
    const field = from + at;
    if (at > 0 && fields[at - 1] == null) return `a ${FIELDS[field]} needs a ${FIELDS[field - 1]}`;
    const greatest = field === DAY ? daysInMonth(fields[YEAR]!, fields[MONTH]!) : GREATEST[field]!;
    if (!(value >= LEAST[field]! && value <= greatest)) return `${FIELDS[field]} is out of range`;
  }
  return undefined;
}

export const dateOf = (fields: Fields) => new CqlDate(fields[0], fields[1], fields[2]);

export const dateTimeOf = (fields: Fields, offset: number | null) =>
  new DateTime(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], fields[6], offset);

export const timeOf = (fields: Fields) => dateTimeOf([0, 1, 1, ...fields], null);

export const TEMPORAL_RANGES = {
  Date: [dateOf(LEAST), dateOf(GREATEST)],
  DateTime: [dateTimeOf(LEAST, 0), dateTimeOf(GREATEST, 0)],
  Time: [timeOf(LEAST.slice(HOUR)), timeOf(GREATEST.slice(HOUR))],
} as const;
