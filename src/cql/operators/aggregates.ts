import type { Decimal } from 'decimal.js';
import { add, certain, multiply, type Arithmetic } from '../values/arithmetic.js';
import { between } from '../values/calendar.js';
import type { Context } from '../values/context.js';
import { asAmount, Exact, fromExact } from '../values/decimal.js';
import { equal } from '../values/equality.js';
import { distinct } from '../values/hashed-values.js';
import { compare, order } from '../values/order.js';
import { inFinestUnit, withValue } from '../values/quantity.js';
import { UNKNOWN } from '../values/truth.js';
import { combineUnits, unitOf } from '../values/units.js';
import { Quantity, Uncertainty } from '../values/upstream.js';
import type { ElmNode } from './node.js';
import { unary, type Operators } from './operator.js';
import { elementType } from './static-type.js';

type List = unknown[];

/** Nulls are left out, and nothing else left gives null. */
const aggregate = (apply: (items: List, ctx: Context) => unknown) =>
  unary<List>((list, ctx) => {
    const items = list.filter((item) => item != null);
    return items.length === 0 ? null : apply(items, ctx);
  });

const folding = (apply: Arithmetic) => (node: ElmNode) => {
  const type = elementType(node);
  return aggregate((items, ctx) => items.reduce((result, item) => apply(result, item, ctx, type)))(node);
};

/** Null among quantities whose units do not compare. */
const extreme = (direction: 1 | -1) =>
  aggregate((items, ctx) => {
    if (items.some((item) => item instanceof Uncertainty)) {
      const pick = direction > 0 ? Math.max : Math.min;
      const end = (side: 'low' | 'high') =>
        items.map((item) => (item instanceof Uncertainty ? item[side] : Number(item))).reduce((a, b) => pick(a, b));
      return between(end('low'), end('high'));
    }
    const best = items.reduce((a, b) => (compare(b, a, ctx) * direction > 0 ? b : a));
    return best instanceof Quantity && items.some((item) => item !== best && order(item, best, ctx) === UNKNOWN)
      ? null
      : best;
  });

/** Quantities are taken in their finest unit; `squared` says that the result is in its square. */
const statistic = (apply: (values: number[]) => Decimal, squared = false) =>
  aggregate((items, ctx) => {
    if (!(items[0] instanceof Quantity)) return fromExact(apply(items.map((item) => Number(certain(item)))));
    const quantities = inFinestUnit(items as Quantity[], ctx);
    if (!quantities) return null;
    const like = quantities[0]!;
    const unit = unitOf(like.unit)!;
    const value = asAmount(apply(quantities.map((each) => each.value)).toNumber());
    return withValue(like, value, squared ? combineUnits(unit, unit, 1) : like.unit);
  });

const sum = (values: Decimal.Value[]) => values.reduce<Decimal>((total, value) => total.plus(value), new Exact(0));

const mean = (values: number[]) => sum(values).div(values.length);

function median(values: number[]): Decimal {
  const middle = (values.length - 1) / 2;
  return mean(values.toSorted((a, b) => a - b).slice(Math.floor(middle), Math.ceil(middle) + 1));
}

function variance(values: number[], degreesOfFreedom: number): Decimal {
  const centre = mean(values);
  return sum(values.map((value) => centre.minus(value).pow(2))).div(degreesOfFreedom);
}

/** Of several that are as frequent, the first. */
function mode(items: List, ctx: Context): unknown {
  const counted = distinct(items, ctx).map((value) => ({
    value,
    count: items.filter((item) => equal(item, value, ctx)).length,
  }));
  return counted.reduce((a, b) => (b.count > a.count ? b : a)).value;
}

export const aggregates: Operators = {
  Sum: folding(add),
  Product: folding(multiply),
  Min: extreme(-1),
  Max: extreme(1),
  Mode: aggregate(mode),
  Avg: statistic(mean),
  Median: statistic(median),
  Variance: statistic((values) => variance(values, values.length - 1), true),
  PopulationVariance: statistic((values) => variance(values, values.length), true),
  StdDev: statistic((values) => variance(values, values.length - 1).sqrt()),
  PopulationStdDev: statistic((values) => variance(values, values.length).sqrt()),
  GeometricMean: statistic((values) =>
    values.reduce((product, value) => product.times(value), new Exact(1)).pow(Exact.div(1, values.length)),
  ),
};
