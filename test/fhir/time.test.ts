import { expect, test } from 'vitest';
import { readRequirement } from '../../src/fhir/data-requirement.js';
import { spanOf, zoneOf } from '../../src/fhir/time.js';

const zone = zoneOf('2024-01-01T00:00:00-05:00');
const bounded = (boundsPeriod) => ({ repeat: { boundsPeriod, frequency: 1, period: 1, periodUnit: 'd' } });

test.each([
  ['one event', { event: ['2024-03-01'] }, '2024-03-01'],
  ['events in any order', { event: ['2024-05', '2024-03-01'] }, { start: '2024-03-01', end: '2024-05-31' }],
  ['bounds', bounded({ start: '2024-02', end: '2024-04' }), { start: '2024-02-01', end: '2024-04-30' }],
  ['bounds with no end', bounded({ start: '2024-02' }), { start: '2024-02-01' }],
  ['both', { event: ['2023'], ...bounded({ start: '2024', end: '2024' }) }, { start: '2023', end: '2024' }],
])('a Timing with %s spans its outer limits', (_, timing, same) => {
  expect(spanOf(timing, zone)).toEqual({ ...spanOf(same, zone) });
});

test.each([[{ repeat: { frequency: 1 } }], [{ event: ['2024', 'soon'] }], [bounded({})]])(
  '%j has no span',
  (timing) => {
    expect(spanOf(timing, zone)).toBeUndefined();
  },
);

test("a Timing cannot pass for a filter's own period", () => {
  const dateFilter = [{ path: 'occurrence', valuePeriod: { event: ['2024'] } }];
  expect(() => readRequirement({ type: 'ServiceRequest', dateFilter }, 'r')).toThrow('no valid date');
});
