// Logical and conditional operators.
import type { Context } from '../values/context.js';
import { equal } from '../values/equality.js';
import { and, not, or, type Truth } from '../values/truth.js';
import type { ElmNode } from './node.js';
import { child, withOne, type Operators } from './operator.js';
import { operandsOf, typeOf } from './static-type.js';

/** The right operand is not evaluated when the left one decides. */
const connective = (deciding: boolean, apply: (a: Truth, b: Truth) => Truth) => (node: ElmNode) => {
  const [left, right] = [child(operandsOf(node)[0]), child(operandsOf(node)[1])];
  return async (ctx: Context) => {
    const a = ((await left.execute(ctx)) ?? null) as Truth;
    return apply(a, a === deciding ? null : (((await right.execute(ctx)) ?? null) as Truth));
  };
};

/** Only a case that compares something other than strings needs our equality. */
function caseOf(node: ElmNode) {
  if (!node.comparand || typeOf(node.comparand as ElmNode) === 'String') return undefined;
  const items = (node.caseItem as ElmNode[]).map((item) => ({ when: child(item.when), result: child(item.then) }));
  const otherwise = child(node.else);
  return withOne(node.comparand, async (comparand, ctx): Promise<unknown> => {
    for (const { when, result } of items)
      if (equal(comparand, await when.execute(ctx), ctx)) return result.execute(ctx);
    return otherwise.execute(ctx);
  });
}

export const logical: Operators = {
  And: connective(false, and),
  Or: connective(true, or),
  Implies: connective(false, (a, b) => or(not(a), b)),
  Case: caseOf,
};
