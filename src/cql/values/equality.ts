import { lastWallTime } from './calendar.js';
import type { Context } from './context.js';
import { equivalentDecimals } from './decimal.js';
import { isModelValue, toSystem } from './model-value.js';
import { same } from './order.js';
import { endOf, lowerBound, startOf, upperBound } from './points.js';
import { equivalentQuantities, inCombinedUnit, orderQuantities } from './quantity.js';
import { isRange } from './ranges.js';
import { atPrecision, atWallTime, DAY, isTemporal, MILLISECOND, orderTemporals, precisionOf } from './temporal.js';
import { and, every, holds, SAME, type Truth } from './truth.js';
import { Code, Concept, Interval, Quantity, Ratio } from './upstream.js';

type Test = (a: unknown, b: unknown) => Truth;

/** The class of a structured value; tuples have none. */
function classOf(value: object): unknown {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype ? null : prototype;
}

/** Lists, tuples and the structured System types, part by part. */
function matchParts(a: object, b: object, test: Test): Truth {
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && every(a, (item, at) => test(item, b[at]));
  if (classOf(a) !== classOf(b)) return false;
  const names = Object.keys(a);
  if (names.length !== Object.keys(b).length || !names.every((name) => Object.hasOwn(b, name))) return false;
  return every(names, (name) => test(a[name as keyof object], b[name as keyof object]));
}

/**
 * Where either is a value of the model. They compare as the System values that they stand for.
 * Those that stand for none, such as resources and identifiers, compare element by element.
 */
function matchModelValues(a: unknown, b: unknown, test: Test): Truth {
  const [left, right] = [toSystem(a), toSystem(b)];
  const converts = left !== null && right !== null && !isModelValue(left) && !isModelValue(right);
  if (!isModelValue(a) || !isModelValue(b))
    return converts ? test(left, right) : left === null || right === null ? null : false;
  if (!converts) return a.matches(b, test);
  // A quantity equals its own copy even if its unit is not understood.
  return (left instanceof Quantity && a.matches(b, test)) || test(left, right);
}

/** Whether `moments` runs from the first millisecond of an interval of whole dates to its last. */
function coversWholeDays(moments: Interval, days: Interval, ctx: Context): boolean {
  const [first, last] = [startOf(days), endOf(days)];
  if (!isTemporal(first) || !isTemporal(last) || precisionOf(first) !== DAY || precisionOf(last) !== DAY) return false;
  const [from, to] = [atPrecision(first, MILLISECOND), atWallTime(last, lastWallTime(last), MILLISECOND)];
  return and(same(startOf(moments), from, ctx), same(endOf(moments), to, ctx)) === true;
}

/** `quiet` leaves out warnings about units, for comparisons that the author did not write. */
export function equal(a: unknown, b: unknown, ctx: Context, quiet = false): Truth {
  if (a == null || b == null) return null;
  if (isRange(a) || isRange(b)) return same(a, b, ctx);
  if (isModelValue(a) || isModelValue(b)) return matchModelValues(a, b, (x, y) => equal(x, y, ctx, quiet));
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (isTemporal(a)) return isTemporal(b) && holds(orderTemporals(a, b, ctx), SAME);
  if (a instanceof Quantity)
    return b instanceof Quantity && holds(orderQuantities(a, b, quiet ? undefined : ctx), SAME);
  if (a instanceof Interval) {
    if (!(b instanceof Interval)) return false;
    const alike = and(same(lowerBound(a), lowerBound(b), ctx), same(upperBound(a), upperBound(b), ctx));
    return alike ?? (coversWholeDays(a, b, ctx) || coversWholeDays(b, a, ctx) || null);
  }
  return a === b || matchParts(a, b, (x, y) => (x == null && y == null) || equal(x, y, ctx, quiet));
}

const fold = (text: string) => text.toLowerCase().replace(/\s/g, ' ');

function equivalentStrings(a: string | undefined, b: string | undefined): boolean {
  if (a === b) return true;
  if (a == null || b == null) return a == b;
  return a.length === b.length && fold(a) === fold(b);
}

const isCoded = (value: unknown) => value instanceof Code || value instanceof Concept;

const codesOf = (value: Code | Concept) => (value instanceof Code ? [value] : (value.codes as (Code | null)[]));

const equivalentCodes = (a: Code | null, b: Code | null) =>
  a == null || b == null ? a == b : equivalentStrings(a.code, b.code) && equivalentStrings(a.system, b.system);

/** They share a code or, if neither has any, their text. */
function equivalentConcepts(a: Code | Concept, b: Code | Concept): boolean {
  const [left, right] = [codesOf(a), codesOf(b)];
  if (left.length + right.length === 0) return a.display != null && equivalentStrings(a.display, b.display);
  return left.some((x) => right.some((y) => equivalentCodes(x, y)));
}

/** Cross-multiplied, as rounding a quotient would make 1:100 and 1:140 alike. */
function equivalentRatios(a: Ratio, b: Ratio, ctx: Context): boolean {
  const cross = (x: Quantity, y: Quantity) => inCombinedUnit(x, y, 1, ctx);
  const left = cross(a.numerator as Quantity, b.denominator as Quantity);
  return equal(left, cross(b.numerator as Quantity, a.denominator as Quantity), ctx, true) === true;
}

export function equivalent(a: unknown, b: unknown, ctx: Context): boolean {
  if (a == null || b == null) return a == b;
  if (isModelValue(a) || isModelValue(b)) return matchModelValues(a, b, (x, y) => equivalent(x, y, ctx)) === true;
  if (typeof a === 'string') return typeof b === 'string' && equivalentStrings(a, b);
  if (typeof a === 'number') return typeof b === 'number' && equivalentDecimals(a, b);
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (isCoded(a) && isCoded(b)) return equivalentConcepts(a, b);
  if (isTemporal(a) || isRange(a)) return equal(a, b, ctx) === true;
  if (a instanceof Quantity) return b instanceof Quantity && equivalentQuantities(a, b, ctx);
  if (a instanceof Ratio) return b instanceof Ratio && equivalentRatios(a, b, ctx);
  if (a instanceof Interval) {
    return b instanceof Interval && equivalent(startOf(a), startOf(b), ctx) && equivalent(endOf(a), endOf(b), ctx);
  }
  return a === b || matchParts(a, b, (x, y) => equivalent(x, y, ctx)) === true;
}
