// Where the compiler's ELM for a System operator does not mean what the CQL says.
import { SYSTEM } from '../values/points.js';
import type { ElmNode, TypeSpecifier } from './node.js';
import { operandsOf, typeOf } from './static-type.js';

type Correction = (node: ElmNode, lines: string[]) => void;

/** The CQL that a node came from. Columns count characters, not UTF-16 units. */
function textOf({ locator = '' }: ElmNode, lines: string[]): string {
  const [line = 0, column = 0, lastLine = line, lastColumn = column] = locator.split(/\D/).map(Number);
  const spanned = lines.slice(line - 1, lastLine).map((text) => [...text]);
  spanned.at(-1)?.splice(lastColumn);
  spanned[0]?.splice(0, column - 1);
  return spanned.map((characters) => characters.join('')).join('\n');
}

/** The compiler reads the digits after the point as a count of milliseconds, so that `.5` becomes 5 and not 500. */
const fractionOfSecond: Correction = (node, lines) => {
  const millisecond = node.millisecond as ElmNode | undefined;
  // The parts of a literal, unlike the arguments of a call, have no place of their own.
  if (millisecond?.type !== 'Literal' || millisecond.locator) return;
  const digits = /@[\dT:-]+\.(\d+)/.exec(textOf(node, lines))?.[1];
  if (digits) millisecond.value = String(Number(digits.padEnd(3, '0').slice(0, 3)));
};

/** Numbers come out at the precision of `per`, whatever they were (CQL Reference, the examples under "Expand"). */
const expandedType: Correction = (node) => {
  const per = operandsOf(node)[1];
  const element = node.resultTypeSpecifier?.elementType;
  const from = (element?.pointType ?? element)?.name;
  if (per?.type !== 'Quantity' || (from !== `${SYSTEM}Integer` && from !== `${SYSTEM}Decimal`)) return;
  const point = { type: 'NamedTypeSpecifier', name: SYSTEM + (Number.isInteger(per.value) ? 'Integer' : 'Decimal') };
  const elementType: TypeSpecifier = element?.pointType ? { ...element, pointType: point } : point;
  node.resultTypeSpecifier = { type: 'ListTypeSpecifier', elementType };
};

/**
 * The compiler can take the inclusion of one list in another for membership: beside a bare null, and beside `{}` once
 * the library has tested a `List<Any>`. `at` is the place of the collection among the operands.
 */
const listInclusion =
  (type: string, at: 0 | 1): Correction =>
  (node, lines) => {
    const operands = operandsOf(node);
    const held = operands[at]?.resultTypeSpecifier?.elementType;
    const holdsNoLists = held?.name !== undefined && held.name !== `${SYSTEM}Any`;
    const mistaken =
      node.signature?.[at]?.pointType?.type === 'ListTypeSpecifier' ||
      (holdsNoLists && typeOf(operands[1 - at]) === 'List') ||
      (held && /^null\s+included\s+in\b|(?<!properly\s+)\bincludes\s+null$/.test(textOf(node, lines)));
    if (mistaken) Object.assign(node, { type, signature: undefined });
  };

const CORRECTIONS = new Map<unknown, Correction>([
  ['DateTime', fractionOfSecond],
  ['Time', fractionOfSecond],
  ['Expand', expandedType],
  ['Contains', listInclusion('Includes', 0)],
  ['In', listInclusion('IncludedIn', 1)],
  ['ProperContains', listInclusion('ProperIncludes', 0)],
  ['ProperIn', listInclusion('ProperIncludedIn', 1)],
]);

/** Mends, in place, ELM that was just compiled from `cql` with locators, signatures and result types. */
export function correctTranslation(elm: object, cql: string): void {
  const lines = cql.split('\n');
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    CORRECTIONS.get((part as ElmNode).type)?.(part as ElmNode, lines);
    Object.values(part).forEach(visit);
  };
  visit(elm);
}
