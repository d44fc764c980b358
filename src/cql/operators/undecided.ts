import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { toSystem } from '../values/model-value.js';
import type { Truth } from '../values/truth.js';
import { inWords } from '../values/words.js';
import type { ElmNode } from './node.js';

/** A comparison that raises a doubt when both values are there and it still has no answer. */
export const deciding =
  <A, B>(node: ElmNode, compare: (a: A, b: B, ctx: Context) => Truth) =>
  (a: A, b: B, ctx: Context): Truth => {
    const result = compare(a, b, ctx);
    if (result !== null || toSystem(a) == null || toSystem(b) == null) return result;
    // Run again, it shows whether it gives a reason of its own, such as a unit. The usual path is spared the count.
    const { doubts } = evaluationOf(ctx);
    const { mark } = doubts;
    compare(a, b, ctx);
    if (doubts.mark > mark) return null;
    const message = `It could not be told how ${inWords(a)} compares with ${inWords(b)}: one of them is too imprecise, or lacks a part.`;
    doubts.raise({ message, key: node, leftNull: 'condition' });
    return null;
  };
