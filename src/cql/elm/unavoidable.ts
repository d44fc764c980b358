import { childrenOf, operandsOf, type Node, type QueryNode, type VocabularyDef } from './elm.js';
import { find, type Outline } from './outline.js';

/** The parts that are evaluated whatever the data, for the nodes that may pass some over. */
function certainParts(node: Node): Node[] {
  switch (node.type) {
    case 'If':
      return [node.condition as Node];
    case 'Case':
      return (node.caseItem as { when: Node }[]).slice(0, 1).map(({ when }) => when);
    case 'And':
    case 'Or':
    case 'Implies':
    case 'Coalesce':
      return operandsOf(node).slice(0, 1);
    case 'Query':
      return (node as QueryNode).source.slice(0, 1).map(({ expression }) => expression);
    default:
      return childrenOf(node);
  }
}

/** The value sets that these definitions retrieve by on every run. Functions are not followed. */
export function unavoidableValueSets(root: Outline, definitions: string[]): VocabularyDef[] {
  const valueSets: VocabularyDef[] = [];
  const seen = new Set<Node>();
  const visit = (node: Node | undefined, owner: Outline): void => {
    if (!node || seen.has(node)) return;
    seen.add(node);
    const codes = node.type === 'Retrieve' ? (node.codes as Node | undefined) : undefined;
    const valueSet = codes?.type === 'ValueSetRef' && find(owner, 'valueSet', codes);
    if (valueSet) valueSets.push(valueSet.target);
    const definition = node.type === 'ExpressionRef' && find(owner, 'definition', node);
    if (definition) visit(definition.target.expression, definition.library);
    for (const part of certainParts(node)) visit(part, owner);
  };
  for (const name of definitions) visit(root.declared.definition.get(name)?.expression, root);
  return valueSets;
}
