import type { Context } from './context.js';
import { toSystem } from './model-value.js';
import { orderQuantities } from './quantity.js';
import { isRange } from './ranges.js';
import { instantOf, isTemporal, orderTemporals, precisionOf, type Precision } from './temporal.js';
import { holds, LESS, MORE, orderOf, SAME, UNKNOWN, type Order } from './truth.js';
import { unitOf } from './units.js';
import { Interval, Quantity } from './upstream.js';
import { inWords, kindInWords } from './words.js';

const isNumeric = (value: unknown) => typeof value === 'number' || typeof value === 'bigint';

function orderRanges(a: unknown, b: unknown, ctx: Context, precision?: Precision): Order {
  if (isRange(a) && isRange(b) && a.source !== undefined && a.source === b.source) return SAME;
  const least = order(isRange(a) ? a.low : a, isRange(b) ? b.high : b, ctx, precision);
  const most = order(isRange(a) ? a.high : a, isRange(b) ? b.low : b, ctx, precision);
  return (least & LESS) | (most & MORE) | (least !== MORE && most !== LESS ? SAME : 0);
}

/** How `a` may stand to `b`. Infinities are the ends of a type that has no known least and greatest value. */
export function order(a: unknown, b: unknown, ctx: Context, precision?: Precision): Order {
  if (a == null || b == null) return UNKNOWN;
  if (isNumeric(a) && isNumeric(b)) return orderOf(a, b);
  if (isTemporal(a) && isTemporal(b)) return orderTemporals(a, b, ctx, precision);
  if (typeof a === 'string' && typeof b === 'string') return orderOf(a, b);
  if (a instanceof Quantity && b instanceof Quantity) return orderQuantities(a, b, ctx);
  if (isRange(a) || isRange(b)) return orderRanges(a, b, ctx, precision);
  if (a === -Infinity || b === Infinity) return LESS;
  if (a === Infinity || b === -Infinity) return MORE;
  if (toSystem(a) !== a || toSystem(b) !== b) return order(toSystem(a), toSystem(b), ctx, precision);
  ctx.rootContext().doubt({
    message: `There is no order between ${inWords(a)} and ${inWords(b)}, so they were not compared.`,
    key: [a, b].map(kindInWords).sort().join(),
  });
  return UNKNOWN;
}

const relation = (wanted: Order) => (a: unknown, b: unknown, ctx: Context, precision?: Precision) =>
  holds(order(a, b, ctx, precision), wanted);

export const less = relation(LESS);
export const lessOrSame = relation(LESS | SAME);
export const same = relation(SAME);

const sign = (known: Order) => (known === LESS ? -1 : known === MORE ? 1 : 0);

/** An interval stands where it starts or, without a start, where it ends. */
const placeOf = (value: unknown) => (value instanceof Interval ? (value.low ?? value.high) : value);

/** For sorting: nulls first, and a less precise date before the dates within it. */
export function compare(a: unknown, b: unknown, ctx: Context): number {
  if (a == null || b == null) return Number(a != null) - Number(b != null);
  if (isTemporal(a) && isTemporal(b)) return instantOf(a, ctx) - instantOf(b, ctx) || precisionOf(a) - precisionOf(b);
  if (a instanceof Interval || b instanceof Interval) return compare(placeOf(a), placeOf(b), ctx);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  if (isRange(a) || isRange(b)) return compare(isRange(a) ? a.low : a, isRange(b) ? b.low : b, ctx);
  const known = order(a, b, ctx);
  if (known !== UNKNOWN) return sign(known);
  // Values that do not compare are grouped, so that each group is still in order.
  if (!(a instanceof Quantity && b instanceof Quantity)) return sign(orderOf(kindInWords(a), kindInWords(b)));
  const group = ({ unit }: Quantity) => unitOf(unit)?.dimension ?? unit;
  return sign(orderOf(group(a), group(b))) || a.value - b.value;
}
