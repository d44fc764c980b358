import {
  add,
  certain,
  divide,
  modulo,
  multiply,
  power,
  subtract,
  truncatedDivide,
  type Arithmetic,
} from '../values/arithmetic.js';
import { between, lastWallTime } from '../values/calendar.js';
import { asDecimal, asInteger, asLong, Exact, placesOf, round, SCALE } from '../values/decimal.js';
import { neighbour } from '../values/points.js';
import { withValue } from '../values/quantity.js';
import { atWallTime, DAY, isTime, MILLISECOND, precisionOf, wallTime, type Temporal } from '../values/temporal.js';
import { DateTime, Quantity, Uncertainty } from '../values/upstream.js';
import { literal } from './literals.js';
import type { ElmNode } from './node.js';
import { binary, unary, withTwo, type Operators } from './operator.js';
import { operandsOf, operandType, typeOf } from './static-type.js';

type Amount = number | bigint | Quantity | Uncertainty;

const typed = (apply: Arithmetic) => (node: ElmNode) => {
  const type = operandType(node);
  return withTwo(operandsOf(node), (a, b, ctx) => apply(a, b, ctx, type));
};

function negate(value: Amount, type?: string): unknown {
  if (typeof value === 'number') return type === 'Integer' ? asInteger(-value) : 0 - value;
  if (typeof value === 'bigint') return asLong(-value);
  return value instanceof Quantity ? withValue(value, 0 - value.value) : between(0 - value.high, 0 - value.low);
}

function abs(value: Amount, type?: string): unknown {
  if (value instanceof Uncertainty)
    return between(Math.max(0, value.low, -value.high), Math.max(value.high, -value.low));
  return (value instanceof Quantity ? value.value : value) < 0 ? negate(value, type) : value;
}

const ofType =
  <A>(apply: (value: A, type?: string) => unknown) =>
  (node: ElmNode) => {
    const type = operandType(node);
    return unary<A>((value) => apply(value, type))(node);
  };

/** For a function that never decreases, and so maps the ends of a range to the ends of its results. */
function rising(value: number | Uncertainty, apply: (value: number) => number | null) {
  if (!(value instanceof Uncertainty)) return apply(value);
  const [low, high] = [apply(value.low), apply(value.high)];
  return low === null || high === null ? null : between(low, high);
}

const toWhole = (apply: (value: number) => number) =>
  unary<number | Uncertainty>((value) => rising(value, (each) => asInteger(apply(each))));

/** Trailing zeros are known only where the number is written out. */
function writtenPlaces(node: ElmNode | undefined): number | undefined {
  if (node?.type === 'Negate') return writtenPlaces(operandsOf(node)[0]);
  return node?.type === 'Literal' ? (String(node.value).split('.')[1]?.length ?? 0) : undefined;
}

/** The digits of a DateTime at each precision. A Time has eight fewer. */
const DIGITS = [4, 6, 8, 10, 12, 14, 17];
const dateDigits = (value: Temporal) => (isTime(value) ? 8 : 0);

function decimalBoundary(value: number, known: number, places: number, high: boolean): number | null {
  if (places < 0 || places > SCALE) return null;
  // The digits that are not known take a negative number down, and any other up.
  const unknownPart = high === value >= 0 && places > known ? Exact.sub(`1e-${known}`, `1e-${places}`) : 0;
  const size = new Exact(value).abs().plus(unknownPart).toDecimalPlaces(places, Exact.ROUND_DOWN).toNumber();
  return value < 0 ? 0 - size : size;
}

function temporalBoundary(value: Temporal, digits: number | null, high: boolean): Temporal | null {
  const finest = value instanceof DateTime ? MILLISECOND : DAY;
  const precision = digits === null ? finest : DIGITS.indexOf(digits + dateDigits(value));
  if (precision < 0 || precision > finest || digits === 0) return null;
  return atWallTime(value, high ? lastWallTime(value) : wallTime(value), precision);
}

const boundary = (high: boolean) => (node: ElmNode) => {
  const written = writtenPlaces(operandsOf(node)[0]);
  return withTwo<number | Temporal | null, number | null>(operandsOf(node), (value, digits) => {
    [value, digits].forEach(certain);
    if (typeof value === 'number') return decimalBoundary(value, written ?? placesOf(value), digits ?? SCALE, high);
    return value && temporalBoundary(value, digits, high);
  });
};

export const arithmetic: Operators = {
  Add: typed(add),
  Subtract: typed(subtract),
  Multiply: typed(multiply),
  Divide: binary(divide),
  Modulo: typed(modulo),
  TruncatedDivide: typed(truncatedDivide),
  Power: typed(power),
  Negate: (node) => {
    const [operand] = operandsOf(node);
    // The least Integer and Long can be written only with their sign.
    const signed = operand?.type === 'Literal' && typeOf(operand) !== 'String' && /^\d/.test(String(operand.value));
    return signed ? literal({ ...operand, value: `-${String(operand.value)}` }) : ofType(negate)(node);
  },
  Abs: ofType(abs),
  Successor: ofType((value, type) => neighbour(value, 1, type)),
  Predecessor: ofType((value, type) => neighbour(value, -1, type)),
  Ceiling: toWhole(Math.ceil),
  Floor: toWhole(Math.floor),
  Truncate: toWhole(Math.trunc),
  Round: (node) =>
    withTwo<number | Uncertainty | null, number | null>([node.operand, node.precision], (value, places) =>
      value === null ? null : rising(value, (each) => round(each, certain(places) ?? 0)),
    ),
  Exp: unary<number | Uncertainty>((value) => rising(value, (each) => asDecimal(Math.exp(each)))),
  Ln: unary<number | Uncertainty>((value) => rising(value, (each) => asDecimal(Math.log(each)))),
  Log: binary<number>((value, base) =>
    certain(base) > 0 ? asDecimal(Math.log(certain(value)) / Math.log(base)) : null,
  ),
  Precision: (node) => {
    const written = writtenPlaces(operandsOf(node)[0]);
    return unary<number | Temporal>((value) =>
      typeof value === 'number'
        ? (written ?? placesOf(value))
        : DIGITS[precisionOf(certain(value))]! - dateDigits(value),
    )(node);
  },
  LowBoundary: boundary(false),
  HighBoundary: boundary(true),
};
