import type { Context } from '../values/context.js';
import { equal, equivalent } from '../values/equality.js';
import { order } from '../values/order.js';
import { holds, LESS, MORE, SAME, type Order } from '../values/truth.js';
import type { ElmNode } from './node.js';
import { binary, withTwo, type Operators } from './operator.js';
import { operandsOf, typeAt } from './static-type.js';

/** cql-execution compares these types rightly. */
const isPlain = (node: ElmNode) =>
  [0, 1].every((at) => ['Boolean', 'Integer', 'String'].includes(typeAt(node, at) ?? ''));

const comparing = (apply: (a: unknown, b: unknown, ctx: Context) => unknown) => (node: ElmNode) =>
  isPlain(node) ? undefined : binary(apply)(node);

const ordered = (wanted: Order) => comparing((a, b, ctx) => holds(order(a, b, ctx), wanted));

export const comparison: Operators = {
  Equal: comparing(equal),
  Equivalent: (node) => withTwo(operandsOf(node), equivalent),
  Less: ordered(LESS),
  LessOrEqual: ordered(LESS | SAME),
  Greater: ordered(MORE),
  GreaterOrEqual: ordered(MORE | SAME),
};
