import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadLogic } from '../../../src/cql/logic.js';
import type { Value } from '../../../src/cql/value.js';
import { compileCql, inputsOf, plain } from '../run-cql.js';

const check = (property: fc.IAsyncProperty<unknown>) => fc.assert(property, { seed: 20240615, numRuns: 1000 });

/** Compiles a tuple of expressions once, and gives a function that evaluates it on values of its parameters. */
function prepare(types: Record<string, string>, tuple: string) {
  let logic: ReturnType<typeof loadLogic>;
  const names = Object.keys(types);
  beforeAll(() => {
    const declarations = names.map((name) => `parameter ${name} ${types[name]}`).join('\n');
    logic = loadLogic(compileCql(`${declarations}\ndefine Result: Tuple { ${tuple} }`));
  });
  return async (...values: Value[]) => {
    const parameters = Object.fromEntries(names.map((name, at) => [name, [values[at]]]));
    return plain(await logic.start(inputsOf({ parameters })).evaluate('Result'));
  };
}

describe('decimals', () => {
  const Reference = Decimal.clone({ precision: 80 });
  const decimals = fc
    .tuple(fc.oneof(fc.integer({ min: -2000, max: 2000 }), fc.integer()), fc.integer({ min: 0, max: 8 }))
    .map(([digits, places]) => Number(`${digits}e-${places}`));
  const evaluate = prepare(
    { A: 'Decimal', B: 'Decimal' },
    `sum: A + B, rest: A - B, product: A * B, quotient: A / B, whole: A div B, remainder: A mod B, rounded: Round(A, 2),
     commutes: A + B = B + A and A * B = B * A, prints: ToDecimal(ToString(A)) = A,
     undoes: (A + B) - B = A, steps: predecessor of successor of A = A and successor of A > A`,
  );
  const on = (a: number, b: number) => evaluate({ kind: 'Decimal', value: a }, { kind: 'Decimal', value: b });

  it('are the exact result, rounded half away from zero to eight places', () =>
    check(
      fc.asyncProperty(decimals, decimals, async (a, b) => {
        const x = new Reference(a);
        const nearest = (exact: Decimal, places = 8) => (exact.isFinite() ? exact.toDP(places).toNumber() + 0 : null);
        expect(await on(a, b)).toMatchObject({
          sum: nearest(x.plus(b)),
          rest: nearest(x.minus(b)),
          product: nearest(x.times(b)),
          quotient: nearest(x.div(b)),
          whole: nearest(x.divToInt(b)),
          remainder: nearest(x.mod(b)),
          rounded: nearest(x, 2),
          commutes: true,
          prints: true,
        });
      }),
    ));

  it('undo sums and steps within fifteen digits', () => {
    const small = decimals.filter((value) => Math.abs(value) < 1e6);
    return check(
      fc.asyncProperty(small, small, async (a, b) => {
        expect(await on(a, b)).toMatchObject({ undoes: true, steps: true });
      }),
    );
  });
});

describe('quantities', () => {
  const exponents = { ng: -9, ug: -6, mg: -3, g: 0, kg: 3 };
  const units = fc.constantFrom(...Object.keys(exponents));
  /** Digits and a power of ten, in grams. */
  const masses = fc.tuple(fc.integer({ min: 1, max: 9999 }), fc.integer({ min: -9, max: 2 }));
  const written = ([digits, power], unit): Value => ({
    kind: 'Quantity',
    value: Number(`${digits}e${power - exponents[unit]}`),
    unit,
  });
  const evaluate = prepare(
    { A: 'Quantity', B: 'Quantity', C: 'Quantity', D: 'Quantity' },
    `ratios: A / B > C / D, sameRatios: A / B = C / D, products: A * B > C * D, sums: A + B > C + D, thirds: A / 3 > C / 7,
     means: Avg({ A, B }) > C, undoes: A / B * B = A, converts: convert A to 'kg' = A`,
  );

  it('give the exact answer, in whatever units they are written', () =>
    check(
      fc.asyncProperty(
        fc.tuple(masses, masses, masses, masses),
        fc.tuple(units, units, units, units),
        async (given, chosen) => {
          const [a, b, c, d] = given.map(([digits, power]) => BigInt(digits) * 10n ** BigInt(power + 9));
          // Amounts within a hundred thousandth of each other may tie.
          const exceeds = (x: bigint, y: bigint) =>
            x !== y && (x - y) ** 2n * 10n ** 10n < x ** 2n ? expect.any(Boolean) : x > y;
          expect(await evaluate(...given.map((mass, at) => written(mass, chosen[at])))).toEqual({
            ratios: exceeds(a * d, c * b),
            sameRatios: a * d === c * b,
            products: exceeds(a * b, c * d),
            sums: exceeds(a + b, c + d),
            thirds: exceeds(7n * a, 3n * c),
            means: exceeds(a + b, 2n * c),
            undoes: true,
            converts: true,
          });
        },
      ),
    ));
});

