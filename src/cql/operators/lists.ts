// Operators on lists alone. Those that intervals or strings share are in overloaded.ts.
import { equal } from '../values/equality.js';
import { distinct } from '../values/hashed-values.js';
import { unary, withTwo, type Operators } from './operator.js';

type List = unknown[];

export const lists: Operators = {
  Distinct: unary<List>(distinct),
  // A null in place of an inner list has no elements: paths through a missing element give such nulls.
  Flatten: unary<List>((list) => list.flatMap((inner) => inner ?? [])),
  IndexOf: (node) =>
    withTwo<List | null, unknown>([node.source, node.element], (list, element, ctx) =>
      list === null || element === null ? null : list.findIndex((item) => equal(item, element, ctx)),
    ),
};
