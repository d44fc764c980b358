import { beforeAll, describe, expect, it } from 'vitest';
import { LogicError } from '../../../src/cql/logic.js';
import { hasTestData, testData } from '../../support/test-data.js';
import { CompileFailure, startCql } from '../run-cql.js';
import { exceptions } from './exceptions.js';
import { describeLiteral, describeValue } from './notation.js';
import { readSuite, type Case } from './suite.js';

// The suite assumes UTC, as when it expects `minimum DateTime` to end in Z.
const OFFSET = '+00:00';
const BATCH = 40;
const REFUSED = 'a compile error';
const FAILED = 'a run-time error';

/** What each case gives. A library that does not compile is halved until the cases at fault stand alone. */
async function run(cases: Case[]): Promise<string[]> {
  const library = cases.map(({ expression }, at) => `define Case${at}:\n${expression}`).join('\n');
  let started: ReturnType<typeof startCql>;
  try {
    started = startCql(library, { now: `2024-06-15T12:00:00.000${OFFSET}` });
  } catch (error) {
    if (!(error instanceof CompileFailure)) throw error;
    const half = Math.floor(cases.length / 2);
    return half === 0 ? [REFUSED] : [...(await run(cases.slice(0, half))), ...(await run(cases.slice(half)))];
  }
  const failed = (error: unknown) => {
    if (error instanceof LogicError) return FAILED;
    throw error;
  };
  return Promise.all(cases.map((_, at) => started.evaluate(`Case${at}`).then(describeValue, failed)));
}

describe.runIf(hasTestData)('the CQL conformance suite', () => {
  let cases: Case[];
  const failures: Record<string, { expression: string; expected: string; actual: string }> = {};

  beforeAll(async () => {
    cases = readSuite(testData('data', 'cql-tests'));
    for (let from = 0; from < cases.length; from += BATCH) {
      const batch = cases.slice(from, from + BATCH);
      (await run(batch)).forEach((actual, at) => {
        const { id, expression, output } = batch[at];
        const expected = output === undefined ? 'an error' : describeLiteral(output, OFFSET);
        const passes = output === undefined ? [REFUSED, FAILED].includes(actual) : actual === expected;
        if (!passes) failures[id] = { expression, expected, actual };
      });
    }
  }, 600_000);

  const listed = Object.fromEntries(exceptions.flatMap(({ gives }) => Object.entries(gives)));

  it('passes every case that is not listed as an exception', () => {
    expect(Object.entries(failures).filter(([id]) => !Object.hasOwn(listed, id))).toEqual([]);
  });

  it('gives the listed result for each exception, and so passes none of them', () => {
    expect(Object.fromEntries(Object.keys(listed).map((id) => [id, failures[id]?.actual]))).toEqual(listed);
  });

  it('passes at least 1,780 of its 1,823 cases', () => {
    expect(cases).toHaveLength(1823);
    expect(cases.length - Object.keys(failures).length).toBeGreaterThanOrEqual(1780);
  });
});
