import { between } from './calendar.js';
import type { Context } from './context.js';
import * as decimal from './decimal.js';
import { addToTemporal, inCombinedUnit, inCommonUnit, quantity } from './quantity.js';
import { isTemporal } from './temporal.js';
import { Quantity, Uncertainty } from './upstream.js';

/** One operator, for each kind of operand. */
interface Rules {
  numbers: (a: number, b: number) => number | null;
  longs: (a: bigint, b: bigint) => bigint | number | null;
  quantities?: (a: Quantity, b: Quantity, ctx: Context) => Quantity | null;
  /** Whether the results at the ends of two ranges bound all others. */
  monotonic?: (a: Uncertainty, b: Uncertainty) => boolean;
  /** The sign with which a quantity is added to a date. */
  dates?: 1 | -1;
}

/** `type` is the operands' static type. Only a known Integer overflows at 32 bits. */
export type Arithmetic = (a: unknown, b: unknown, ctx: Context, type?: string) => unknown;

const asQuantity = (value: unknown) => (value instanceof Quantity ? value : quantity(Number(value)));

const asRange = (value: unknown) =>
  value instanceof Uncertainty ? value : new Uncertainty(Number(value), Number(value));

export function certain<T>(value: T | Uncertainty): T {
  if (!(value instanceof Uncertainty)) return value;
  throw new Error(`This operator needs an exact number, not one somewhere from ${value.low} to ${value.high}.`);
}

function overRanges(rules: Rules, a: Uncertainty, b: Uncertainty) {
  const results = [a.low, a.high].flatMap((x) => [rules.numbers(x, b.low), rules.numbers(x, b.high)]);
  if (!results.every((result) => result !== null)) return null;
  return between(Math.min(...results), Math.max(...results));
}

const arithmetic =
  (rules: Rules): Arithmetic =>
  (a, b, ctx, type) => {
    if (a == null || b == null) return null;
    if (typeof a === 'number' && typeof b === 'number') {
      const result = rules.numbers(a, b);
      return type === 'Integer' && result !== null ? decimal.asInteger(result) : result;
    }
    if (rules.dates && isTemporal(a) && b instanceof Quantity) return addToTemporal(a, b, rules.dates, ctx);
    if (typeof a === 'bigint' && typeof b === 'bigint') {
      const result = rules.longs(a, b);
      return typeof result === 'bigint' ? decimal.asLong(result) : result;
    }
    if (![a, b].every(isAmount)) throw new Error('Arithmetic needs numbers or quantities.');
    if (rules.quantities && (a instanceof Quantity || b instanceof Quantity)) {
      return rules.quantities(asQuantity(certain(a)), asQuantity(certain(b)), ctx);
    }
    if (rules.monotonic?.(asRange(a), asRange(b))) return overRanges(rules, asRange(a), asRange(b));
    return rules.numbers(Number(certain(a)), Number(certain(b)));
  };

const isAmount = (value: unknown) =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof Quantity || value instanceof Uncertainty;

const always = () => true;

/** A plain number on the right counts in the unit on the left. */
const dividing = (apply: Rules['numbers']) => (a: Quantity, b: Quantity, ctx: Context) =>
  inCommonUnit(a, b.unit === '1' ? quantity(b.value, a.unit) : b, apply, ctx);

export const add = arithmetic({
  numbers: decimal.add,
  longs: (a, b) => a + b,
  quantities: (a, b, ctx) => inCommonUnit(a, b, decimal.amounts.add, ctx),
  monotonic: always,
  dates: 1,
});

export const subtract = arithmetic({
  numbers: decimal.subtract,
  longs: (a, b) => a - b,
  quantities: (a, b, ctx) => inCommonUnit(a, b, decimal.amounts.subtract, ctx),
  monotonic: always,
  dates: -1,
});

export const multiply = arithmetic({
  numbers: decimal.multiply,
  longs: (a, b) => a * b,
  quantities: (a, b, ctx) => inCombinedUnit(a, b, 1, ctx),
  monotonic: always,
});

export const divide = arithmetic({
  numbers: decimal.divide,
  longs: (a, b) => decimal.divide(Number(a), Number(b)),
  quantities: (a, b, ctx) => inCombinedUnit(a, b, -1, ctx),
  monotonic: (_, { low, high }) => low > 0 || high < 0,
});

export const modulo = arithmetic({
  numbers: decimal.modulo,
  longs: (a, b) => (b === 0n ? null : a % b),
  quantities: dividing(decimal.amounts.modulo),
});

export const truncatedDivide = arithmetic({
  numbers: decimal.truncatedDivide,
  longs: (a, b) => (b === 0n ? null : a / b),
  quantities: dividing(decimal.truncatedDivide),
  // The conformance suite asks for an error where the divisor is uncertain.
  monotonic: (_, { low, high }) => low === high,
});

/** A negative exponent gives a Decimal whatever the operands' type, as in CQL 2. */
export const power = arithmetic({
  numbers: decimal.power,
  longs: (a, b) => (b < 0n ? decimal.power(Number(a), Number(b)) : b > 64n && a * a > 1n ? null : a ** b),
  monotonic: (base) => base.low > 0,
});
