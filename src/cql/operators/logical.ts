// Logical, conditional and null-testing operators. Each withdraws the doubts that cannot have changed its result.
import type { Node } from '../elm/elm.js';
import { find, type Outline } from '../elm/outline.js';
import { evaluationOf } from '../evaluation.js';
import type { Site } from '../nodes/corrected.js';
import type { Context } from '../values/context.js';
import { and, not, or, type Truth } from '../values/truth.js';
import { equality } from './comparison.js';
import type { ElmNode } from './node.js';
import { child, withOne, type Operators } from './operator.js';
import { operandsOf, typeOf } from './static-type.js';

/**
 * `deciding` is the value by which each operand settles the result alone. The right one is not evaluated when the left
 * has decided, unless that is in doubt: the right may then show that it does not matter.
 */
const connective = (deciding: [boolean, boolean], apply: (a: Truth, b: Truth) => Truth) => (node: ElmNode) => {
  const [left, right] = [child(operandsOf(node)[0]), child(operandsOf(node)[1])];
  return async (ctx: Context) => {
    const { doubts } = evaluationOf(ctx);
    const start = doubts.mark;
    const a = ((await left.execute(ctx)) ?? null) as Truth;
    const middle = doubts.mark;
    if (a === deciding[0] && middle === start) return apply(a, null);
    // The left may be there to guard the right against an error.
    const b = ((await (a === deciding[0] ? right.execute(ctx).catch(() => null) : right.execute(ctx))) ??
      null) as Truth;
    if (b === deciding[1] && doubts.mark === middle) doubts.withdraw(start);
    return apply(a, b);
  };
};

const tests = /^(Any)?InValueSet$|^(Equal|Equivalent|In|Overlaps|Before|After)$|^(Less|Greater)|^Same/;

/** One test of one value, or several joined by `or`. */
function isPlainTest(node: ElmNode | undefined, library: Outline, depth = 0): boolean {
  if (!node || depth > 50) return false;
  const named = node.type === 'ExpressionRef' ? find(library, 'definition', node as Node) : undefined;
  if (named) return isPlainTest(named.target.expression, named.library, depth + 1);
  if (node.type === 'Or') return operandsOf(node).every((one) => isPlainTest(one, library, depth + 1));
  return tests.test(node.type);
}

const amongAlternatives = (evaluate: (ctx: Context) => Promise<unknown>) => async (ctx: Context) => {
  const finish = evaluationOf(ctx).doubts.tryAlternatives();
  try {
    return await evaluate(ctx);
  } finally {
    finish();
  }
};

/** `order in "CPT Codes" or order in "LOINC Codes"` asks one question of two sets. */
function either(node: ElmNode, { library }: Site) {
  const evaluate = connective([true, true], or)(node);
  if (!isPlainTest(node, library)) return evaluate;
  return amongAlternatives(evaluate);
}

/** A condition or an element that the author tests for null. One that is null for a known reason is then no doubt. */
function tested(operand: ElmNode | undefined) {
  const expression = child(operand);
  const kind = operand?.type === 'Property' ? 'element' : typeOf(operand) === 'Boolean' ? 'condition' : undefined;
  if (!kind) return (ctx: Context) => expression.execute(ctx);
  return async (ctx: Context) => {
    const { doubts } = evaluationOf(ctx);
    const { mark } = doubts;
    const value: unknown = await expression.execute(ctx);
    if (value == null) doubts.withdraw(mark, ({ leftNull }) => leftNull === kind);
    return value;
  };
}

const testFor = (wanted: Truth) => (node: ElmNode) => {
  const evaluate = tested(operandsOf(node)[0]);
  return async (ctx: Context) => ((await evaluate(ctx)) ?? null) === wanted;
};

function coalesce(node: ElmNode) {
  const operands = operandsOf(node);
  if (operands.length < 2) return undefined;
  // A default for an element does not make up for a form of it that was not read.
  const options = operands.map((one) => (typeOf(one) === 'Boolean' ? tested(one) : withOne(one, (value) => value)));
  return amongAlternatives(async (ctx) => {
    for (const option of options) {
      const value: unknown = await option(ctx);
      if (value != null) return value;
    }
    return null;
  });
}

/** Only a case that compares something other than strings needs our equality. */
function caseOf(node: ElmNode) {
  if (!node.comparand || typeOf(node.comparand as ElmNode) === 'String') return undefined;
  const items = (node.caseItem as ElmNode[]).map((item) => ({ when: child(item.when), result: child(item.then) }));
  const [otherwise, equal] = [child(node.else), equality(node)];
  return withOne(node.comparand, async (comparand, ctx): Promise<unknown> => {
    for (const { when, result } of items)
      if (equal(comparand, await when.execute(ctx), ctx)) return result.execute(ctx);
    return otherwise.execute(ctx);
  });
}

export const logical: Operators = {
  And: connective([false, false], and),
  Or: either,
  Implies: connective([false, true], (a, b) => or(not(a), b)),
  IsNull: testFor(null),
  IsTrue: testFor(true),
  IsFalse: testFor(false),
  Coalesce: coalesce,
  Case: caseOf,
};
