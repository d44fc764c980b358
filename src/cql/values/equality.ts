import type { Context } from './context.js';
import { equivalentDecimals } from './decimal.js';
import { same } from './order.js';
import { endOf, lowerBound, startOf, upperBound } from './points.js';
import { equivalentQuantities, inCombinedUnit, orderQuantities } from './quantity.js';
import { isTemporal, orderTemporals } from './temporal.js';
import { and, every, holds, SAME, type Truth } from './truth.js';
import { Code, Concept, Interval, Quantity, Ratio, Uncertainty } from './upstream.js';

type Test = (a: unknown, b: unknown) => Truth;

/** A value of the data model, which knows its own elements. */
export interface ModelValue {
  isFhir: true;
  /** Shared by equal values. */
  bucket: string;
  matches(other: unknown, test: Test): Truth;
}

export const isModelValue = (value: object): value is ModelValue =>
  (value as Partial<ModelValue>).isFhir === true && typeof (value as ModelValue).matches === 'function';

/** The class of a structured value; tuples have none. */
function classOf(value: object): unknown {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype ? null : prototype;
}

/** Lists, tuples, model values and the structured System types, part by part. */
function matchParts(a: object, b: object, test: Test): Truth {
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && every(a, (item, at) => test(item, b[at]));
  if (isModelValue(a)) return a.matches(b, test);
  if (classOf(a) !== classOf(b)) return false;
  const names = Object.keys(a);
  if (names.length !== Object.keys(b).length || !names.every((name) => Object.hasOwn(b, name))) return false;
  return every(names, (name) => test(a[name as keyof object], b[name as keyof object]));
}

/** `quiet` leaves out warnings about units, for comparisons that the author did not write. */
export function equal(a: unknown, b: unknown, ctx: Context, quiet = false): Truth {
  if (a == null || b == null) return null;
  if (a instanceof Uncertainty || b instanceof Uncertainty) return same(a, b, ctx);
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (isTemporal(a)) return isTemporal(b) && holds(orderTemporals(a, b, ctx), SAME);
  if (a instanceof Quantity)
    return b instanceof Quantity && holds(orderQuantities(a, b, quiet ? undefined : ctx), SAME);
  if (a instanceof Interval) {
    return (
      b instanceof Interval && and(same(lowerBound(a), lowerBound(b), ctx), same(upperBound(a), upperBound(b), ctx))
    );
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

/** Cross-multiplied, as rounding a quotient would make 1:100 and 1:140 alike. */
function equivalentRatios(a: Ratio, b: Ratio, ctx: Context): boolean {
  const cross = (x: Quantity, y: Quantity) => inCombinedUnit(x, y, 1, ctx);
  const left = cross(a.numerator as Quantity, b.denominator as Quantity);
  return equal(left, cross(b.numerator as Quantity, a.denominator as Quantity), ctx, true) === true;
}

export function equivalent(a: unknown, b: unknown, ctx: Context): boolean {
  if (a == null || b == null) return a == b;
  if (typeof a === 'string') return typeof b === 'string' && equivalentStrings(a, b);
  if (typeof a === 'number') return typeof b === 'number' && equivalentDecimals(a, b);
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (isCoded(a) && isCoded(b)) return codesOf(a).some((x) => codesOf(b).some((y) => equivalentCodes(x, y)));
  if (isTemporal(a) || a instanceof Uncertainty) return equal(a, b, ctx) === true;
  if (a instanceof Quantity) return b instanceof Quantity && equivalentQuantities(a, b, ctx);
  if (a instanceof Ratio) return b instanceof Ratio && equivalentRatios(a, b, ctx);
  if (a instanceof Interval) {
    return b instanceof Interval && equivalent(startOf(a), startOf(b), ctx) && equivalent(endOf(a), endOf(b), ctx);
  }
  return a === b || matchParts(a, b, (x, y) => equivalent(x, y, ctx)) === true;
}
