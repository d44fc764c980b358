import { Decimal } from 'decimal.js';

// A Decimal is a JavaScript number that stands for its shortest decimal spelling. Each result is the number nearest to
// the exact decimal result, rounded to eight places. Binary arithmetic is used only where it cannot round otherwise.

export const SCALE = 8;
export const STEP = 1e-8;
/** The number nearest to 99999999999999999999.99999999. */
export const MAX_DECIMAL = 1e20;
export const MAX_INTEGER = 2 ** 31 - 1;
export const MIN_INTEGER = -(2 ** 31);
export const MAX_LONG = 2n ** 63n - 1n;
export const MIN_LONG = -(2n ** 63n);

export const Exact = Decimal.clone({ precision: 60, rounding: Decimal.ROUND_HALF_UP });

// Overflow gives null. Adding zero turns -0 into 0.
export const asInteger = (value: number) => (value >= MIN_INTEGER && value <= MAX_INTEGER ? value + 0 : null);
export const asLong = (value: bigint) => (value >= MIN_LONG && value <= MAX_LONG ? value : null);
export const asDecimal = (value: number) => (Math.abs(value) <= MAX_DECIMAL ? round(value, SCALE) : null);

export const fromExact = (value: Decimal) => asDecimal(value.toDecimalPlaces(SCALE).toNumber());

/** Rounds an approximation, unless it is so large or so near a tie that its error could matter. */
function roundSafely(approximate: number, places: number): number | undefined {
  const factor = places === SCALE ? 1e8 : 10 ** places;
  const scaled = approximate * factor;
  const nearest = Math.round(scaled);
  return Math.abs(scaled) < 1e13 && Math.abs(scaled - nearest) < 0.49 ? nearest / factor + 0 : undefined;
}

/** Halves go away from zero. */
export function round(value: number, places: number): number {
  if (places < 0) return new Exact(value).toNearest(`1e${Math.max(places, -30) * -1}`).toNumber() + 0;
  if (Number.isInteger(value)) return value + 0;
  const kept = Math.min(places, 20);
  return roundSafely(value, kept) ?? new Exact(value).toDecimalPlaces(kept).toNumber() + 0;
}

const wholeResult = (a: number, b: number, result: number) =>
  Number.isInteger(a) && Number.isInteger(b) && Number.isSafeInteger(result) ? result + 0 : undefined;

export const add = (a: number, b: number): number | null =>
  wholeResult(a, b, a + b) ?? (Math.abs(a) < 1e5 ? roundSafely(a + b, SCALE) : undefined) ?? fromExact(Exact.add(a, b));

export const subtract = (a: number, b: number) => add(a, -b);

export const multiply = (a: number, b: number): number | null =>
  wholeResult(a, b, a * b) ?? roundSafely(a * b, SCALE) ?? fromExact(Exact.mul(a, b));

export const divide = (a: number, b: number): number | null =>
  b === 0 ? null : (roundSafely(a / b, SCALE) ?? fromExact(Exact.div(a, b)));

export const modulo = (a: number, b: number): number | null =>
  b === 0 ? null : (wholeResult(a, b, a % b) ?? fromExact(Exact.mod(a, b)));

export const truncatedDivide = (a: number, b: number): number | null =>
  b === 0 ? null : (wholeResult(a, b, (a - (a % b)) / b) ?? fromExact(new Exact(a).divToInt(b)));

export const power = (a: number, b: number): number | null =>
  Number.isInteger(b) && Math.abs(b) <= 1000 ? fromExact(Exact.pow(a, b)) : asDecimal(a ** b);

/** Digits after the point, without trailing zeros. */
export const placesOf = (value: number) => (Number.isInteger(value) ? 0 : new Exact(value).decimalPlaces());

/** Equal at the precision of the less precise. */
export function equivalentDecimals(a: number, b: number): boolean {
  if (a === b) return true;
  const places = Math.min(placesOf(a), placesOf(b));
  return round(a, places) === round(b, places);
}

/** Never in exponent notation. */
export const formatNumber = (value: number) =>
  Number.isSafeInteger(value) ? String(value) : new Exact(value).toFixed();

// The amount of a quantity is not rounded to eight places as it is worked on, or the result would depend on its unit.

/** Fifteen digits, which leave out the noise of binary arithmetic. */
export const asAmount = (value: number) =>
  Number.isFinite(value) ? (Number.isSafeInteger(value) ? value : Number(value.toPrecision(15))) + 0 : null;

export const amounts = {
  add: (a: number, b: number) => wholeResult(a, b, a + b) ?? asAmount(Exact.add(a, b).toNumber()),
  subtract: (a: number, b: number): number | null => amounts.add(a, -b),
  multiply: (a: number, b: number) => asAmount(a * b),
  divide: (a: number, b: number) => (b === 0 ? null : asAmount(a / b)),
  modulo: (a: number, b: number) => (b === 0 ? null : asAmount(Exact.mod(a, b).toNumber())),
};

/** An amount that was worked out, as it is shown: to eight places or, if it is small, to eight digits. */
export const shown = (amount: number) =>
  Math.abs(amount) >= 0.001 ? round(amount, SCALE) : Number(amount.toPrecision(SCALE));
