// Values as messages name them.
import { formatTemporal } from './iso8601.js';
import { isModelValue } from './model-value.js';
import { formatQuantity } from './quantity.js';
import { isRange } from './ranges.js';
import { isTemporal } from './temporal.js';
import { Code, Concept, Interval, Quantity, Ratio } from './upstream.js';

export const withArticle = (noun: string) => `${/^[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;

/** `a Period`, `a number`. */
export function kindInWords(value: unknown): string {
  if (isModelValue(value)) return withArticle(value.type.code);
  if (isTemporal(value)) return 'a date or time';
  if (typeof value === 'bigint' || isRange(value)) return 'a number';
  if (typeof value !== 'object') return withArticle(typeof value);
  const classes = { list: Array, quantity: Quantity, ratio: Ratio, code: Code, concept: Concept, interval: Interval };
  return withArticle(Object.entries(classes).find(([, kind]) => value instanceof kind)?.[0] ?? 'tuple');
}

export function inWords(value: unknown): string {
  if (isModelValue(value)) return kindInWords(value) + (value.source ? ` in ${value.source}` : '');
  if (isTemporal(value)) return formatTemporal(value);
  if (value instanceof Quantity) return formatQuantity(value);
  if (value instanceof Code) return `the code ${value.code}`;
  if (isRange(value)) return value.name ?? `${inWords(value.low)} to ${inWords(value.high)}`;
  if (value instanceof Interval) {
    const bound = (point: unknown, closed: boolean) =>
      point != null ? inWords(point) : closed ? 'no limit' : 'unknown';
    return `the interval from ${bound(value.low, value.lowClosed)} to ${bound(value.high, value.highClosed)}`;
  }
  return typeof value === 'number' || typeof value === 'bigint' ? String(value) : kindInWords(value);
}
