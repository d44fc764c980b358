// Each comparison, membership, interval and list operator gives one answer for FHIR elements and for System values.
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadLogic } from '../../../src/cql/logic.js';
import type { Value } from '../../../src/cql/value.js';
import { amount } from '../on-data.js';
import { compileCql, fhirPreamble, inputsOf, plain } from '../run-cql.js';

const list = (text: string) => text.split(/\s*[|\n]\s*/);

const forAll = list(`A = B | A != B | A ~ B | A !~ B | { A, B } = { C, D } | { A, B } ~ { C, D } | { x: A } = { x: B }
  A in { C, D } | { C, D } contains A | { A, B, C } includes { C, D } | { A } included in { C, D }
  { A, B, C } properly includes { D } | A properly included in { C, D } | IndexOf({ C, D }, A)
  Count(distinct { A, B }) | Count({ A, B } union { C, D }) | Count({ A, B } intersect { C, D })
  Count({ A, B } except { C, D }) | Count(({ A, B }) X return X)`);

const forOrdered = list(`A < C | A <= C | A > C | A >= C | A between C and D | Min({ A, B }) = A | Max({ A, B }) = A
  (({ { n: 1, x: A }, { n: 2, x: B } }) X sort by x) Y return Y.n`);

const forPoints = list(`A in J | J contains A | I = J | I ~ J | I includes J | I during J | I properly includes J
  I overlaps J | I overlaps before J | I overlaps after J | I before J | I after J | A before J | I on or before J
  I meets J | I meets before J | I meets after J | I starts J | I ends J | start of I = A | end of I > D | I.low = A
  (I union J) = I | (I intersect J) = J | (I except J) = I | start of (I intersect J) = C | Count(collapse { I, J })`).map(
  (text) => text.replace(/\bI\b/g, 'Interval[A, B]').replace(/\bJ\b/g, 'Interval[C, D]'),
);

const forPeriods = list(`A overlaps C | A includes C | A during C | A before C | A meets C | A starts C | A ends C
  start of A < start of C | end of A = end of C | Count(collapse { A, B })`);

const step = fc.nat(4);
const quantities = fc
  .tuple(step, fc.boolean())
  .map(([n, isFine]) => (isFine ? amount(n * 500, 'mg') : amount(n / 2, 'g')));
const moments = fc
  .tuple(step, fc.constantFrom('T12:00:00Z', 'T07:00:00-05:00', 'T12:00:00.000Z', ''))
  .map(([n, time]) => `2024-03-0${n + 1}${time}`);
const codings = fc.record(
  {
    system: fc.constantFrom('urn:a', 'urn:b'),
    code: fc.constantFrom('1', '2'),
    display: fc.constantFrom('One', 'Uno'),
  },
  { requiredKeys: ['system', 'code'] },
);
const concepts = fc.record(
  {
    coding: fc.uniqueArray(codings, { minLength: 1, maxLength: 2, selector: ({ code }) => code }),
    text: fc.constantFrom('One', 'Two'),
  },
  { requiredKeys: ['coding'] },
);
const periods = fc.tuple(step, fc.option(step)).map(([from, days]) => ({
  start: `2024-03-0${from + 1}T00:00:00Z`,
  ...(days !== null && { end: `2024-03-0${from + days + 1}T12:00:00Z` }),
}));

const points = [...forAll, ...forOrdered, ...forPoints];

describe.each([
  ['integer', 'Integer', step, points],
  ['decimal', 'Decimal', step.map((n) => n / 2), points],
  ['date', 'Date', step.map((n) => `2024-03${n === 0 ? '' : `-0${n}`}`), points],
  ['dateTime', 'DateTime', moments, points],
  ['time', 'Time', step.map((n) => `0${n}:00:00`), points],
  ['Quantity', 'Quantity', quantities, points],
  ['string', 'String', fc.constantFrom('a', 'A', 'b'), [...forAll, ...forOrdered]],
  ['boolean', 'Boolean', fc.boolean(), forAll],
  ['Coding', 'Code', codings, forAll],
  ['CodeableConcept', 'Concept', concepts, forAll],
  ['Ratio', 'Ratio', fc.record({ numerator: quantities, denominator: fc.constant(amount(1, 'mL')) }), forAll],
  ['Period', 'Interval<DateTime>', periods, [...forAll, ...forPeriods]],
])('FHIR.%s', (fhirType, systemType, values, expressions) => {
  const [fhir, system] = [`FHIR.${fhirType}`, systemType.includes('<') ? systemType : `System.${systemType}`];
  let logics;
  beforeAll(() => {
    // All System, all FHIR, and FHIR against System.
    logics = [
      [system, system],
      [fhir, fhir],
      [fhir, system],
    ].map(([left, right]) => {
      const parameters = Object.entries({ A: left, B: left, C: right, D: right }).map(
        (pair) => `parameter ${pair.join(' ')}`,
      );
      const definitions = expressions.map((text, at) => `define E${at}: ${text}`);
      return loadLogic(compileCql([fhirPreamble(), ...parameters, ...definitions].join('\n')));
    });
  }, 60_000);

  async function answers(logic, given: unknown[]) {
    const valueOf = (json): Value => (json === null ? null : { kind: 'Fhir', type: fhirType, json });
    const parameters = Object.fromEntries(given.map((json, at) => ['ABCD'[at], [valueOf(json)]]));
    const run = logic.start(inputsOf({ parameters }));
    const results = {};
    for (const [at, text] of expressions.entries())
      results[text] = await run.evaluate(`E${at}`).then(plain, () => 'an error');
    return results;
  }

  it(`answers as ${system} does`, async () => {
    const seen = new Set();
    const orAbsent = fc.option(values as fc.Arbitrary<unknown>, { freq: 6 });
    const property = fc.asyncProperty(values, orAbsent, values, orAbsent, async (...given) => {
      const expected = await answers(logics[0], given);
      for (const [text, answer] of Object.entries(expected))
        if (answer !== null && answer !== 'an error') seen.add(text);
      for (const logic of logics.slice(1)) expect(await answers(logic, given)).toEqual(expected);
    });
    await fc.assert(property, { seed: 20240615, numRuns: 200 });
    expect(expressions.filter((text) => !seen.has(text))).toEqual([]);
  }, 60_000);
});
