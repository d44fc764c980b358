import type { FhirModel } from '../data/model.js';
import { operandsOf, type Node, type RetrieveNode } from '../elm/elm.js';
import type { Place } from '../elm/origins.js';
import { named } from '../elm/types.js';
import { elementsAt, type Element } from './elements.js';

/** The operators that go by equality, with what the author wrote for each. */
export const equalities = new Map([
  ['Equal', '='],
  ['NotEqual', '!='],
  ['In', 'in'],
  ['Contains', 'contains'],
  ['Includes', 'includes'],
  ['IncludedIn', 'included in'],
  ['Intersect', 'intersect'],
  ['Except', 'except'],
]);

/** The operands of a comparison of values, once in each order. */
export function sidesOf(place: Place): [Place, Place][] {
  const { node } = place;
  if (node.type === 'Case' && node.comparand) {
    const element = (node.caseItem as { when: Node }[]).map(({ when }) => when);
    return [
      [
        { ...place, node: node.comparand as Node },
        { ...place, node: { type: 'List', element } },
      ],
    ];
  }
  const [a, b] = operandsOf(node).map((operand) => ({ ...place, node: operand }));
  if (!a || !b || !(equalities.has(node.type) || node.type === 'Equivalent')) return [];
  return [
    [a, b],
    [b, a],
  ];
}

export interface Filter {
  elements: Element[];
  comparator: string;
  codes: Place;
}

/** What a retrieve compares. */
export function filterOf(place: Place, model: FhirModel): Filter | undefined {
  const { type, dataType, codeProperty, codeComparator: comparator = 'in', codes } = place.node as RetrieveNode;
  if (type !== 'Retrieve' || !codes || codeProperty === undefined) return undefined;
  return { elements: elementsAt(named(dataType), codeProperty, model), comparator, codes: { ...place, node: codes } };
}
