import { expect, test } from 'vitest';
import { diagnostics, libraryOf, parameters, patient } from '../../support/resources.js';
import { eventually } from '../../support/rules.js';
import { sharedServer } from '../../support/server.js';
import { hookRequest } from '../hooks/calls.js';
import {
  condition,
  flags,
  ruleCql,
  ruleModule,
  says,
  transaction,
  type,
  upload,
  valuesOf,
  view,
} from '../release/rules.js';

const server = sharedServer(() => ({ args: ['--evaluation-timeout-ms', '2000'] }));
const start = (id, stop = false) => server.post(`${type}/${id}/$shadow`, parameters({ stop: { valueBoolean: stop } }));

async function counts(id) {
  const { body } = await server.get(`${type}/${id}/$shadow-report`);
  return Object.fromEntries(
    body.parameter.filter((one) => one.valueInteger).map((one) => [one.name, one.valueInteger]),
  );
}

function draftOf(id, cql, ...more) {
  const module = { ...ruleModule(id, '2'), id: `${id}-2` };
  module.extension[0].valueReference.reference = `Library/${id}-2`;
  return transaction(server, [module, libraryOf(`${id}-2`, cql), ...more]);
}

test('a draft hears real calls, is never shown, and is reported against the live version', async () => {
  const action = (title) => `actionIdentifier: 'flag', title: '${title}'`;
  await server.store(flags('heard', ['a', 'b']));
  await server.storeCql('Rule-heard', ruleCql('heard', '1', action('Live')));
  await server.store(ruleModule('heard', '1', { status: 'active' }));
  await draftOf('heard', ruleCql('heard', '2', action('Reworded')), flags('heard', ['b', 'c'], '2'));
  expect(valuesOf(await start('heard'), 'module')).toEqual([`${type}/heard-2 (version 2)`]);

  const answers = [];
  for (const code of ['a', 'b', 'c', 'd']) answers.push(await says(server, 'heard', code));
  const direct = await server.post(`${type}/heard/$evaluate`, parameters({ inputData: [patient, condition('c')] }));
  // A call to the draft itself is no real call.
  await view(server, 'heard-2');
  expect(answers).toEqual([['Live'], ['Live'], [], []]);
  await eventually(() => counts('heard-2')).toEqual({ calls: 5, unchanged: 1, gained: 2, lost: 1, changed: 1 });

  const detail = await server.get(`${type}/heard-2/$shadow-report?decision=${direct.body.id}`);
  expect(valuesOf(detail, 'response')).toMatchObject([{ action: [{ title: 'Reworded' }] }]);
  expect((await server.get('GuidanceResponse?module=heard-2')).body.total).toBe(1);
  await server.request('DELETE', `GuidanceResponse/${direct.body.id}`);
  expect(await counts('heard-2')).toMatchObject({ calls: 4, gained: 1 });

  expect(valuesOf(await start('heard-2', true), 'state')).toEqual(['stopped']);
  await server.storeCql('heard-2', ruleCql('heard', '2', action('Edited')));
  expect(await counts('heard-2')).toEqual({});
});

test('a first version hears the calls to other services, each event once', async () => {
  await upload(server, 'other');
  await upload(server, 'novel', { status: 'draft' });
  await start('novel');
  const prefetch = {
    patient,
    condition: { resourceType: 'Bundle', type: 'searchset', entry: [{ resource: condition('a') }] },
  };
  const event = hookRequest('patient-view', {}, { prefetch });
  for (const id of ['other', 'heard']) await server.post(`/cds-services/${id}`, event);
  await view(server, 'other', 'z');
  await eventually(() => counts('novel')).toEqual({ calls: 2, gained: 1, unchanged: 1 });
  await start('novel', true);
});

test('a draft that needs data which the call lacks is not said to be silent', async () => {
  await upload(server, 'wider');
  await draftOf('wider', ruleCql('wider', '2').replace('[Condition: "Flags"]', '[Observation]'));
  await start('wider-2');
  await view(server, 'wider');
  await eventually(() => counts('wider-2')).toEqual({ calls: 1, unjudged: 1 });
});

test('a runaway draft fails alone', async () => {
  await upload(server, 'calm');
  const endless = 'exists (from (expand Interval[1, 9000]) A, (expand Interval[1, 9000]) B where A + B < 0)';
  await draftOf('calm', ruleCql('calm', '2').replace('exists [Condition: "Flags"]', endless));
  await start('calm-2');
  expect(await says(server, 'calm')).toEqual(['calm 1']);
  await eventually(() => counts('calm-2')).toEqual({ calls: 1, failed: 1 });
  expect((await server.get('/metrics')).text).toContain('cairn_workers_stopped_total 0');
});

test('only a draft that can answer is started', async () => {
  await server.store(ruleModule('empty'));
  expect(diagnostics((await start('empty')).body)).toContain('can give no answer');
  expect((await start('other')).status).toBe(409);
});
