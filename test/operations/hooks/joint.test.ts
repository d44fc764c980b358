// Every patient is made up.
import { describe, expect, it } from 'vitest';
import { headCt, prescribed } from '../../support/consultations.js';
import { about, bundle, concept, patient, system, valueSetOf } from '../../support/resources.js';
import { folderOf, sharedServer } from '../../support/server.js';
import { decisionsOf, hookRequest, lumbarCt, named, serviceFiles, signing, summariesOf } from './calls.js';

const selecting = { trigger: named('order-select') };
const says = (title, indicator) =>
  `context Patient\ndefine Actions: { { title: '${title}', indicator: '${indicator}' } }`;
const reads = (retrieve) => `context Patient\ndefine Actions: ${retrieve} X return { title: 'Found ' + X.id }`;
const many = valueSetOf(
  'many',
  Array.from({ length: 100 }, (_, index) => `code-${index}`),
);

const content = {
  ...serviceFiles('a-mild', says('Mild', 'info'), selecting),
  ...serviceFiles(
    'b-broken',
    "context Patient\ndefine Actions: Message(null, true, 'x', 'Error', 'broken rule')",
    selecting,
  ),
  ...serviceFiles('c-grave', says('Grave', 'critical'), selecting),
  ...serviceFiles('d-goals', reads('[Goal]'), selecting),
  ...serviceFiles('e-flags', reads('[Flag]'), selecting),
  ...serviceFiles('f-draft', says('Draft', 'critical'), { ...selecting, status: 'draft' }),
  'many-codes.json': many,
  ...serviceFiles('split', `valueset V: '${many.url}'\n${reads('[Observation: V]')}`, {
    trigger: named('encounter-start'),
  }),
  ...serviceFiles('cairn-patient-view', says('Mine', 'info')),
};

const server = sharedServer(() => ({ args: ['--content', folderOf(content)] }));
const call = (id, body) => server.post(`/cds-services/${id}`, body);
const listed = async (id) => (await server.get('/cds-services')).body.services.filter((service) => service.id === id);

/** The prefetch of a client whose record holds only these. */
async function prefetchOf(id, chart = []) {
  const [{ prefetch }] = await listed(id);
  const answer = (template) =>
    bundle(
      'searchset',
      chart.filter(({ resourceType }) => template.startsWith(`${resourceType}?`)),
    );
  return { ...Object.fromEntries(Object.entries(prefetch).map(([key, template]) => [key, answer(template)])), patient };
}

const [ibuprofen, warfarin] = [prescribed('new', '197806', { status: 'draft' }), prescribed('old', '855332')];

describe('the service of a hook', () => {
  it("gives the cards of all the modules' own services, from one prefetch", async () => {
    const orders = [lumbarCt, ibuprofen];
    const signed = async (id) => call(id, signing(orders, { prefetch: await prefetchOf(id, [warfarin]) }));
    const [joint, imaging, drugs] = await Promise.all(
      ['cairn-order-sign', 'imaging-appropriateness', 'medication-appropriateness'].map(signed),
    );
    expect(summariesOf(joint).toSorted()).toEqual([...summariesOf(imaging), ...summariesOf(drugs)].sort());
    expect(summariesOf(joint)).toHaveLength(2);
    expect(joint.body.systemActions).toHaveLength(1);
    expect(new Set(decisionsOf(joint).map(({ module }) => module)).size).toBe(4);

    const feedback = [
      { card: joint.body.cards[0].uuid, outcome: 'overridden', outcomeTimestamp: '2026-01-02T03:04:05Z' },
    ];
    expect((await call('cairn-order-sign/feedback', { feedback })).status).toBe(200);
  });

  it('puts the most severe first, and says in one card all that failed or was not checked', async () => {
    const context = { draftOrders: bundle('collection', []), selections: [] };
    const { status, body } = await call(
      'cairn-order-select',
      hookRequest('order-select', context, { prefetch: { patient } }),
    );
    expect([status, summariesOf({ body })]).toEqual([200, ['Grave', 'Could not be checked: b-broken', 'Mild']]);
    expect(body.cards[1].detail).toMatch(/broken rule[^]*Goal, Flag: not received/);
  });

  it('gives way to a module that has its id, and answers no other hook', async () => {
    const view = hookRequest('patient-view', {}, { prefetch: { patient } });
    expect(summariesOf(await call('cairn-patient-view', view))).toEqual(['Mine']);
    expect(await listed('cairn-patient-view')).toHaveLength(1);
    expect((await call('cairn-order-sign', view)).status).toBe(400);
  });
});

