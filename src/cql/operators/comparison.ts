import { doubtOfCodes } from '../nodes/unchecked-orders.js';
import type { Context } from '../values/context.js';
import { equal, equivalent } from '../values/equality.js';
import { toSystem } from '../values/model-value.js';
import { order } from '../values/order.js';
import { isRange } from '../values/ranges.js';
import { isTemporal } from '../values/temporal.js';
import { holds, LESS, MORE, SAME, type Order } from '../values/truth.js';
import type { ElmNode } from './node.js';
import { binary, withTwo, type Operators } from './operator.js';
import { operandsOf, typeAt } from './static-type.js';
import { deciding } from './undecided.js';

/** cql-execution compares these types rightly. */
const isPlain = (node: ElmNode) => [0, 1].every((at) => ['Boolean', 'String'].includes(typeAt(node, at) ?? ''));

export const equality = (node: ElmNode) => deciding(node, (a, b, ctx) => equal(a, b, ctx));

const ordered = (wanted: Order) => (node: ElmNode) =>
  isPlain(node) ? undefined : binary(deciding(node, (a, b, ctx) => holds(order(a, b, ctx), wanted)))(node);

/** A code that the logic itself spells out, and does not take from the data. */
const isWritten = (node: ElmNode | undefined): boolean =>
  node?.type === 'ToConcept' ? isWritten(operandsOf(node)[0]) : /^(Code|Concept)(Ref)?$/.test(node?.type ?? '');

function equivalence(node: ElmNode) {
  const [isLeftWritten, isRightWritten] = [isWritten(operandsOf(node)[0]), isWritten(operandsOf(node)[1])];
  const equals = equality(node);
  return withTwo(operandsOf(node), (a, b, ctx: Context) => {
    if (equivalent(a, b, ctx)) return true;
    // Dates that are not exact enough to differ are not equivalent either.
    if (isTemporal(toSystem(a)) || isRange(a)) equals(a, b, ctx);
    doubtOfCodes(a, b, isRightWritten, ctx);
    doubtOfCodes(b, a, isLeftWritten, ctx);
    return false;
  });
}

export const comparison: Operators = {
  Equal: (node) => (isPlain(node) ? undefined : binary(equality(node))(node)),
  Equivalent: equivalence,
  Less: ordered(LESS),
  LessOrEqual: ordered(LESS | SAME),
  Greater: ordered(MORE),
  GreaterOrEqual: ordered(MORE | SAME),
};
