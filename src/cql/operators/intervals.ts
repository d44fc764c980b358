// Operators on intervals alone. Those that lists share are in overloaded.ts.
import { intervalsOf } from '../data/intervals.js';
import { named } from '../elm/types.js';
import type { Site } from '../nodes/corrected.js';
import { subtract } from '../values/arithmetic.js';
import type { Context } from '../values/context.js';
import * as relations from '../values/interval-relations.js';
import type { Relation } from '../values/interval-relations.js';
import { order, same } from '../values/order.js';
import { collapse, expand } from '../values/partitions.js';
import { asPointOf, endOf, neighbour, pointTypeOf, startOf, SYSTEM } from '../values/points.js';
import { isTemporal, offsetOf } from '../values/temporal.js';
import { MORE, SAME } from '../values/truth.js';
import { Interval, type Quantity } from '../values/upstream.js';
import { precisionIn } from './dates.js';
import type { ElmNode } from './node.js';
import { binary, unary, withAll, withTwo, type Operators } from './operator.js';
import { operandsOf, pointType } from './static-type.js';
import { deciding } from './undecided.js';

const converse =
  <A, B>(relation: Relation<A, B>): Relation<B, A> =>
  (a, b, ctx, precision) =>
    relation(b, a, ctx, precision);

const relating =
  <T>(relation: Relation<T>) =>
  (node: ElmNode) => {
    const precision = precisionIn(node);
    return binary<T>(deciding(node, (a, b, ctx) => relation(a, b, ctx, precision)))(node);
  };

const closedness = (fixed: unknown, computed: unknown) =>
  computed ?? { type: 'Literal', valueType: `${SYSTEM}Boolean`, value: String(fixed !== false) };

function selector(node: ElmNode, { model }: Site) {
  const type = pointType(node);
  // Two untyped nulls leave no point type, and so no points to hold.
  const untyped = [node.low, node.high].every((bound) => (bound as ElmNode | undefined)?.type === 'Null');
  if (untyped && (type ?? 'Any') === 'Any') return () => null;
  const make = intervalsOf(type ? named(type.startsWith('{') ? type : SYSTEM + type) : undefined, model);
  return withAll<[unknown, unknown, boolean | null, boolean | null]>(
    [
      node.low,
      node.high,
      closedness(node.lowClosed, node.lowClosedExpression),
      closedness(node.highClosed, node.highClosedExpression),
    ],
    ([low, high, lowClosed, highClosed], ctx) => {
      // The compiler converts an interval by selecting a new one from its parts, even when it is null.
      if (lowClosed === null || highClosed === null) return null;
      const interval = make(low, high, lowClosed, highClosed, offsetOf(ctx));
      if (interval.toModel && interval.low === null && interval.high === null && lowClosed && highClosed) {
        const message = 'A range in the data has neither a low nor a high end, so every value was taken to be in it.';
        ctx.rootContext().doubt({ message });
      }
      const known = order(interval.low, interval.high, ctx);
      if (known === MORE || (known === SAME && !(lowClosed && highClosed))) {
        throw new Error('An interval cannot end before it starts.');
      }
      return interval;
    },
  );
}

function width(interval: Interval, ctx: Context) {
  if (isTemporal(interval.low ?? interval.high)) throw new Error('An interval of dates has a duration, not a width.');
  return subtract(endOf(interval), startOf(interval), ctx, pointTypeOf(interval));
}

function pointFrom(interval: Interval, ctx: Context) {
  const single = same(startOf(interval), endOf(interval), ctx);
  if (single === false) throw new Error('The interval holds more than one point.');
  return single && startOf(interval);
}

const point = (find: (interval: Interval, ctx: Context) => unknown) =>
  unary<Interval>((interval, ctx) => asPointOf(interval, find(interval, ctx)));

type Intervals = (Interval | null)[];

const present = (intervals: Intervals) => intervals.filter((interval) => interval != null);

export const intervals: Operators = {
  Interval: selector,
  Start: point(startOf),
  End: point(endOf),
  Width: point(width),
  Size: point((interval, ctx) => neighbour(width(interval, ctx), 1, pointTypeOf(interval))),
  PointFrom: point(pointFrom),
  Before: relating(relations.before),
  After: relating(converse(relations.before)),
  SameAs: relating(relations.sameAs),
  SameOrBefore: relating(relations.sameOrBefore),
  SameOrAfter: relating(converse(relations.sameOrBefore)),
  Meets: relating(relations.meets),
  MeetsBefore: relating(relations.meetsBefore),
  MeetsAfter: relating(converse(relations.meetsBefore)),
  Overlaps: relating(relations.overlaps),
  OverlapsBefore: relating(relations.overlapsBefore),
  OverlapsAfter: relating(relations.overlapsAfter),
  Starts: relating(relations.starts),
  Ends: relating(relations.ends),
  Collapse: (node) =>
    withTwo<Intervals | null, Quantity | null>(
      operandsOf(node),
      (list, per, ctx) => list && collapse(present(list), per, ctx),
    ),
  Expand: (node) =>
    withTwo<Intervals | Interval | null, Quantity | null>(operandsOf(node), (source, per, ctx) =>
      source instanceof Interval
        ? expand([source], per, ctx).map(({ low }) => asPointOf(source, low))
        : source && expand(present(source), per, ctx),
    ),
};