describe.each([
  ['Integer', (n: number): Value => ({ kind: 'Integer', value: n })],
  ['Date', (n: number): Value => ({ kind: 'Date', value: DateTime.utc(2024, 2, 24).plus({ days: n }).toISODate() })],
])('intervals of %s', (type, point) => {
  const intervals = fc
    .tuple(fc.nat(10), fc.nat(5), fc.boolean(), fc.boolean())
    .map(([first, width, lowClosed, highClosed]) => ({
      points: Array.from({ length: width + 1 }, (_, at) => first + at),
      value: {
        kind: 'Interval',
        low: point(lowClosed ? first : first - 1),
        high: point(first + width + (highClosed ? 0 : 1)),
        lowClosed,
        highClosed,
      } as Value,
    }));
  const evaluate = prepare(
    { A: `Interval<${type}>`, B: `Interval<${type}>`, P: type },
    `points: expand A, has: P in A, alike: A = B, covers: A includes B, exceeds: A properly includes B,
     shares: A overlaps B, earlier: A before B, touches: A meets B, begins: A starts B,
     both: expand (A intersect B), either: expand (A union B), rest: expand (A except B),
     merged: (expand (collapse {A, B})) X return start of X, pieces: Count(collapse {A, B})`,
  );

  it('behave as the sets of their points', () =>
    check(
      fc.asyncProperty(
        intervals,
        intervals,
        fc.nat(15),
        async ({ points: a, value }, { points: b, value: other }, p) => {
          const listed = (points: number[]) => points.map((n) => plain(point(n)));
          const unbroken = (points: number[]) => points.length > 0 && points.at(-1) - points[0] === points.length - 1;
          const asInterval = (points: number[]) => (unbroken(points) ? listed(points) : null);
          const both = a.filter((n) => b.includes(n));
          const either = [...new Set([...a, ...b])].sort((x, y) => x - y);
          expect(await evaluate(value, other, point(p))).toEqual({
            points: listed(a),
            has: a.includes(p),
            alike: either.length === both.length,
            covers: both.length === b.length,
            exceeds: both.length === b.length && a.length > b.length,
            shares: both.length > 0,
            earlier: a.at(-1) < b[0],
            touches: both.length === 0 && unbroken(either),
            begins: a[0] === b[0] && a.length <= b.length,
            both: asInterval(both),
            either: asInterval(either),
            rest: asInterval(a.filter((n) => !b.includes(n))),
            merged: listed(either),
            pieces: unbroken(either) ? 1 : 2,
          });
        },
      ),
    ));
});

describe('dates and times', () => {
  const moments = fc
    .tuple(fc.integer({ min: -1e12, max: 3e12 }), fc.constantFrom('UTC-8', 'UTC', 'UTC+5:30', 'UTC+13'))
    .map(([time, zone]) => DateTime.fromMillis(time, { zone }));
  const text = (moment: DateTime) => moment.toFormat("yyyy-MM-dd'T'HH:mm:ss.SSSZZ");
  const evaluate = prepare(
    { A: 'DateTime', B: 'DateTime', N: 'Integer' },
    `earlier: A < B, byMonths: ToString(A + N * 1 month), byHours: ToString(A - N * 1 hour),
     inDays: days between A and B, inMonths: months between A and B, inYears: years between A and B`,
  );

  it('agree with luxon', () =>
    check(
      fc.asyncProperty(moments, moments, fc.integer({ min: -999, max: 999 }), async (a, b, n) => {
        const whole = (unit) => Math.trunc(b.setZone(a.zone).diff(a, unit).get(unit)) + 0;
        const values = [a, b].map((moment): Value => ({ kind: 'DateTime', value: text(moment) }));
        expect(await evaluate(...values, { kind: 'Integer', value: n })).toEqual({
          earlier: a < b,
          byMonths: text(a.plus({ months: n })),
          byHours: text(a.minus({ hours: n })),
          inDays: whole('days'),
          inMonths: whole('months'),
          inYears: whole('years'),
        });
      }),
    ));
});
