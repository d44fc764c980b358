import { beforeAll, describe, expect, test } from 'vitest';
import { loadLogic } from '../../src/cql/logic.js';
import { compileCql, fhirPreamble, inputsOf, plain, type Setup } from './run-cql.js';

/** An expression, its value, and what its one doubt says. With no pattern, there must be no message at all. */
export type Row = [expression: string, value: unknown, doubt?: RegExp];

/** Compiles the rows as one library, and gives each a run of its own. */
export function describeRows(topic: string, head: string, setup: Setup, rows: Row[], preamble = fhirPreamble()) {
  describe(topic, () => {
    let logic;
    beforeAll(() => {
      const definitions = rows.map(([expression], at) => `define E${at}: ${expression}`);
      logic = loadLogic(compileCql([preamble, head, ...definitions].join('\n'), setup));
    }, 60_000);
    rows.forEach(([expression, value, doubt], at) => {
      test(`${expression} gives ${JSON.stringify(value)}${doubt ? ', with a doubt' : ''}`, async () => {
        const run = logic.start(inputsOf(setup));
        expect(plain(await run.evaluate(`E${at}`))).toEqual(value);
        const said = run.messages.map(({ code, message, remedy = '' }) => `${code}: ${message} ${remedy}`);
        expect(said).toEqual(doubt ? [expect.stringMatching(new RegExp(`^incomplete: .*${doubt.source}`))] : []);
      });
    });
  });
}

export const amount = (value: number, code: string, rest = {}) => ({
  value,
  code,
  system: 'http://unitsofmeasure.org',
  ...rest,
});
