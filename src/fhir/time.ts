import { DateTime, FixedOffsetZone, type DurationUnit, type Zone } from 'luxon';
import { asObject, asText, asTexts, isObject, type Json, type JsonObject } from './json.js';
import { unreadable } from './outcome.js';

/** The first and last millisecond that a date, a time or a period covers. An open end is infinite. */
export interface Span {
  start: number;
  end: number;
}

const precisionByLength = new Map<number, 'year' | 'month' | 'day'>([
  [4, 'year'],
  [7, 'month'],
  [10, 'day'],
]);

/** The zone in which dates with no time are read: that of the evaluation's clock. */
export function zoneOf(now: string): Zone {
  return DateTime.fromISO(now, { setZone: true, zone: FixedOffsetZone.utcInstance }).zone;
}

/** Undefined if the text is no date. */
export function spanOfDate(text: string, zone: Zone): Span | undefined {
  const start = /^\d{4}(-|$)/.test(text) ? DateTime.fromISO(text, { zone }) : undefined;
  if (!start?.isValid) return undefined;
  const precision = precisionByLength.get(text.length) ?? (text.includes('.') ? 'millisecond' : 'second');
  return { start: start.toMillis(), end: start.endOf(precision).toMillis() };
}

/** Of a date, dateTime, instant, Period or Timing; undefined for anything else. */
export function spanOf(value: Json | undefined, zone: Zone): Span | undefined {
  if (typeof value === 'string') return spanOfDate(value, zone);
  if (!isObject(value)) return undefined;
  const [from, to] = [asText(value.start), asText(value.end)];
  if (from === undefined && to === undefined) return spanOfTiming(value, zone);
  const start = from === undefined ? -Infinity : spanOfDate(from, zone)?.start;
  const end = to === undefined ? Infinity : spanOfDate(to, zone)?.end;
  return start === undefined || end === undefined ? undefined : { start, end };
}

/** Its outer limits, as in a search (search.html#date): the schedule between them is ignored. */
function spanOfTiming({ event, repeat }: JsonObject, zone: Zone): Span | undefined {
  const bounds = asObject(asObject(repeat)?.boundsPeriod);
  const limits = [...asTexts(event), ...(bounds ? [{ start: bounds.start, end: bounds.end }] : [])];
  const spans = limits.map((limit) => spanOf(limit, zone));
  if (spans.length === 0 || !spans.every((span) => span !== undefined)) return undefined;
  return spans.reduce((all, { start, end }) => ({ start: Math.min(all.start, start), end: Math.max(all.end, end) }));
}

export const spanIncludes = (outer: Span, inner: Span) => outer.start <= inner.start && inner.end <= outer.end;

const durationUnits = new Map<string, DurationUnit>(
  Object.entries({
    a: 'year',
    mo: 'month',
    wk: 'week',
    d: 'day',
    h: 'hour',
    min: 'minute',
    s: 'second',
  } as const).flatMap(([ucum, word]) => [ucum, word, `${word}s`].map((spelling) => [spelling, word] as const)),
);

export const isDurationUnit = (unit: string) => durationUnits.has(unit);

/** From `value` units before `now` to the end of today, so that a date with no time can be known to fall within. */
export function spanBefore(now: string, value: number, unit: string): Span {
  const end = DateTime.fromISO(now, { setZone: true });
  return {
    start: end.minus({ [durationUnits.get(unit) ?? unit]: value }).toMillis(),
    end: end.endOf('day').toMillis(),
  };
}

/** A clock for an evaluation: a full dateTime with its offset. A bare date is its first moment in `zone`. */
export function clockAt(moment: string | Date, zone: string): string | undefined {
  const time =
    typeof moment === 'string'
      ? DateTime.fromISO(moment, { zone, setZone: true })
      : DateTime.fromJSDate(moment, { zone });
  return time.toISO() ?? undefined;
}

/** The times that a date in a search allows, such as `ge2024-03`. Undefined if it is none. */
export function spanOfSearch(value: string, zone: Zone): Span | undefined {
  const [, prefix = 'eq', date = ''] = /^(eq|ge|gt|le|lt)?(.*)$/s.exec(value) ?? [];
  // A query string turns the + of an offset into a space.
  const span = spanOfDate(date.replace(' ', '+'), zone);
  if (!span || prefix === 'eq') return span;
  return prefix.startsWith('g')
    ? { start: prefix === 'ge' ? span.start : span.end + 1, end: Infinity }
    : { start: -Infinity, end: prefix === 'le' ? span.end : span.start - 1 };
}

const comparators = new Map<string, (instant: number, span: Span) => boolean>(
  Object.entries({
    eq: (instant, { start, end }) => start <= instant && instant <= end,
    ne: (instant, { start, end }) => instant < start || end < instant,
    gt: (instant, { end }) => instant > end,
    sa: (instant, { end }) => instant > end,
    ge: (instant, { start }) => instant >= start,
    lt: (instant, { start }) => instant < start,
    eb: (instant, { start }) => instant < start,
    le: (instant, { end }) => instant <= end,
  } satisfies Record<string, (instant: number, span: Span) => boolean>),
);

/** Whether an instant meets a date in a search, read in UTC unless it has an offset (search.html#prefix). */
export function testOfInstant(value: string, parameter: string): (instant: number) => boolean {
  const [, prefix = 'eq', date = ''] = /^([a-z]{2})?(.*)$/s.exec(value) ?? [];
  const [compare, span] = [comparators.get(prefix), spanOfDate(date.replace(' ', '+'), FixedOffsetZone.utcInstance)];
  if (compare && span) return (instant) => compare(instant, span);
  throw unreadable(`"${value}" is not a date, with one of ${[...comparators.keys()].join(', ')} before it.`, parameter);
}

export const ucumOfCalendar = {
  year: 'a',
  month: 'mo',
  week: 'wk',
  day: 'd',
  hour: 'h',
  minute: 'min',
  second: 's',
  millisecond: 'ms',
};
