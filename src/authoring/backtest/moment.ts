import { DateTime, type Zone } from 'luxon';
import { asTexts, type Json } from '../../fhir/json.js';
import { spanOfDate, zoneOf, type Span } from '../../fhir/time.js';

/** A patient's dates are read again for each of their orders. By offset, then by text. */
export type KnownSpans = Map<string, Map<string, Span | undefined>>;

/** The clock of one evaluation, against which the chart's dates are read. */
export class Moment {
  /** A dateTime with its offset. */
  readonly now: string;
  /** More than an instant for an order that has a day and no time. The clock is at its start. */
  readonly span: Span;
  readonly #zone: Zone;
  readonly #spans: Map<string, Span | undefined>;

  /** Undefined unless the text gives at least a day. Its offset is the local one, but `Z` is how servers say nothing. */
  static at(text: string, timeZone: string, known: KnownSpans): Moment | undefined {
    const now = DateTime.fromISO(text, { zone: timeZone, setZone: !text.endsWith('Z') }).toISO();
    const span = now !== null && text.length >= 10 ? spanOfDate(text, zoneOf(now)) : undefined;
    return now !== null && span ? new Moment(now, span, known) : undefined;
  }

  private constructor(now: string, span: Span, known: KnownSpans) {
    this.now = now;
    this.span = span;
    this.#zone = zoneOf(now);
    this.#spans = known.get(this.#zone.name) ?? new Map<string, Span | undefined>();
    known.set(this.#zone.name, this.#spans);
  }

  /** Moments with the same offset read every date alike. */
  get offset(): string {
    return this.#zone.name;
  }

  /** Undefined if it is no date. One with no offset is read in the clock's. */
  spanOf(value: Json | undefined): Span | undefined {
    if (typeof value !== 'string') return undefined;
    if (!this.#spans.has(value)) this.#spans.set(value, spanOfDate(value, this.#zone));
    return this.#spans.get(value);
  }

  /** Of those that are dates. */
  latestOf(values: (Json | undefined)[]): Span | undefined {
    const spans = values.flatMap(asTexts).flatMap((text) => this.spanOf(text) ?? []);
    return spans.reduce<Span | undefined>((last, span) => (last && last.start >= span.start ? last : span), undefined);
  }

  isLater(value: Json | undefined): boolean {
    return (this.spanOf(value)?.start ?? -Infinity) > this.span.start;
  }

  /** Within a second, or the same day where neither has a time. */
  isSameAs({ start, end }: Span): boolean {
    return Math.abs(start - this.span.start) < 1000 && Math.abs(end - this.span.end) < 1000;
  }

  /** Whether a date or the clock is too coarse to say which came first. */
  isTiedWith({ start, end }: Span): boolean {
    const own = this.span;
    return start <= own.end && own.start <= end && Math.max(end - start, own.end - own.start) >= 1000;
  }
}
