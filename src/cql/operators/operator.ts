import { withOne, withTwo, type Corrections } from '../nodes/corrected.js';
import type { Context } from '../values/context.js';
import type { ElmNode } from './node.js';
import { operandsOf } from './static-type.js';

export { child, constant, withAll, withOne, withTwo } from '../nodes/corrected.js';

export type Operators = Corrections<ElmNode>;

/** Null when the operand is. */
export const unary =
  <A>(apply: (a: A, ctx: Context) => unknown) =>
  (node: ElmNode) =>
    withOne<A | null>(node.source ?? operandsOf(node)[0], (a, ctx) => (a === null ? null : apply(a, ctx)));

/** Null when either operand is. */
export const binary =
  <A, B = A>(apply: (a: A, b: B, ctx: Context) => unknown) =>
  (node: ElmNode) =>
    withTwo<A | null, B | null>(operandsOf(node), (a, b, ctx) => (a === null || b === null ? null : apply(a, b, ctx)));
