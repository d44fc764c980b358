import type { Date as CqlDate, DateTime } from 'cql-execution';
import {
  dateOf,
  dateTimeOf,
  faultIn,
  fieldOf,
  hasTime,
  HOUR,
  isTime,
  MILLISECOND,
  precisionOf,
  SECOND,
  timeOf,
  YEAR,
  type Fields,
  type Precision,
  type Temporal,
} from './temporal.js';

const TIME = String.raw`(\d\d)(?::(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?`;
const OFFSET = String.raw`(Z|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?`;
const TIME_TEXT = new RegExp(`^T?${TIME}${OFFSET}$`);
const DATE_TIME_TEXT = new RegExp(String.raw`^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?:T(?:${TIME})?${OFFSET})?$`);

function readFields(match: RegExpExecArray, from: Precision): Fields | undefined {
  const fields: number[] = [];
  for (let field = from; field <= MILLISECOND; field++) {
    const digits = match[field - from + 1];
    if (digits === undefined) break;
    fields.push(Number(field === MILLISECOND ? digits.slice(0, 3).padEnd(3, '0') : digits));
  }
  const timeWithoutDay = from === YEAR && fields.length < HOUR && match[HOUR + 1] !== undefined;
  // FHIR allows a leap second, which CQL cannot hold.
  if (fields[SECOND - from] === 60) fields[SECOND - from] = 59;
  return timeWithoutDay || faultIn(fields, from) ? undefined : fields;
}

function readOffset(text: string): number {
  if (text === 'Z') return 0;
  const hours = Number(text.slice(1, 3)) + (text.length > 3 ? Number(text.slice(-2)) / 60 : 0);
  return text.startsWith('-') ? 0 - hours : hours;
}

/** Null when malformed. `offset`, in hours, applies when the text has none. */
export function parseDateTime(text: string, offset: number): DateTime | null {
  const match = DATE_TIME_TEXT.exec(text);
  const fields = match && readFields(match, YEAR);
  return fields ? dateTimeOf(fields, match[8] ? readOffset(match[8]) : offset) : null;
}

/** A time of day in the text is ignored. */
export function parseDate(text: string): CqlDate | null {
  const match = DATE_TIME_TEXT.exec(text);
  const fields = match && readFields(match, YEAR);
  return fields ? dateOf(fields) : null;
}

/** An offset in the text is ignored. */
export function parseTime(text: string): DateTime | null {
  const match = TIME_TEXT.exec(text);
  const fields = match && readFields(match, HOUR);
  return fields ? timeOf(fields) : null;
}

const SEPARATORS = ['', '-', '-', 'T', ':', ':', '.'];
const WIDTHS = [4, 2, 2, 2, 2, 2, 3];

const pad = (value: number | null, width: number) => String(value).padStart(width, '0');

/** ISO 8601 at the value's own precision. A DateTime with a time of day has its offset. */
export function formatTemporal(value: Temporal): string {
  const from = isTime(value) ? HOUR : YEAR;
  let text = '';
  for (let field = from, last = precisionOf(value); field <= last; field++) {
    text += (field === from ? '' : SEPARATORS[field]) + pad(fieldOf(value, field), WIDTHS[field]!);
  }
  if (!hasTime(value) || value.timezoneOffset === null) return text;
  const minutes = Math.round(Math.abs(value.timezoneOffset) * 60);
  return `${text}${value.timezoneOffset < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60), 2)}:${pad(minutes % 60, 2)}`;
}