describe('a long list of codes', () => {
  const start = async (prefetch) =>
    summariesOf(await call('split', hookRequest('encounter-start', {}, { prefetch: { patient, ...prefetch } })));
  const last = bundle('searchset', [about('Observation', 'o', { code: concept('code-99', system) })]);

  it('is asked for in parts, which are complete only together', async () => {
    const [{ prefetch }] = await listed('split');
    expect(Object.keys(prefetch)).toEqual(['patient', 'observation1', 'observation2']);
    expect(await start({ observation1: null, observation2: null })).toEqual([]);
    expect(await start({ observation1: null, observation2: last })).toEqual(['Found o']);
    expect(await start({ observation1: null })).toEqual(['Not checked: results']);
  });

  it('is still answered by the whole type under its one earlier key', async () => {
    expect([await start({ observation: null }), await start({ observation: last })]).toEqual([[], ['Found o']]);
  });
});

it('says as a fact, and not as a doubt, that a complete record has no result', async () => {
  const diabetes = about('Condition', 'c', { code: concept('44054006', 'http://snomed.info/sct') });
  const prefetch = await prefetchOf('diabetes-control', [diabetes]);
  const view = async (sent) =>
    summariesOf(await call('diabetes-control', hookRequest('patient-view', {}, { prefetch: sent })));
  expect(await view(prefetch)).toEqual([expect.stringMatching(/^The record has no usable ".*A1c.*"\.$/)]);
  expect(await view({ ...prefetch, observation: undefined })).toEqual(['Not checked: results']);
});

describe('Epic', () => {
  const extension = { 'com.epic.cdshooks.request.epic-version': '11.1' };
  const cardFor = async (order, rest = {}, chart = []) => {
    const prefetch = await prefetchOf('cairn-order-sign', chart);
    return (await call('cairn-order-sign', signing([order], { prefetch, ...rest }))).body.cards[0];
  };
  const typesOf = ({ suggestions }) => suggestions.map(({ actions }) => actions.map(({ type }) => type).join());

  it('gets one action in each suggestion, and can accept them', async () => {
    const [usual, card] = [await cardFor(headCt), await cardFor(headCt, { extension })];
    expect([typesOf(usual), usual.selectionBehavior]).toEqual([['create,delete'], 'at-most-one']);
    expect([typesOf(card), card.selectionBehavior]).toEqual([['create', 'delete'], 'any']);
    expect(card.detail).toMatch(/go together.*MRI?.*Remove the original order/i);
    const acceptedSuggestions = card.suggestions.map(({ uuid }) => ({ id: uuid }));
    const feedback = [
      { card: card.uuid, outcome: 'accepted', acceptedSuggestions, outcomeTimestamp: '2026-01-02T03:04:05Z' },
    ];
    expect((await call('cairn-order-sign/feedback', { feedback })).status).toBe(200);
  });

  it('gets a topic that is steady for one warning on one drug', async () => {
    const topicOf = async (order) => (await cardFor(order, {}, [warfarin])).source.topic.code;
    const topic = await topicOf(ibuprofen);
    expect(topic).toMatch(/^[A-Za-z0-9]{1,100}$/);
    expect(await topicOf({ ...ibuprofen, id: 'later' })).toBe(topic);
    expect(await topicOf({ ...ibuprofen, medicationCodeableConcept: { text: 'naproxen' } })).not.toBe(topic);
  });

  it("has its reasons for an override kept, ours and the site's own", async () => {
    const own = 'com.epic.cdshooks.feedback.overrideReason.reason';
    for (const overrideReasons of [
      { reason: { code: 'patient-declined', display: 'Declined' } },
      { extension: { [`${own}Category`]: '45', [`${own}Display`]: 'Not in our criteria' }, userComment: 'No' },
    ]) {
      const { uuid: card } = await cardFor(lumbarCt, { extension });
      await call('cairn-order-sign/feedback', {
        feedback: [{ card, outcome: 'overridden', outcomeTimestamp: '2026-01-02T03:04:05Z', overrideReasons }],
      });
    }
    const { modules } = (await server.get('/statistics?module=imaging-appropriateness')).body;
    expect(modules[0].actions.flatMap(({ reasons }) => reasons)).toEqual(
      expect.arrayContaining([
        { code: 'patient-declined', display: 'Declined', count: 1 },
        { code: '45', display: 'Not in our criteria', count: 1 },
      ]),
    );
  });
});
