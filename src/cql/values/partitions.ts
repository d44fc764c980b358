import { certain } from './arithmetic.js';
import { convertCalendar, precisionOfUnit, shift, step, UNIT_MS, type CalendarUnit } from './calendar.js';
import type { Context } from './context.js';
import * as decimal from './decimal.js';
import { distinct } from './hashed-values.js';
import { combine } from './interval-relations.js';
import { compare, less, lessOrSame } from './order.js';
import { endOf, lowerBound, neighbour, pointTypeOf, spanning, startOf, SYSTEM, upperBound } from './points.js';
import { convertQuantity, formatQuantity, withValue } from './quantity.js';
import { atPrecision, DAY_MS, FIELDS, isTemporal, isTime, precisionOf, SECOND, type Temporal } from './temporal.js';
import { unitOf } from './units.js';
import { Quantity, type Interval } from './upstream.js';

const MAX_EXPANSION = 200_000;

type Piece = [start: unknown, end: unknown];

interface Period {
  count: number;
  unit: CalendarUnit;
}

const unfit = (per: Quantity) => new Error(`These intervals cannot be taken per ${formatQuantity(per)}.`);

const boundariesOf = (intervals: Interval[]) => intervals.flatMap(({ low, high }) => [low, high]);

/** Without `per`, one unit of the coarsest precision among the boundaries. Undefined unless they are dates or times. */
function periodOf(intervals: Interval[], per: Quantity | null): Period | undefined {
  const dates = boundariesOf(intervals).filter(isTemporal);
  if (dates.length === 0) return undefined;
  if (!per) return { count: 1, unit: FIELDS[dates.map(precisionOf).reduce((a, b) => Math.min(a, b))]! };
  const unit = unitOf(per.unit)?.calendar;
  if (!unit || per.value < 1) throw unfit(per);
  return { count: Math.trunc(per.value), unit };
}

/** The size of `per` as a plain number, in the unit of `point`. */
function sizeOf(per: Quantity, point: unknown, ctx: Context): number {
  const size = convertQuantity(per, point instanceof Quantity ? point.unit : '1', ctx)?.value;
  if (size === undefined || size <= 0) throw unfit(per);
  return size;
}

function* temporalPieces(low: Temporal, high: Temporal, { count, unit }: Period, ctx: Context): Generator<Piece, void> {
  const precision = precisionOfUnit(unit);
  if (Math.min(precisionOf(low), precisionOf(high)) < Math.min(precision, SECOND)) return;
  const field = FIELDS[precision]!;
  const length = convertCalendar(count, unit, field);
  // Times wrap at midnight, so a piece could otherwise seem to fit.
  if (isTime(low) && length * UNIT_MS[field] > DAY_MS) return;
  const limit = atPrecision(high, precision);
  for (let start: Temporal | null = atPrecision(low, precision); start;) {
    const end: Temporal | null = shift(start, length - 1, field);
    if (!end || !lessOrSame(end, limit, ctx) || less(end, start, ctx)) return;
    yield [start, end];
    start = step(end, 1);
  }
}

/** Boundaries finer than `size` are cut to its precision, and a whole number stands for all the fractions after it. */
function* numericPieces(low: number, high: number, size: number, whole: boolean): Generator<[number, number]> {
  const places = decimal.placesOf(size);
  const grain = Number(`1e-${places}`);
  const cut = (value: number) => new decimal.Exact(value).toDecimalPlaces(places, decimal.Exact.ROUND_FLOOR).toNumber();
  const limit = whole ? decimal.add(high, 1 - grain)! : cut(high);
  for (let start = cut(low); ; start = decimal.add(start, size)!) {
    const end = decimal.add(start, size - grain)!;
    if (end > limit) return;
    yield [start, end];
  }
}

const magnitudeOf = (point: unknown) => (point instanceof Quantity ? point.value : Number(certain(point)));

function* piecesOf(interval: Interval, all: Interval[], per: Quantity | null, ctx: Context): Generator<Piece, void> {
  const [low, high] = [startOf(interval), endOf(interval)];
  if (isTemporal(low) && isTemporal(high)) return yield* temporalPieces(low, high, periodOf(all, per)!, ctx);
  const coarsest = () => Math.min(...boundariesOf(all).map((point) => decimal.placesOf(magnitudeOf(point))));
  const size = per ? sizeOf(per, low, ctx) : Number(`1e-${coarsest()}`);
  if (typeof low === 'bigint' && Number.isInteger(size)) {
    const length = BigInt(size);
    for (let start = low; start + length - 1n <= (high as bigint); start += length) yield [start, start + length - 1n];
    return;
  }
  const limit = low instanceof Quantity ? convertQuantity(high as Quantity, low.unit, ctx) : high;
  if (limit === null) return;
  const whole = ['Integer', 'Long'].includes(pointTypeOf(interval)!);
  for (const piece of numericPieces(magnitudeOf(low), magnitudeOf(limit), size, whole)) {
    yield low instanceof Quantity ? [withValue(low, piece[0]), withValue(low, piece[1])] : piece;
  }
}

/** An interval with an unknown boundary adds nothing, and an endless one is an error. */
export function expand(intervals: Interval[], per: Quantity | null, ctx: Context): Interval[] {
  const pieces: Interval[] = [];
  const known = intervals.filter((interval) => startOf(interval) !== null && endOf(interval) !== null);
  for (const interval of known) {
    if (interval.low == null || interval.high == null) throw new Error('Cannot expand an interval that has no end.');
    for (const [start, end] of piecesOf(interval, known, per, ctx)) {
      const piece = spanning(interval, [start, true], [end, true]);
      if (per && !Number.isInteger(per.value)) piece.defaultPointType = `${SYSTEM}Decimal`;
      if (pieces.push(piece) > MAX_EXPANSION) {
        throw new Error(`Cannot expand into more than ${MAX_EXPANSION} pieces.`);
      }
    }
  }
  return known.length > 1 ? distinct(pieces, ctx) : pieces;
}

/** Merges intervals that are known to overlap, or to lie no more than `per` apart. */
export function collapse(intervals: Interval[], per: Quantity | null, ctx: Context): Interval[] {
  const period = periodOf(intervals, per);
  const reach = (interval: Interval): unknown => {
    const end = endOf(interval);
    if (isTemporal(end) && period) return shift(end, period.count, period.unit);
    if (!per || end === null) return neighbour(end, 1, pointTypeOf(interval));
    const size = sizeOf(per, end, ctx);
    if (typeof end === 'bigint') return end + BigInt(Math.ceil(size));
    const sum = decimal.add(magnitudeOf(end), size);
    return end instanceof Quantity ? withValue(end, sum) : sum;
  };
  const joins = (earlier: Interval, later: Interval) =>
    lessOrSame(lowerBound(later), upperBound(earlier), ctx) ||
    lessOrSame(lowerBound(later), reach(earlier), ctx, period && precisionOfUnit(period.unit));

  const merged: Interval[] = [];
  for (const interval of intervals.toSorted((a, b) => compare(startOf(a), startOf(b), ctx))) {
    const previous = merged.at(-1);
    if (previous && joins(previous, interval)) merged[merged.length - 1] = combine(previous, interval, true, ctx);
    else merged.push(interval);
  }
  return merged;
}
