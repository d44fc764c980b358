import { convertCalendar, precisionOfUnit, shift } from './calendar.js';
import type { Context } from './context.js';
import * as decimal from './decimal.js';
import { formatTemporal } from './iso8601.js';
import { HOUR, isTime, type Temporal } from './temporal.js';
import { orderOf, SAME, UNKNOWN, type Order } from './truth.js';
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
  result.isWorkedOut = false;
  return result;
}

export function withValue(like: Quantity, value: number | null, unit = like.unit): Quantity | null {
  if (value === null) return null;
  const result = quantity(value, unit, like.source);
  result.isWorkedOut = true;
  return result;
}

/** The number that the logic reads and that a result shows. */
export const amountOf = ({ value, isWorkedOut }: Pick<Quantity, 'value' | 'isWorkedOut'>) =>
  isWorkedOut ? decimal.shown(value) : value;

export const formatQuantity = (value: Quantity) =>
  `${decimal.formatNumber(amountOf(value))} ${calendarWord(value.unit) ? value.unit : `'${value.unit}'`}`;

const inSource = (value: Quantity) => (value.source ? ` in ${value.source}` : '');

/** Without a context, as when removing duplicates, there is no warning. */
function warnOfUnit(value: Quantity, fault: string, ctx?: Context, key?: string): void {
  ctx
    ?.rootContext()
    .doubt({ message: `The unit '${value.unit}'${inSource(value)} ${fault}, so it could not be used.`, key });
}

function knownUnit(value: Quantity, ctx?: Context): Unit | undefined {
  const unit = unitOf(value.unit);
  if (!unit) warnOfUnit(value, 'is not understood', ctx);
  return unit;
}

function unconvertible(value: Quantity, to: string, ctx?: Context): undefined {
  warnOfUnit(value, `does not convert to ${to}`, ctx, [`'${value.unit}'${inSource(value)}`, to].sort().join());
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

/** Amounts tie if they differ only in their last digits, as a third of 1 g times 3 does from 1000 mg, or look the same. */
export function orderQuantities(a: Quantity, b: Quantity, ctx?: Context): Order {
  const values = align(a, b, ctx);
  if (!values) return UNKNOWN;
  const [left, right] = values;
  const gap = Math.abs(left - right);
  if (a.unit === b.unit && gap < 2 * decimal.STEP && amountOf(a) === amountOf(b)) return SAME;
  return gap < Math.abs(left) * 1e-13 ? SAME : orderOf(left, right);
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
  return converted === undefined ? null : withValue(value, decimal.asAmount(converted), unit);
}

/** Compared as decimals, at the precision of the one whose last digit stands for more. */
export function equivalentQuantities(a: Quantity, b: Quantity, ctx?: Context): boolean {
  const [x, y] = [amountOf(a), amountOf(b)];
  if (a.unit === b.unit) return decimal.equivalentDecimals(x, y);
  const left = knownUnit(a, ctx);
  const right = knownUnit(b, ctx);
  if (!left || !right) return false;
  const ratio = left.dimension === right.dimension ? left.magnitude / right.magnitude : valueIn(1, left, right);
  if (ratio === undefined) return unconvertible(a, `'${b.unit}'${inSource(b)}`, ctx) ?? false;
  const [places, otherPlaces] = [decimal.placesOf(x), decimal.placesOf(y)];
  return ratio * 10 ** (otherPlaces - places) >= 1
    ? x === decimal.round(valueIn(b.value, right, left)!, places)
    : y === decimal.round(valueIn(a.value, left, right)!, otherPlaces);
}

type Arithmetic = (a: number, b: number) => number | null;

function offScale(value: Quantity, ctx: Context): null {
  warnOfUnit(value, 'does not combine with another unit', ctx);
  return null;
}

/** Units as far apart as those of a dose by weight. Cancelled, 'ug/kg' would leave a number too small to read. */
const isPerWeight = (amount: Unit, per: Unit) => per.magnitude > amount.magnitude * 1e5;

/** Sums, differences and remainders, in the finer unit. Two scales such as Celsius and Fahrenheit do not mix. */
export function inCommonUnit(a: Quantity, b: Quantity, apply: Arithmetic, ctx: Context): Quantity | null {
  const values = align(a, b, ctx);
  if (!values) return null;
  const special = a.unit === b.unit ? undefined : [a, b].find(({ unit }) => unitOf(unit)!.special);
  if (special) return offScale(special, ctx);
  return withValue(a, apply(values[0], values[1]), values[2].code);
}

/** A product (sign 1) or a quotient (sign -1). */
export function inCombinedUnit(a: Quantity, b: Quantity, sign: 1 | -1, ctx: Context): Quantity | null {
  const left = knownUnit(a, ctx);
  const right = knownUnit(b, ctx);
  if (!left || !right) return null;
  const apply = sign === 1 ? decimal.amounts.multiply : decimal.amounts.divide;
  const scales = left.code === '1' || right.code === '1';
  if (!scales && (left.special || right.special)) return offScale(left.special ? a : b, ctx);
  // Annotations such as {tablet} and {dose} all have magnitude 1, and must not be merged.
  if (
    scales ||
    left.dimension !== right.dimension ||
    left.magnitude === right.magnitude ||
    (sign < 0 && isPerWeight(left, right))
  ) {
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
