import { convertCalendar, precisionOfUnit, shift } from './calendar.js';
import type { Context } from './context.js';
import * as decimal from './decimal.js';
import { formatTemporal } from './iso8601.js';
import { HOUR, isTime, type Temporal } from './temporal.js';
import { orderOf, UNKNOWN, type Order } from './truth.js';
import { calendarWord, combineUnits, convert, readUnit, unitOf, type Unit } from './units.js';
import { Quantity } from './upstream.js';

/**
 * Everyday spellings become UCUM. Any other unit is kept as written, where cql-execution's constructor would throw;
 * operators then give null, with a warning that names `source`.
 */
export function quantity(value: number, unit?: string | null, source?: string): Quantity {
  const result = Object.create(Quantity.prototype) as Quantity;
  result.value = value;
  result.unit = unit == null ? '1' : (readUnit(unit) ?? unit);
  result.source = source;
  return result;
}

export const withValue = (like: Quantity, value: number | null, unit = like.unit) =>
  value === null ? null : quantity(value, unit, like.source);

export const formatQuantity = ({ value, unit }: Quantity) =>
  `${decimal.formatNumber(value)} ${calendarWord(unit) ? unit : `'${unit}'`}`;

const inSource = (value: Quantity) => (value.source ? ` in ${value.source}` : '');

/** Without a context, as when removing duplicates, there is no warning. */
function warnOfUnit(value: Quantity, fault: string, ctx?: Context): void {
  ctx?.rootContext().warn(`The unit '${value.unit}'${inSource(value)} ${fault}, so the result is null.`, 'incomplete');
}

function knownUnit(value: Quantity, ctx?: Context): Unit | undefined {
  const unit = unitOf(value.unit);
  if (!unit) warnOfUnit(value, 'is not understood', ctx);
  return unit;
}

function unconvertible(value: Quantity, to: string, ctx?: Context): undefined {
  warnOfUnit(value, `does not convert to ${to}`, ctx);
}

/** Both values in the finer of their units. */
function align(a: Quantity, b: Quantity, ctx?: Context): [number, number, Unit] | undefined {
  const left = knownUnit(a, ctx);
  const right = knownUnit(b, ctx);
  if (!left || !right) return undefined;
  if (left === right) return [a.value, b.value, left];
  if (left.dimension !== right.dimension) return unconvertible(a, `'${b.unit}'${inSource(b)}`, ctx);
  return left.magnitude <= right.magnitude
    ? [a.value, convert(b.value, right, left), left]
    : [convert(a.value, left, right), b.value, right];
}

export function orderQuantities(a: Quantity, b: Quantity, ctx?: Context): Order {
  const values = align(a, b, ctx);
  return values ? orderOf(values[0], values[1]) : UNKNOWN;
}

/** Calendar years and months convert to other durations here (365 and 30 days), though they do not compare with them. */
function valueIn(value: number, from: Unit, to: Unit): number | undefined {
  if (from.dimension === to.dimension) return convert(value, from, to);
  return from.calendar && to.calendar ? convertCalendar(value, from.calendar, to.calendar) : undefined;
}

export function convertQuantity(value: Quantity, unit: string, ctx?: Context): Quantity | null {
  const from = knownUnit(value, ctx);
  if (!from) return null;
  const to = unitOf(unit);
  const converted = (to && valueIn(value.value, from, to)) ?? unconvertible(value, `'${unit}'`, ctx);
  return converted === undefined ? null : withValue(value, decimal.asDecimal(converted), unit);
}

/** Compared as decimals in the coarser unit. */
export function equivalentQuantities(a: Quantity, b: Quantity, ctx?: Context): boolean {
  if (a.unit === b.unit) return decimal.equivalentDecimals(a.value, b.value);
  const left = knownUnit(a, ctx);
  const right = knownUnit(b, ctx);
  const ratio =
    left && right && (left.dimension === right.dimension ? left.magnitude / right.magnitude : valueIn(1, left, right));
  if (!left || !right || ratio === undefined) return false;
  return ratio >= 1
    ? decimal.equivalentDecimals(a.value, valueIn(b.value, right, left)!)
    : decimal.equivalentDecimals(valueIn(a.value, left, right)!, b.value);
}

type Arithmetic = (a: number, b: number) => number | null;

/** Sums, differences and remainders, in the finer unit. Two scales such as Celsius and Fahrenheit do not mix. */
export function inCommonUnit(a: Quantity, b: Quantity, apply: Arithmetic, ctx: Context): Quantity | null {
  const values = align(a, b, ctx);
  if (!values || (a.unit !== b.unit && (unitOf(a.unit)!.special || unitOf(b.unit)!.special))) return null;
  return withValue(a, apply(values[0], values[1]), values[2].code);
}

/** A product (sign 1) or a quotient (sign -1). */
export function inCombinedUnit(a: Quantity, b: Quantity, sign: 1 | -1, ctx: Context): Quantity | null {
  const left = knownUnit(a, ctx);
  const right = knownUnit(b, ctx);
  if (!left || !right) return null;
  const apply = sign === 1 ? decimal.multiply : decimal.divide;
  const scales = left.code === '1' || right.code === '1';
  if (!scales && (left.special || right.special)) return null;
  // Annotations such as {tablet} and {dose} all have magnitude 1, and must not be merged.
  if (scales || left.dimension !== right.dimension || left.magnitude === right.magnitude) {
    return withValue(a, apply(a.value, b.value), combineUnits(left, right, sign));
  }
  const [x, y, unit] = align(a, b)!;
  return withValue(a, apply(x, y), combineUnits(unit, unit, sign));
}

export function addToTemporal(value: Temporal, amount: Quantity, sign: 1 | -1, ctx: Context): Temporal | null {
  const unit = knownUnit(amount, ctx);
  if (!unit) return null;
  const { calendar } = unit;
  if (!calendar || (isTime(value) && precisionOfUnit(calendar) < HOUR)) {
    throw new Error(`Cannot add ${formatQuantity(amount)}${inSource(amount)} to a ${isTime(value) ? 'time' : 'date'}.`);
  }
  if (unit.code === 'a' || unit.code === 'mo') {
    throw new Error(`Cannot add the average length '${unit.code}'${inSource(amount)} to a date: use ${calendar}s.`);
  }
  const result = shift(value, sign * amount.value, calendar);
  // The least and greatest dates stand for the ends of endless intervals, which data is full of.
  if (result || value.year === 1 || value.year === 9999) return result;
  throw new Error(`Moving ${formatTemporal(value)} by ${formatQuantity(amount)} leaves the years 1 to 9999.`);
}

/** Undefined unless all the units convert. */
export function inFinestUnit(values: Quantity[], ctx: Context): Quantity[] | undefined {
  let finest = values[0]!;
  for (const value of values) {
    const unit = align(finest, value, ctx)?.[2];
    if (!unit) return undefined;
    if (unit.code !== finest.unit) finest = value;
  }
  return values.map((value) => quantity(convert(value.value, unitOf(value.unit)!, unitOf(finest.unit)!), finest.unit));
}
