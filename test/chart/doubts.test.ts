import { expect, test } from 'vitest';
import { doubtsOfChart } from '../../src/chart/doubts.js';
import { assemblePatientData } from '../../src/chart/patient-data.js';
import { readSuppliedData } from '../../src/chart/supplied-data.js';
import { about, patient } from '../support/resources.js';

// A retrieve with a date range, which uploaded ELM may hold, reads the date of what it does not return.
test.each([
  ['effective', ['Observation/o has the effectiveDateTime 2999-01-01, which is in the future.']],
  ['code', []],
])('a result of the far future that a retrieve passed over by its %s', (element, said) => {
  const result = about('Observation', 'o', { status: 'final', effectiveDateTime: '2999-01-01' });
  const data = readSuppliedData([patient, result].map((json) => ({ json, path: 'inputData' })));
  const known = assemblePatientData({ data, parameters: [], now: '2020-01-01T00:00:00Z', clockIsOurs: true }, true);
  known.chart.noteRead(result, element);
  const { doubts } = doubtsOfChart(known, { types: new Set(['Observation']), mentions: () => false });
  expect(doubts.map(({ why }) => why)).toEqual(said);
});
