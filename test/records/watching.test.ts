import { describe, expect, test } from 'vitest';
import { changeIn } from '../../src/records/anomalies.js';
import { ruleCql, says, upload, view } from '../operations/release/rules.js';
import { sharedServer } from '../support/server.js';

const server = sharedServer(() => ({ args: ['--quiet-after-override-hours', '1'] }));

const answer = (id, card, outcome = 'overridden') =>
  server.post(`/cds-services/${id}/feedback`, {
    feedback: [{ card: card.uuid, outcome, outcomeTimestamp: new Date().toISOString() }],
  });

describe('an overridden card', () => {
  const cardsFor = async (id, context = {}) => (await view(server, id, 'a', context)).body.cards;

  test('is not shown again to that user, and the record says so', async () => {
    await upload(server, 'nagging');
    const [card] = await cardsFor('nagging');
    expect(await cardsFor('nagging')).toHaveLength(1);
    await answer('nagging', card);

    const { body } = await view(server, 'nagging');
    const [{ decision }] = body.extension['urn:cairn:not-shown'];
    const record = (await server.get(`GuidanceResponse/${decision}`)).body;
    expect([body.cards, record.action.length]).toEqual([[], 1]);
    expect(record.extension.at(-1).extension).toContainEqual({
      url: 'decision',
      valueReference: { reference: `GuidanceResponse/${card.extension['urn:cairn:decision']}` },
    });
    expect(await cardsFor('nagging', { userId: 'Practitioner/u2' })).toHaveLength(1);

    await answer('nagging', card, 'accepted');
    expect(await cardsFor('nagging')).toHaveLength(1);
  });

  test('is shown again if it is critical, or its facts have changed', async () => {
    await upload(server, 'grave', { cql: ruleCql('grave', '1', "title: 'Stop', indicator: 'critical'") });
    const counting = "actionIdentifier: 'n', title: 'Flags', because: ToString(Count([Condition]))";
    await upload(server, 'facts', { cql: ruleCql('facts', '1', counting) });
    for (const id of ['grave', 'facts']) await answer(id, (await cardsFor(id))[0]);
    const more = {
      resourceType: 'Condition',
      id: 'more',
      subject: { reference: 'Patient/p1' },
      code: { text: 'Other' },
    };
    expect([await says(server, 'grave'), await says(server, 'facts')]).toEqual([['Stop'], []]);
    expect((await view(server, 'facts', 'a', {}, { more })).body.cards).toHaveLength(1);
  });
});

test('statistics and metrics rank overrides, and flag an action that has gone quiet', async () => {
  await upload(server, 'fading');
  await upload(server, 'naming', { cql: ruleCql('naming', '1', "title: 'For ' + Patient.id") });
  await answer('naming', (await view(server, 'naming')).body.cards[0]);
  for (let call = 0; call < 20; call++) {
    const [card] = (await view(server, 'fading', 'a', { userId: `Practitioner/${call}` })).body.cards;
    if (call < 5) await answer('fading', card);
  }
  expect((await server.get('/statistics')).body.anomalies).toEqual([]);
  // The hospital has changed the code.
  for (let call = 0; call < 20; call++) await view(server, 'fading', 'new');

  const { mostOverridden, anomalies } = (await server.get('/statistics')).body;
  const named = { service: 'fading', action: 'fading 1' };
  expect(mostOverridden[0]).toEqual({ ...named, shown: 20, overridden: 5, overrideRate: 0.25 });
  expect(anomalies).toEqual([
    { ...named, change: 'quiet', recent: { decisions: 20, fired: 0 }, before: { decisions: 20, fired: 20 } },
  ]);
  expect((await server.get('/statistics?service=fading&_format=csv&table=anomalies')).text).toContain(
    'fading,fading 1,quiet,20,0,20,20',
  );
  const metrics = async () => (await server.get('/metrics')).text;
  expect(await metrics()).toContain('cairn_action_anomaly{service="fading",action="fading 1",change="quiet"} 1');
  expect(await metrics()).toContain('cairn_action_cards_overridden{service="fading",action="fading 1"} 5');
  expect(await metrics()).toContain('cairn_action_cards_overridden{service="naming",action="other"} 1');
});

describe('a change of rate', () => {
  const sizes = [10, 10, 20, 40, 80, 160, 320, 640, 1280];
  const changeOf = (fired) => changeIn(sizes.map((decisions, band) => ({ decisions, fired: fired[band] })))?.change;

  test.each([
    ['quiet', [0, 0, 0, 0, 0, 0, 16, 32, 64]],
    ['leapt', [6, 5, 11, 22, 4, 8, 16, 32, 64]],
    // Too few to tell, and a rise that is real but small.
    [undefined, [0, 0, 0, 0, 0, 0, 0, 1, 3]],
    [undefined, [2, 2, 4, 8, 16, 32, 64, 64, 128]],
  ])('is %s for %j', (change, fired) => expect(changeOf(fired)).toBe(change));

  test('is seldom found where there is none', () => {
    let seed = 1;
    const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
    const sample = (rate) => sizes.map((size) => Array.from({ length: size }).filter(() => random() < rate).length);
    const flagged = Array.from({ length: 900 }, (_, run) => changeOf(sample([0.005, 0.05, 0.3][run % 3]))).filter(
      Boolean,
    );
    expect(flagged.length).toBeLessThan(3);
  });
});
