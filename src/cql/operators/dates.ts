// Date and time operators, and ages.
import { certain } from '../values/arithmetic.js';
import { between, difference, duration, precisionOfUnit, type CalendarUnit } from '../values/calendar.js';
import type { Context } from '../values/context.js';
import { round, SCALE } from '../values/decimal.js';
import { isRange, type Somewhere } from '../values/ranges.js';
import {
  dateOf,
  dateTimeOf,
  DAY,
  faultIn,
  FIELDS,
  hasTime,
  HOUR,
  localized,
  offsetOf,
  ownOffset,
  timeOf,
  YEAR,
  type Fields,
  type Precision,
  type Temporal,
} from '../values/temporal.js';
import { DateTime } from '../values/upstream.js';
import type { ElmNode } from './node.js';
import { binary, unary, withAll, type Operators } from './operator.js';

const unitOf = (node: ElmNode) => (node.precision as string).toLowerCase() as CalendarUnit;

/** The precision that a comparison asks for, if any. */
export function precisionIn(node: ElmNode): Precision | undefined {
  if (node.precision == null) return undefined;
  if (unitOf(node) === 'week') throw new Error('Dates cannot be compared or taken apart by week.');
  return precisionOfUnit(unitOf(node));
}

const dateFrom = (value: Temporal) => dateOf([value.year, value.month, value.day]);

const timeFrom = (value: DateTime) => timeOf([value.hour, value.minute, value.second, value.millisecond]);

/** The date at the evaluation's offset. The least and greatest values stand for no date, and are not moved. */
export function toDate(value: Temporal, ctx: Context): Temporal {
  if (!(value instanceof DateTime)) return value;
  return dateFrom(value.year === 1 || value.year === 9999 ? value : localized(value, ctx));
}

export const toDateTime = (value: Temporal, ctx: Context) =>
  value instanceof DateTime ? value : dateTimeOf([value.year, value.month, value.day], offsetOf(ctx));

const now = (ctx: Context) => ctx.getExecutionDateTime();

/** The compiler writes +05:20 as 5.333333333333333, which has more places than a Decimal literal may. */
function offsetIn(node: ElmNode): ElmNode | undefined {
  const offset = node.timezoneOffset as ElmNode | undefined;
  return offset?.type === 'Literal' ? { ...offset, value: round(Number(offset.value), SCALE) } : offset;
}

const selector =
  (from: Precision, names: readonly string[], make: (fields: Fields, offset: number) => Temporal) => (node: ElmNode) =>
    withAll<(number | null)[]>([offsetIn(node), ...names.map((name) => node[name])], ([offset, ...fields], ctx) => {
      if (fields.every((field) => field === null)) return null;
      const fault = Math.abs(offset ?? 0) > 14 ? 'the offset is out of range' : faultIn(fields.map(certain), from);
      if (fault) throw new Error(`Not a valid ${node.type}: ${fault}.`);
      return make(fields, offset == null ? offsetOf(ctx) : Math.round(offset * 60) / 60);
    });

const endsOf = <T>(value: unknown) => (isRange(value) ? [value.low, value.high] : [value, value]) as [T, T];

const measuring = (measure: typeof duration) => (node: ElmNode) => {
  const unit = unitOf(node);
  return binary<Temporal | Somewhere>((a, b, ctx) => {
    if (!isRange(a) && !isRange(b)) return measure(a, b, unit, ctx);
    // From a Period that stands for a moment, the time is anything between that from its end and that from its start.
    const [[aFirst, aLast], [bFirst, bLast]] = [endsOf<Temporal>(a), endsOf<Temporal>(b)];
    const [least, most] = [measure(aLast, bFirst, unit, ctx), measure(aFirst, bLast, unit, ctx)];
    return between(endsOf<number>(least)[0], endsOf<number>(most)[1]);
  })(node);
};

/** Where either has no time of day, an age in days or more goes by the dates. That of birth is as it was written. */
const age: typeof duration = (birth, asOf, unit, clock) => {
  const byDate = !(asOf instanceof DateTime) || (precisionOfUnit(unit) <= DAY && !hasTime(birth));
  return byDate
    ? duration(dateFrom(birth), toDate(asOf, clock as Context), unit, clock)
    : duration(toDateTime(birth, clock as Context), asOf, unit, clock);
};

export const dates: Operators = {
  Date: selector(YEAR, FIELDS.slice(YEAR, HOUR), dateOf),
  DateTime: selector(YEAR, FIELDS, dateTimeOf),
  Time: selector(HOUR, FIELDS.slice(HOUR), timeOf),
  DateFrom: unary(toDate),
  TimeFrom: unary<Temporal>((value, ctx) => (hasTime(value) ? timeFrom(localized(value, ctx)) : null)),
  TimezoneOffsetFrom: unary<Temporal>((value, ctx) => round(ownOffset(value) ?? offsetOf(ctx), SCALE)),
  DurationBetween: measuring(duration),
  DifferenceBetween: measuring(difference),
  CalculateAgeAt: measuring(age),
  CalculateAge: (node) => {
    const unit = unitOf(node);
    return unary<Temporal>((birth, ctx) => {
      // A birthday starts at midnight, whatever the hour of birth.
      return age(birth, precisionOfUnit(unit) < DAY ? dateFrom(now(ctx)) : now(ctx), unit, ctx);
    })(node);
  },
};
