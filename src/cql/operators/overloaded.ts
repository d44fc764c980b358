// Operators that mean one thing for lists and another for intervals or strings.
import { equal } from '../values/equality.js';
import { distinct, HashedValues } from '../values/hashed-values.js';
import * as interval from '../values/interval-relations.js';
import type { Relation } from '../values/interval-relations.js';
import { and, every, not, some } from '../values/truth.js';
import { Interval } from '../values/upstream.js';
import { precisionIn } from './dates.js';
import type { ElmNode } from './node.js';
import { binary, withOne, withTwo, type Operators } from './operator.js';
import { operandsOf, operandType, typeAt, typeOf } from './static-type.js';
import { deciding } from './undecided.js';

type List = unknown[];
type Collection = List | Interval | null;

const listContains: Relation<List, unknown> = (list, element, ctx) =>
  some(list, (item) => (item == null || element == null ? item == element : equal(item, element, ctx)));

const listProperlyContains: Relation<List, unknown> = (list, element, ctx) =>
  and(
    listContains(list, element, ctx),
    some(list, (item) => (element === null ? item != null : not(equal(item, element, ctx)))),
  );

const listIncludes: Relation<List> = (a, b, ctx) => every(b, (item) => listContains(a, item, ctx));

const listProperlyIncludes: Relation<List> = (a, b, ctx) => a.length > b.length && listIncludes(a, b, ctx);

/** A null collection holds nothing. */
const membership =
  (inList: Relation<List, unknown>, inInterval: Relation<Interval, unknown>): Relation<Collection, unknown> =>
  (collection, element, ctx, precision) => {
    if (collection === null) return false;
    if (Array.isArray(collection)) return inList(collection, element, ctx);
    return element === null ? null : inInterval(collection, element, ctx, precision);
  };

const contains = membership(listContains, interval.contains);
const properlyContains = membership(listProperlyContains, interval.properlyContains);

/** Older ELM uses these nodes for a single element too. */
const inclusion =
  (ofLists: Relation<List>, ofIntervals: Relation, ofElement: typeof contains): typeof contains =>
  (a, b, ctx, precision) => {
    if (a === null || b === null) return null;
    if (Array.isArray(a) && Array.isArray(b)) return ofLists(a, b, ctx);
    if (a instanceof Interval && b instanceof Interval) return ofIntervals(a, b, ctx, precision);
    return ofElement(a, b, ctx, precision);
  };

const includes = inclusion(listIncludes, interval.includes, contains);
const properlyIncludes = inclusion(listProperlyIncludes, interval.properlyIncludes, properlyContains);

const leftHolds = (relation: typeof contains) => (node: ElmNode) => {
  const precision = precisionIn(node);
  return withTwo<Collection, unknown>(
    operandsOf(node),
    deciding(node, (a, b, ctx) => relation(a, b, ctx, precision)),
  );
};

const rightHolds = (relation: typeof contains) => (node: ElmNode) => {
  const precision = precisionIn(node);
  const ofInterval = typeAt(node, 1) === 'Interval';
  return withTwo<unknown, Collection>(
    operandsOf(node),
    deciding(node, (a, b, ctx) => (a === null && ofInterval ? null : relation(b, a, ctx, precision))),
  );
};

export const overloaded: Operators = {
  Contains: leftHolds(contains),
  In: rightHolds(contains),
  ProperContains: leftHolds(properlyContains),
  ProperIn: rightHolds(properlyContains),
  Includes: leftHolds(includes),
  IncludedIn: rightHolds(includes),
  ProperIncludes: leftHolds(properlyIncludes),
  ProperIncludedIn: rightHolds(properlyIncludes),
  Union: (node) => {
    const ofLists = (typeOf(node) ?? operandType(node)) === 'List';
    return withTwo<Collection, Collection>(operandsOf(node), (a, b, ctx) => {
      if (a instanceof Interval || b instanceof Interval)
        return a && b && interval.union(a as Interval, b as Interval, ctx);
      return a || b || ofLists ? distinct((a ?? []).concat(b ?? []), ctx) : null;
    });
  },
  Intersect: binary<List | Interval>((a, b, ctx) => {
    if (a instanceof Interval) return interval.intersect(a, b as Interval, ctx);
    const other = new HashedValues(ctx, b as List);
    return distinct(a, ctx).filter((item) => other.has(item));
  }),
  Except: (node) =>
    withTwo<Collection, Collection>(operandsOf(node), (a, b, ctx) => {
      if (!Array.isArray(a)) return a && b && interval.except(a, b as Interval, ctx);
      const seen = new HashedValues(ctx, (b as List | null) ?? []);
      return a.filter((item) => seen.add(item));
    }),
  Length: (node) => {
    const ofNull = typeAt(node, 0) === 'List' ? 0 : null;
    return withOne<List | string | null>(node.operand, (source) => source?.length ?? ofNull);
  },
};
