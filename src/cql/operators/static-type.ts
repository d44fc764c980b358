import { SYSTEM } from '../values/points.js';
import type { ElmNode, TypeSpecifier } from './node.js';

const nameOf = (name: unknown) => (typeof name === 'string' ? name.replace(SYSTEM, '') : undefined);

const specified = (type: TypeSpecifier | undefined) =>
  type && (nameOf(type.name) ?? type.type.replace('TypeSpecifier', ''));

export const operandsOf = (node: ElmNode): ElmNode[] => [node.operand ?? []].flat();

const rows = (table: Record<string, string>) =>
  new Map(Object.entries(table).flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)));

/** What a node gives, for ELM that does not say. `operand` is the type of its operands. */
const RESULTS = rows({
  Decimal: 'ToDecimal Divide Round Exp Ln Log Avg Median StdDev Variance PopulationStdDev PopulationVariance',
  Integer:
    'ToInteger Count Length Floor Ceiling Truncate DurationBetween DifferenceBetween CalculateAge CalculateAgeAt',
  List: 'List ToList Retrieve Flatten Distinct Split Collapse Expand',
  Interval: 'Interval',
  operand: 'Add Subtract Multiply Modulo TruncatedDivide Negate Abs Successor Predecessor Union Intersect Except',
});

/** `Integer`, `Decimal`, `List`, `Interval` and so on, or undefined if neither the compiler nor the node's shape tells. */
export function typeOf(node: ElmNode | undefined): string | undefined {
  if (!node) return undefined;
  const stated =
    nameOf(node.resultTypeName ?? node.valueType ?? node.asType) ??
    specified(node.resultTypeSpecifier ?? (node.asTypeSpecifier as TypeSpecifier | undefined));
  const result = stated ?? RESULTS.get(node.type);
  return result === 'operand' ? operandType(node) : result;
}

/** The type of one operand. */
export const typeAt = (node: ElmNode, at: number) => specified(node.signature?.[at]) ?? typeOf(operandsOf(node)[at]);

/** The type that a node's operands share. */
export const operandType = (node: ElmNode): string | undefined => typeAt(node, 0) ?? typeAt(node, 1);

/** The type of the elements of a node's `source`. */
export function elementType(node: ElmNode): string | undefined {
  const source = node.source as ElmNode;
  const list = node.signature?.[0] ?? source.resultTypeSpecifier;
  return specified(list?.elementType) ?? typeOf((source.element as ElmNode[] | undefined)?.[0]);
}

/** The point type of an interval selector. */
export const pointType = (node: ElmNode) =>
  specified(node.resultTypeSpecifier?.pointType) ??
  typeOf(node.low as ElmNode | undefined) ??
  typeOf(node.high as ElmNode | undefined);
