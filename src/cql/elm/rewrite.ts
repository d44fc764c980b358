import type { FhirModel } from '../data/model.js';
import {
  childrenOf,
  operandsOf,
  type Node,
  type PropertyNode,
  type QueryNode,
  type Statement,
  type Type,
} from './elm.js';
import { find, type Outline } from './outline.js';
import { candidatesFor } from './overloads.js';
import { named, resultType, system, systemName } from './types.js';

/** Puts a node in a form that is right, or quicker, before it is built. Its children have their turn later. */
export function rewrite(node: Node, library: Outline, model: FhirModel): Node {
  switch (node.type) {
    case 'FunctionRef':
      return inlined(node, library, model) ?? node;
    case 'IdentifierRef':
      // It names an element of the item being sorted.
      return node.name === '$this'
        ? { ...node, type: 'AliasRef' }
        : { ...node, type: 'Property', scope: '$this', path: node.name };
    // These three are other names for nodes that are corrected, and would otherwise bypass the corrections.
    case 'NotEqual':
      return { type: 'Not', operand: { ...node, type: 'Equal' } };
    case 'Convert':
    case 'CanConvert': {
      const to = systemName((node.toTypeSpecifier as Type | undefined) ?? named(String(node.toType)));
      return { ...node, type: `${node.type === 'Convert' ? 'To' : 'ConvertsTo'}${to}` };
    }
    case 'Descendants':
      return { ...node, type: 'Descendents' };
    case 'Query':
      return isMedicationJoin(node as QueryNode) ? { type: 'List', element: [] } : node;
    case 'ToString':
      // ToString writes a whole Decimal as `8.0`, but in FHIR the digits state the precision: a score of 8 stays `8`.
      return operandsOf(node).some(readsDecimal) ? { ...node, signature: [system('Any')] } : node;
    case 'ToQuantity': {
      // In `A.value - B.value > 1 'mg'`, the compiler takes both choices for integers, and converts their difference.
      const [sum] = operandsOf(node);
      return sum?.type === 'Add' || sum?.type === 'Subtract'
        ? { ...node, operand: { ...sum, isMadeQuantity: true } }
        : node;
    }
    case 'ValueSetRef':
      // Before CQL 1.5, which added `preserve`, a reference to a value set stood for the list of its codes.
      return node.preserve ? node : { type: 'ExpandValueSet', operand: { ...node, preserve: true } };
    default:
      return node;
  }
}

/** The path that a function reads from its only operand, if that is all it does: most of FHIRHelpers. */
function accessorPath({ operand = [], expression }: Statement): string | undefined {
  if (operand.length !== 1 || expression?.type !== 'Property') return undefined;
  const { source, path } = expression as PropertyNode;
  return source?.type === 'OperandRef' && source.name === operand[0]?.name ? path : undefined;
}

function inlined(call: Node, library: Outline, model: FhirModel): Node | undefined {
  const candidates = candidatesFor(call, find(library, 'overloads', call)?.target ?? [], model);
  const [path, ...others] = new Set(candidates.map(accessorPath));
  return path === undefined || others.length > 0 ? undefined : { type: 'Property', path, source: operandsOf(call)[0] };
}

/** Whether it is the `value` of a FHIR decimal or of a quantity, or the implicit conversion that reads it. */
function readsDecimal(node: Node): boolean {
  if (node.type === 'FunctionRef') return node.libraryName === 'FHIRHelpers' && node.name === 'ToDecimal';
  return node.type === 'Property' && node.path === 'value' && systemName(resultType(node)) === 'Decimal';
}

/**
 * For a retrieve by medication, the compiler adds a query that joins each request with every Medication. Our retrieve
 * has followed those references already. The join takes quadratic time, and as compiler 3.2 wrote it, cannot be run.
 * Its dotted path marks it: the compiler makes none from what an author writes.
 */
function isMedicationJoin({ source, relationship = [] }: QueryNode): boolean {
  const hasMark = (node: Node): boolean =>
    (node.scope === 'MR' && /^medication\.reference(\.value)?$/.test(String(node.path))) ||
    childrenOf(node).some(hasMark);
  const [join] = relationship;
  return (
    source[0]?.alias === 'MR' &&
    source[0].expression.type === 'Retrieve' &&
    join?.alias === 'M' &&
    hasMark(join.suchThat)
  );
}
