import type { Context } from './context.js';
import { less, lessOrSame, same } from './order.js';
import { endOf, lowerBound, neighbour, pointTypeOf, spanning, startOf, upperBound, type Boundary } from './points.js';
import { Somewhere } from './ranges.js';
import type { Precision } from './temporal.js';
import { and, not, or, type Truth } from './truth.js';
import { Interval } from './upstream.js';

export type Relation<A = Interval, B = A> = (a: A, b: B, ctx: Context, precision?: Precision) => Truth;

/** Beside an interval, a point stands for the interval that holds only itself. */
const first = (value: unknown) => (value instanceof Interval ? lowerBound(value) : value);
const last = (value: unknown) => (value instanceof Interval ? upperBound(value) : value);

export const before: Relation<unknown> = (a, b, ctx, precision) => less(last(a), first(b), ctx, precision);

export const sameOrBefore: Relation<unknown> = (a, b, ctx, precision) => lessOrSame(last(a), first(b), ctx, precision);

export const sameAs: Relation<unknown> = (a, b, ctx, precision) =>
  and(same(first(a), first(b), ctx, precision), same(last(a), last(b), ctx, precision));

export const contains: Relation<Interval, unknown> = (interval, point, ctx, precision) => {
  const { low, high, lowClosed, highClosed } = interval;
  const fromLow =
    low == null
      ? lowClosed || lessOrSame(lowerBound(interval), point, ctx, precision)
      : (lowClosed ? lessOrSame : less)(low, point, ctx, precision);
  if (fromLow === false) return false;
  const toHigh =
    high == null
      ? highClosed || lessOrSame(point, upperBound(interval), ctx, precision)
      : (highClosed ? lessOrSame : less)(point, high, ctx, precision);
  return and(fromLow, toHigh);
};

export const properlyContains: Relation<Interval, unknown> = (interval, point, ctx, precision) =>
  and(less(first(interval), point, ctx, precision), less(point, last(interval), ctx, precision));

export const includes: Relation = (a, b, ctx, precision) =>
  and(lessOrSame(first(a), first(b), ctx, precision), lessOrSame(last(b), last(a), ctx, precision));

export const properlyIncludes: Relation = (a, b, ctx, precision) =>
  and(includes(a, b, ctx, precision), not(sameAs(a, b, ctx, precision)));

export const overlaps: Relation = (a, b, ctx, precision) =>
  and(lessOrSame(first(a), last(b), ctx, precision), lessOrSame(first(b), last(a), ctx, precision));

export const overlapsBefore: Relation = (a, b, ctx, precision) =>
  and(less(first(a), first(b), ctx, precision), overlaps(a, b, ctx, precision));

export const overlapsAfter: Relation = (a, b, ctx, precision) =>
  and(less(last(b), last(a), ctx, precision), overlaps(a, b, ctx, precision));

export const starts: Relation = (a, b, ctx, precision) =>
  and(same(first(a), first(b), ctx, precision), lessOrSame(last(a), last(b), ctx, precision));

export const ends: Relation = (a, b, ctx, precision) =>
  and(same(last(a), last(b), ctx, precision), lessOrSame(first(b), first(a), ctx, precision));

export const meetsBefore: Relation = (a, b, ctx, precision) => {
  const next = (point: unknown) => neighbour(point, 1, pointTypeOf(a), precision);
  if (a.high == null && a.highClosed) return false;
  const following = a.high == null ? new Somewhere(next(startOf(a)) ?? -Infinity, Infinity) : next(endOf(a));
  return same(following ?? Infinity, first(b), ctx, precision);
};

export const meets: Relation = (a, b, ctx, precision) =>
  or(meetsBefore(a, b, ctx, precision), meetsBefore(b, a, ctx, precision));

const UNKNOWN_BOUNDARY: Boundary = [null, false];
const lowOf = (interval: Interval): Boundary => [interval.low, interval.lowClosed];
const highOf = (interval: Interval): Boundary => [interval.high, interval.highClosed];

/** The two intervals, ordered by one of their bounds, if that order is known. */
function ranked(a: Interval, b: Interval, bound: (interval: Interval) => unknown, ctx: Context) {
  if (lessOrSame(bound(a), bound(b), ctx)) return [a, b] as const;
  return lessOrSame(bound(b), bound(a), ctx) ? ([b, a] as const) : undefined;
}

/** From the earlier start to the later end when `outer`, else from the later start to the earlier end. */
export function combine(a: Interval, b: Interval, outer: boolean, ctx: Context): Interval {
  const low = ranked(a, b, first, ctx)?.[outer ? 0 : 1];
  const high = ranked(a, b, last, ctx)?.[outer ? 1 : 0];
  return spanning(a, low ? lowOf(low) : UNKNOWN_BOUNDARY, high ? highOf(high) : UNKNOWN_BOUNDARY);
}

export const union = (a: Interval, b: Interval, ctx: Context) =>
  overlaps(a, b, ctx) || meets(a, b, ctx) ? combine(a, b, true, ctx) : null;

export const intersect = (a: Interval, b: Interval, ctx: Context) =>
  overlaps(a, b, ctx) ? combine(a, b, false, ctx) : null;

/** Null unless exactly one piece of `a` is known to remain. */
export function except(a: Interval, b: Interval, ctx: Context): Interval | null {
  const overlap = overlaps(a, b, ctx);
  if (!overlap) return overlap === false ? a : null;
  const keepsStart = less(first(a), first(b), ctx);
  const keepsEnd = less(last(b), last(a), ctx);
  if (keepsStart === null || keepsEnd === null || keepsStart === keepsEnd) return null;
  return keepsStart
    ? spanning(a, lowOf(a), [neighbour(startOf(b), -1, pointTypeOf(a)), true])
    : spanning(a, [neighbour(endOf(b), 1, pointTypeOf(a)), true], highOf(a));
}
