import { certain } from '../values/arithmetic.js';
import type { Context } from '../values/context.js';
import { asDecimal, asInteger, asLong, formatNumber } from '../values/decimal.js';
import { formatTemporal, parseDate, parseDateTime } from '../values/iso8601.js';
import { convertQuantity, formatQuantity, inCombinedUnit, quantity } from '../values/quantity.js';
import { isTemporal, offsetOf } from '../values/temporal.js';
import { calendarWord, readUnit } from '../values/units.js';
import { Code, Concept, Quantity, Ratio, Uncertainty } from '../values/upstream.js';
import { toDate, toDateTime } from './dates.js';
import type { ElmNode } from './node.js';
import { binary, unary, type Operators } from './operator.js';
import { typeAt } from './static-type.js';

/** Null when the value does not convert. `from` is its static type. */
type Conversion = (value: unknown, ctx: Context, from?: string) => unknown;

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?\d+(\.\d+)?$/;
const QUANTITY = /^([+-]?\d+(?:\.\d+)?)\s*(?:'([^']+)'|([a-z]+))?$/;

const isScalar = (value: unknown) =>
  typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';

const reads = (value: unknown, format: RegExp): value is string => typeof value === 'string' && format.test(value);

function toLong(value: unknown) {
  if (value instanceof Uncertainty) return value;
  const whole = typeof value === 'number' ? Number.isInteger(value) : isScalar(value) || reads(value, WHOLE);
  return whole ? asLong(BigInt(value as string)) : null;
}

function toInteger(value: unknown) {
  const long = toLong(value);
  return typeof long === 'bigint' ? asInteger(Number(long)) : long;
}

function toDecimal(value: unknown) {
  if (typeof value === 'number' || value instanceof Uncertainty) return value;
  return isScalar(value) || reads(value, DECIMAL) ? asDecimal(Number(value)) : null;
}

function parseQuantity(text: string): Quantity | null {
  const [, digits, quoted, word] = QUANTITY.exec(text) ?? [];
  const value = asDecimal(Number(digits));
  const unit = word ? calendarWord(word) && word : readUnit(quoted ?? '1');
  return value === null || !unit ? null : quantity(value, unit);
}

function toQuantity(value: unknown, ctx: Context) {
  if (typeof certain(value) === 'number' || typeof value === 'bigint') return quantity(Number(value));
  if (typeof value === 'string') return parseQuantity(value);
  if (value instanceof Ratio)
    return inCombinedUnit(value.numerator as Quantity, value.denominator as Quantity, -1, ctx);
  return value instanceof Quantity ? value : null;
}

function toText(value: unknown, _ctx: Context, from?: string) {
  if (typeof value === 'number')
    return formatNumber(value) + (from === 'Decimal' && Number.isInteger(value) ? '.0' : '');
  if (typeof value === 'string' || isScalar(value)) return String(value);
  if (value instanceof Uncertainty) return `${formatNumber(value.low)} to ${formatNumber(value.high)}`;
  if (isTemporal(value)) return formatTemporal(value);
  if (value instanceof Quantity) return formatQuantity(value);
  if (!(value instanceof Ratio)) return null;
  return `${formatQuantity(value.numerator as Quantity)}:${formatQuantity(value.denominator as Quantity)}`;
}

const asDate: Conversion = (value, ctx) =>
  typeof value === 'string' ? parseDate(value) : isTemporal(value) ? toDate(value, ctx) : null;

const asDateTime: Conversion = (value, ctx) =>
  typeof value === 'string' ? parseDateTime(value, offsetOf(ctx)) : isTemporal(value) ? toDateTime(value, ctx) : null;

function toConcept(value: unknown) {
  if (Array.isArray(value)) return new Concept(value);
  return value instanceof Code ? new Concept([value], value.display) : value instanceof Concept ? value : null;
}

const converting = (convert: Conversion) => (node: ElmNode) => {
  const from = typeAt(node, 0);
  return unary((value, ctx) => convert(value, ctx, from))(node);
};

const testing = (convert: Conversion) => unary((value, ctx) => convert(value, ctx) !== null);

export const conversions: Operators = {
  ToInteger: converting(toInteger),
  ToLong: converting(toLong),
  ToDecimal: converting(toDecimal),
  ToQuantity: converting(toQuantity),
  ToString: converting(toText),
  ToDate: converting(asDate),
  ToDateTime: converting(asDateTime),
  ToConcept: converting(toConcept),
  ConvertsToInteger: testing(toInteger),
  ConvertsToLong: testing(toLong),
  ConvertsToDecimal: testing(toDecimal),
  ConvertsToQuantity: testing((value, ctx) => (value instanceof Uncertainty ? null : toQuantity(value, ctx))),
  ConvertsToString: testing(toText),
  ConvertsToDate: testing(asDate),
  ToChars: unary<string>((text) => [...text]),
  ConvertQuantity: binary<Quantity, string>(convertQuantity),
  CanConvertQuantity: binary<Quantity, string>((value, unit) => convertQuantity(value, unit) !== null),
};
