// Operators on lists alone. Those that intervals or strings share are in overloaded.ts.
import { certain } from '../values/arithmetic.js';
import { distinct } from '../values/hashed-values.js';
import { equality } from './comparison.js';
import { binary, unary, withAll, withTwo, type Operators } from './operator.js';
import { operandsOf } from './static-type.js';

type List = unknown[];

export const lists: Operators = {
  List: (node) => withAll((node.element as unknown[] | undefined) ?? [], (items) => items),
  Distinct: unary<List>(distinct),
  // A null in place of an inner list has no elements: paths through a missing element give such nulls.
  Flatten: unary<List>((list) => list.flatMap((inner) => inner ?? [])),
  Indexer: (node) =>
    operandsOf(node)[1]?.type === 'Literal'
      ? undefined
      : binary<List | string, number>((source, index) => source[certain(index)])(node),
  Slice: (node) =>
    withAll<[List | null, number | null, number | null]>(
      [node.source, node.startIndex, node.endIndex],
      ([list, start, end]) => {
        const [from, to] = [certain(start) ?? 0, certain(end) ?? Infinity];
        return list && (from < 0 || to < from ? [] : list.slice(from, to));
      },
    ),
  SingletonFrom: unary<List>((list) => {
    if (list.length > 1) throw new Error(`"singleton from" takes a list of at most one, and was given ${list.length}.`);
    return list[0];
  }),
  IndexOf: (node) => {
    const equal = equality(node);
    return withTwo<List | null, unknown>([node.source, node.element], (list, element, ctx) =>
      list === null || element === null ? null : list.findIndex((item) => equal(item, element, ctx)),
    );
  },
};
