import { Date as CqlDate } from 'cql-execution';
import { step } from './calendar.js';
import * as decimal from './decimal.js';
import { quantity, withValue } from './quantity.js';
import { Somewhere } from './ranges.js';
import { isTemporal, isTime, TEMPORAL_RANGES, type Precision } from './temporal.js';
import { Quantity, Uncertainty, Interval } from './upstream.js';

export const SYSTEM = '{urn:hl7-org:elm-types:r1}';

/** The least and greatest value of each type that has them. */
export const RANGES = new Map<string | undefined, readonly [unknown, unknown]>([
  ['Integer', [decimal.MIN_INTEGER, decimal.MAX_INTEGER]],
  ['Long', [decimal.MIN_LONG, decimal.MAX_LONG]],
  ['Decimal', [-decimal.MAX_DECIMAL, decimal.MAX_DECIMAL]],
  ['Quantity', [quantity(-decimal.MAX_DECIMAL), quantity(decimal.MAX_DECIMAL)]],
  ...Object.entries(TEMPORAL_RANGES),
]);

/** The successor or predecessor, or null if there is none. A whole number is an Integer unless `type` says Decimal. */
export function neighbour(point: unknown, direction: 1 | -1, type?: string, precision?: Precision): unknown {
  if (isTemporal(point)) return step(point, direction, precision);
  if (typeof point === 'bigint') return decimal.asLong(point + BigInt(direction));
  if (typeof point === 'number') {
    if (type !== 'Decimal' && Number.isInteger(point)) return decimal.asInteger(point + direction);
    return Math.abs(point) === decimal.MAX_DECIMAL && Math.sign(point) === direction
      ? null
      : decimal.add(point, direction * decimal.STEP);
  }
  if (point instanceof Quantity) return withValue(point, decimal.add(point.value, direction * decimal.STEP));
  if (point instanceof Uncertainty) return new Uncertainty(point.low + direction, point.high + direction);
  return null;
}

const isFractional = (value: unknown) => typeof value === 'number' && !Number.isInteger(value);

export function pointTypeOf({ low, high, defaultPointType }: Interval): string | undefined {
  const point = low ?? high;
  if (isTemporal(point)) return point instanceof CqlDate ? 'Date' : isTime(point) ? 'Time' : 'DateTime';
  if (point instanceof Quantity) return 'Quantity';
  if (typeof point === 'bigint') return 'Long';
  if (isFractional(low) || isFractional(high)) return 'Decimal';
  const declared = defaultPointType?.slice(SYSTEM.length);
  return point == null || declared === 'Decimal' ? declared : 'Integer';
}

function extreme(interval: Interval, side: 0 | 1): unknown {
  const other = interval.low ?? interval.high;
  const limit = RANGES.get(pointTypeOf(interval))?.[side];
  return other instanceof Quantity ? withValue(other, (limit as Quantity).value) : (limit ?? null);
}

/** The first point, or null if it is unknown. */
export function startOf(interval: Interval): unknown {
  if (interval.low == null) return interval.lowClosed ? extreme(interval, 0) : null;
  return interval.lowClosed ? interval.low : neighbour(interval.low, 1, pointTypeOf(interval));
}

/** The last point, or null if it is unknown. */
export function endOf(interval: Interval): unknown {
  if (interval.high == null) return interval.highClosed ? extreme(interval, 1) : null;
  return interval.highClosed ? interval.high : neighbour(interval.high, -1, pointTypeOf(interval));
}

/** The first point, to compare with. An unknown one still lies no later than the last (Logical Specification, "Interval"). */
export const lowerBound = (interval: Interval): unknown =>
  startOf(interval) ?? (interval.lowClosed ? -Infinity : new Somewhere(-Infinity, endOf(interval) ?? Infinity));

export const upperBound = (interval: Interval): unknown =>
  endOf(interval) ?? (interval.highClosed ? Infinity : new Somewhere(startOf(interval) ?? -Infinity, Infinity));

/** A point as the interval's static type has it. */
export const asPointOf = (interval: Interval, point: unknown) =>
  interval.toModel && point != null ? interval.toModel(point) : (point ?? null);

export type Boundary = readonly [point: unknown, closed: boolean];

/** An interval of the same type as `like`. */
export function spanning(like: Interval, [low, lowClosed]: Boundary, [high, highClosed]: Boundary): Interval {
  const interval = new Interval(low, high, lowClosed, highClosed, like.defaultPointType);
  if (like.toModel) interval.toModel = like.toModel;
  return interval;
}
