import { childrenOf, type Node } from './elm.js';
import type { Outline } from './outline.js';

/** The definitions, operands, aliases and lets that an expression reads. */
function namesIn(node: Node): string[] {
  const own = /^(Expression|Operand|Alias|QueryLet)Ref$/.test(node.type) ? node.name : node.scope;
  return [...(typeof own === 'string' ? [own] : []), ...childrenOf(node).flatMap(namesIn)];
}

function conditionsIn(node: Node): Node[] {
  const whens = node.type === 'Case' ? (node.caseItem as { when: Node }[]).map(({ when }) => when) : [];
  const own = [node.condition, node.comparand, node.where, node.suchThat].filter(Boolean) as Node[];
  return [...own, ...whens, ...childrenOf(node).flatMap(conditionsIn)];
}

const testedNames = new WeakMap<Outline, Set<string>>();

/** Whether any condition in the library reads a name that the expression reads. It goes by spelling, not by scope. */
export function isTested(node: Node, library: Outline): boolean {
  const bodies = (library.elm.statements?.def ?? []).flatMap(({ expression }) => expression ?? []);
  const tested = testedNames.get(library) ?? new Set(bodies.flatMap(conditionsIn).flatMap(namesIn));
  testedNames.set(library, tested);
  return namesIn(node).some((name) => tested.has(name));
}
