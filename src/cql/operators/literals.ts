import { asInteger, asLong, MAX_DECIMAL, placesOf, SCALE } from '../values/decimal.js';
import { RANGES } from '../values/points.js';
import type { ElmNode } from './node.js';
import { constant, type Operators } from './operator.js';
import { typeOf } from './static-type.js';

/** Null for a number that its type cannot hold. */
const READERS: Record<string, (text: string) => unknown> = {
  Integer: (text) => asInteger(Number(text)),
  Long: (text) => asLong(BigInt(text.replace(/L$/, ''))),
  Decimal: (text) =>
    Math.abs(Number(text)) <= MAX_DECIMAL && placesOf(Number(text)) <= SCALE ? Number(text) + 0 : null,
};

const failing = (message: string) => () => {
  throw new Error(message);
};

export function literal(node: ElmNode) {
  const type = typeOf(node) ?? 'String';
  const text = String(node.value);
  const value = Object.hasOwn(READERS, type) ? READERS[type]!(text) : text;
  return value === null ? failing(`${text} is outside the range or precision of ${type}.`) : constant(value);
}

/** cql-execution reads a Long as text, accepts any size of number, and unescapes a string a second time. */
function needsCorrection(node: ElmNode): boolean {
  const [type = 'String', text] = [typeOf(node), String(node.value)];
  return type === 'Long' || text.includes('\\') || (Object.hasOwn(READERS, type) && READERS[type]!(text) === null);
}

const extreme = (side: 0 | 1) => (node: ElmNode) => {
  const type = typeOf({ type: node.type, valueType: node.valueType });
  const range = RANGES.get(type);
  return range ? constant(range[side]) : failing(`${type} has no minimum or maximum.`);
};

export const literals: Operators = {
  Literal: (node) => (needsCorrection(node) ? literal(node) : undefined),
  MinValue: extreme(0),
  MaxValue: extreme(1),
};
