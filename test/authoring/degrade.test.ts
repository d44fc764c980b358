import { expect, test } from 'vitest';
import { serviceFiles } from '../operations/hooks/calls.js';
import { about, concept, patient } from '../support/resources.js';
import { folderOf } from '../support/server.js';
import { inFolder } from './terminal.js';

const rxNorm = 'http://www.nlm.nih.gov/research/umls/rxnorm';
const warns = (condition) => `codesystem RxNorm: '${rxNorm}'\ncode Warfarin: '11289' from RxNorm\ncontext Patient
  define Actions: if ${condition} then { { title: 'Warfarin' } } else null`;

const rules = {
  sound: warns(
    "exists ([MedicationRequest: Warfarin] R where R.status = 'active' and (R.authoredOn > Now()) is not true)",
  ),
  naive: warns("exists ([MedicationRequest] R where First((R.medication as CodeableConcept).coding).code = '11289')"),
  loud: `${warns('true').replace('define Actions', 'define Usual')}
    define Actions: Usual union ([MedicationRequest] R where R.medication is Reference return { title: 'Unknown drug' })`,
};

const taken = about('MedicationRequest', 'm', {
  status: 'active',
  medicationCodeableConcept: concept('11289', rxNorm),
});

const cairn = inFolder(
  folderOf(
    Object.fromEntries(
      Object.entries(rules).flatMap(([id, cql]) => {
        const cases = [
          {
            name: 'A made-up patient',
            now: '2025-06-15T12:00:00Z',
            data: [patient, taken],
            expect: { actions: ['Warfarin'] },
          },
        ];
        return Object.entries({ ...serviceFiles(id, cql), 'cases/one.json': cases }).map(([name, held]) => [
          `${id}/${name}`,
          held,
        ]);
      }),
    ),
  ),
);

test('a rule that holds on worse data passes', async () => {
  const { code, stdout } = await cairn('test', 'sound', '--degrade');
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^\d\d changes to 1 case: 0 silent, 0 needless/)]);
});

test('each change that silences a rule is named, and fails the run', async () => {
  const { code, stdout } = await cairn('test', 'naive', '--degrade');
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/one\.json:1: A made-up patient[^]*1 passed[^]*into silence/),
  ]);
  expect(stdout.match(/(?<=SILENT MedicationRequest\/m, ).*(?=: loses Warfarin)/g)).toEqual([
    'a local coding put first',
    ...['a relative', 'a versioned', 'an absolute', 'a urn:uuid', 'a contained'].map(
      (form) => `the drug by ${form} reference`,
    ),
    'the drug by a reference that leads nowhere',
  ]);
});

test('a needless card is reported, and does not fail the run', async () => {
  const { code, stdout } = await cairn('test', 'loud', '--degrade', '--json');
  const { lapses } = JSON.parse(stdout).cases[0].degraded;
  expect([code, lapses.length]).toEqual([0, 5]);
  expect(lapses[0]).toEqual({
    result: 'needless',
    change: 'the drug by a relative reference',
    of: 'MedicationRequest/m',
    what: ['Unknown drug'],
  });
});
