/** Three-valued logic: null is "unknown". */
export type Truth = boolean | null;

export const not = (a: Truth): Truth => (a === null ? null : !a);

export const and = (a: Truth, b: Truth): Truth => (a === false || b === false ? false : a && b);

export const or = (a: Truth, b: Truth): Truth => (a || b ? true : a === null || b === null ? null : false);

export function some<T>(items: readonly T[], test: (item: T, at: number) => Truth): Truth {
  let result: Truth = false;
  for (let at = 0; at < items.length && result !== true; at++) result = or(result, test(items[at] as T, at));
  return result;
}

export const every = <T>(items: readonly T[], test: (item: T, at: number) => Truth): Truth =>
  not(some(items, (item, at) => not(test(item, at))));

/** How one value may stand to another, as a set of bits. More than one bit means that it is not known which. */
export type Order = number;
export const LESS = 1;
export const SAME = 2;
export const MORE = 4;
export const UNKNOWN = LESS | SAME | MORE;

export const orderOf = <T extends number | bigint | string>(a: T, b: T): Order => (a < b ? LESS : a > b ? MORE : SAME);

/** True if every possible order is a wanted one, false if none is. */
export const holds = (possible: Order, wanted: Order): Truth =>
  (possible & wanted) === 0 ? false : (possible & ~wanted) === 0 ? true : null;
