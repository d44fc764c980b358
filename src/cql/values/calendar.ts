import {
  atWallTime,
  DAY,
  DAY_MS,
  daysInMonth,
  FIELDS,
  HOUR,
  HOUR_MS,
  isTime,
  localized,
  MILLISECOND,
  MONTH,
  offsetMs,
  offsetOf,
  ownOffset,
  precisionOf,
  SECOND,
  wallTime,
  YEAR,
  type Clock,
  type Field,
  type Precision,
  type Temporal,
} from './temporal.js';
import { DateTime, Uncertainty } from './upstream.js';

export type CalendarUnit = Field | 'week';

/** The lengths of years and months serve only to convert to and from finer units (Author's Guide, "Quantities"). */
export const UNIT_MS: Record<CalendarUnit, number> = {
  year: 365 * DAY_MS,
  month: 30 * DAY_MS,
  week: 7 * DAY_MS,
  day: DAY_MS,
  hour: HOUR_MS,
  minute: 60_000,
  second: 1000,
  millisecond: 1,
};

export const precisionOfUnit = (unit: CalendarUnit): Precision => (unit === 'week' ? DAY : FIELDS.indexOf(unit));

export function convertCalendar(amount: number, from: CalendarUnit, to: CalendarUnit): number {
  if (from === 'year' && to === 'month') return amount * 12;
  if (from === 'month' && to === 'year') return amount / 12;
  return from === to ? amount : (amount * UNIT_MS[from]) / UNIT_MS[to];
}

/** A day that the month reached does not have becomes its last. */
function addMonths(time: number, months: number): number {
  const at = new Date(time);
  const day = at.getUTCDate();
  at.setUTCMonth(at.getUTCMonth() + months, 1);
  return at.setUTCDate(Math.min(day, daysInMonth(at.getUTCFullYear(), at.getUTCMonth() + 1)));
}

const advance = (time: number, count: number, unit: CalendarUnit) =>
  unit === 'year' || unit === 'month'
    ? addMonths(time, convertCalendar(count, unit, 'month'))
    : time + count * UNIT_MS[unit];

/** Keeps the value's precision: a finer amount is converted to it and truncated. Times wrap, and overflow is null. */
export function shift<T extends Temporal>(value: T, amount: number, unit: CalendarUnit): T | null {
  const precision = precisionOf(value);
  if (unit === 'second') [amount, unit] = [Math.round(amount * 1000), 'millisecond'];
  const step = precisionOfUnit(unit) > precision ? FIELDS[precision]! : unit;
  const count = Math.trunc(convertCalendar(Math.trunc(amount), unit, step));
  const result = atWallTime(value, advance(wallTime(value), count, step), precision);
  return isTime(value) || (result.year! >= 1 && result.year! <= 9999) ? result : null;
}

/** One step at a precision, the value's own by default. Null past either end of the type. */
export function step<T extends Temporal>(value: T, direction: 1 | -1, precision = MILLISECOND): T | null {
  const result = shift(value, direction, FIELDS[Math.min(precision, precisionOf(value))]!);
  return result && Math.sign(wallTime(result) - wallTime(value)) === direction ? result : null;
}

/** The last millisecond that the value may stand for, as wall time. */
export const lastWallTime = (value: Temporal) => advance(wallTime(value), 1, FIELDS[precisionOf(value)]!) - 1;

/** The earliest and latest wall times that the value may stand for. A Date has no hours to be unsure of. */
function extent(value: Temporal, unit: CalendarUnit): [number, number] {
  const first = wallTime(value);
  const precision = precisionOf(value);
  if (!(value instanceof DateTime)) return [first, precision === DAY ? first : lastWallTime(value) + 1 - DAY_MS];
  const exact = precision === MILLISECOND || (precision === SECOND && unit !== 'millisecond');
  return [first, exact ? first : lastWallTime(value)];
}

export const between = (low: number, high: number) => (low === high ? low : new Uncertainty(low, high));

function monthNumber(time: number): number {
  const at = new Date(time);
  return at.getUTCFullYear() * 12 + at.getUTCMonth();
}

function wholePeriods(from: number, to: number, unit: CalendarUnit): number {
  if (from > to) return 0 - wholePeriods(to, from, unit);
  if (unit !== 'year' && unit !== 'month') return Math.floor((to - from) / UNIT_MS[unit]);
  const months = monthNumber(to) - monthNumber(from);
  return Math.floor(convertCalendar(addMonths(from, months) > to ? months - 1 : months, 'month', unit));
}

/** Two whole dates are a known number of days apart, whichever type holds them. */
const areWholeDates = (a: Temporal, b: Temporal, unit: CalendarUnit) =>
  precisionOfUnit(unit) <= DAY && precisionOf(a) === DAY && precisionOf(b) === DAY;

/** Whole periods from `a` to `b`: a range when their precision leaves it open. */
export function duration(a: Temporal, b: Temporal, unit: CalendarUnit, clock: Clock): number | Uncertainty {
  if (areWholeDates(a, b, unit)) return wholePeriods(wallTime(a), wallTime(b), unit);
  const [aFirst, aLast] = extent(a, unit);
  const [bFirst, bLast] = extent(b, unit);
  const skew = offsetMs(ownOffset(a) ?? offsetOf(clock)) - offsetMs(ownOffset(b) ?? offsetOf(clock));
  return between(wholePeriods(aLast, bFirst + skew, unit), wholePeriods(aFirst, bLast + skew, unit));
}

/** Weeks start on Sunday, and 1970 started on a Thursday. */
const FIRST_SUNDAY = 3 * DAY_MS;

function periodNumber(time: number, unit: CalendarUnit): number {
  if (precisionOfUnit(unit) === YEAR) return Math.floor(monthNumber(time) / 12);
  if (precisionOfUnit(unit) === MONTH) return monthNumber(time);
  return Math.floor((time - FIRST_SUNDAY) / UNIT_MS[unit]);
}

/** Boundaries crossed from `a` to `b`. Offsets count only from hours down. */
export function difference(a: Temporal, b: Temporal, unit: CalendarUnit, clock: Clock): number | Uncertainty {
  const periods = (value: Temporal) =>
    extent(precisionOfUnit(unit) >= HOUR ? localized(value, clock) : value, unit).map((time) =>
      periodNumber(time, unit),
    );
  const [aFirst, aLast] = periods(a) as [number, number];
  const [bFirst, bLast] = periods(b) as [number, number];
  return between(bFirst - aLast, bLast - aFirst);
}
