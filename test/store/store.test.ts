import { randomBytes, randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { KeyRing } from '../../src/operations/gao/keys.js';
import { openStore } from '../../src/store/store.js';
import { hasPostgres, startPostgres } from '../support/postgres.js';
import { eventually } from '../support/rules.js';
import { folderOf } from '../support/server.js';

const decisionOf = (rest = {}) => ({
  id: randomUUID(),
  written: '2030-01-01T00:00:00.000Z',
  module: 'DecisionSupportServiceModule/m',
  patient: 'Patient/made-up',
  status: 'success',
  response: '{"note":"é😀\\u0000"}',
  snapshot: 's',
  actions: '["a"]',
  inputs: '{}',
  duration_ms: 1.234567890123,
  requester: null,
  ...rest,
});

const revisionOf = (sequence, id, version = 1) => ({
  sequence,
  type: 'ValueSet',
  id,
  version,
  written: '2030-01-01T00:00:00.000Z',
  resource: { resourceType: 'ValueSet', id },
});

const actor = { agent: 'key:test' };

/** The one suite, for either database. `other` is a second connection to the same data, as another node has. */
function suite(locate) {
  let store, other;
  beforeEach(async () => {
    const location = await locate();
    [store, other] = [await openStore(location), await openStore(location)];
  });
  afterEach(() => Promise.all([store.close(), other.close()]));

  test('a decision reads back exactly', async () => {
    const decision = decisionOf();
    await store.decisions.write([decision]);
    expect(await other.decisions.read(decision.id)).toEqual(decision);
  });

  test("a NUL or a very long name in a caller's text is stored and found", async () => {
    const patients = ['Patient/a\0b', `Patient/${randomBytes(20_000).toString('hex')}`];
    await store.decisions.write(patients.map((patient) => decisionOf({ patient })));
    await store.audit.note(actor, [{ action: 'delete', entity: patients[1] }]);
    for (const patient of patients) expect(await store.decisions.count({ patients: [patient] })).toBe(1);
    expect(await store.decisions.read('\0')).toBeUndefined();
  });

  test('more decisions than one statement holds are paged without gap or repeat, and erased', async () => {
    const all = Array.from({ length: 1203 }, (_, n) =>
      decisionOf({ written: `2030-01-0${(n % 3) + 1}T00:00:00.000Z` }),
    );
    await Promise.all(all.map((decision) => store.decisions.write([decision])));
    const seen = [];
    for (let page; (page = await store.decisions.page({}, 250, seen.at(-1))).length > 0;) seen.push(...page);
    const places = (rows) => rows.map(({ written, id }) => written + id);
    expect(places(seen)).toEqual(places(all).sort().reverse());
    expect(await store.decisions.erase({ to: '2030-01-02T00:00:00.000Z' })).toBe(802);
    expect(await store.decisions.count({})).toBe(401);
  });

  test('a write that fails stores none of its rows, and the next one works', async () => {
    const card = { uuid: 'c', action: 'a', suggestions: '{}' };
    await expect(store.decisions.write([decisionOf({ cards: [card, card] })])).rejects.toThrow(/unique/i);
    await store.decisions.write([decisionOf()]);
    expect(await store.decisions.count({})).toBe(1);
  });

  test('feedback is stored once, tallied, and erased with its decision', async () => {
    const cards = [{ uuid: 'c', action: 'a', suggestions: '{}' }];
    await store.decisions.write([decisionOf({ cards, duration_ms: 1 }), decisionOf({ duration_ms: 2.5 })]);
    const feedback = { card: 'c', digest: 'd', outcome: 'overridden', occurred: 'then', reason_code: 'r' };
    await store.cards.addFeedback([feedback, feedback]);
    await other.cards.addFeedback([feedback]);
    const module = 'DecisionSupportServiceModule/m';
    expect(await store.cards.tally({})).toEqual({
      decisions: [{ module, day: '2030-01-01', status: 'success', count: 2, totalMs: 3.5, maxMs: 2.5 }],
      actionLists: [{ module, actions: '["a"]', count: 2 }],
      notices: [],
      outcomes: [{ module, action: 'a', outcome: 'overridden', count: 1 }],
      reasons: [{ module, action: 'a', code: 'r', display: null, count: 1 }],
    });
    await store.decisions.erase({ patients: ['Patient/made-up'] });
    expect(await store.cards.read('c')).toBeUndefined();
  });

  test('firings are counted in bands from the newest, and an override is found by its likeness', async () => {
    const card = (uuid) => ({ uuid, action: 'a', suggestions: '{}', likeness: `like ${uuid}` });
    const days = [1, 2, 3, 4, 5].map((day) =>
      decisionOf({
        written: `2030-01-0${day}T00:00:00.000Z`,
        ...(day < 5 ? { cards: [card(`c${day}`)] } : { actions: '[]' }),
      }),
    );
    await store.decisions.write(days);
    await store.cards.addFeedback(
      ['c1', 'c3'].map((card) => ({ card, digest: 'd', outcome: 'overridden', occurred: 'then' })),
    );

    const bands = await store.cards.firingsByBand({}, [1, 4]);
    expect(bands.sort((a, b) => a.band - b.band)).toEqual([
      { band: 0, actions: '[]', count: 1 },
      { band: 1, actions: '["a"]', count: 3 },
    ]);
    expect(await store.cards.overrides({})).toMatchObject([{ action: 'a', count: 4, overridden: 2 }]);
    const found = await store.cards.overridden(['like c1', 'like c2', 'like c3'], '2030-01-02');
    expect([...found]).toEqual([['like c3', { decision: days[2].id, occurred: 'then' }]]);
  });

  test('of two writes on the same knowledge the second is turned back whole, audit and all', async () => {
    const write = (node, ...ids) =>
      node.revisions.append(
        {
          revisions: ids.map((id, index) => revisionOf(index + 1, id)),
          releases: ids.map((path) => ({ path, substance: '', restsOn: {} })),
          deeds: ids.map((entity) => ({ action: 'create', entity })),
        },
        actor,
      );
    expect([await write(store, 'a'), await write(other, 'b', 'c')]).toEqual([true, false]);
    expect((await other.revisions.latest()).map(({ id }) => id)).toEqual(['a']);
    expect((await other.revisions.releases(0, 9)).map(({ path }) => path)).toEqual(['a']);
    expect((await other.audit.search({}, 10)).page).toMatchObject([{ agent: 'key:test', entity: 'a' }]);
  });

  test('history is paged, and the latest revisions include deletions', async () => {
    const deletion = { ...revisionOf(3, 'a', 2), resource: undefined };
    await store.revisions.append(
      { revisions: [revisionOf(1, 'a'), revisionOf(2, 'b'), deletion], releases: [], deeds: [] },
      actor,
    );
    expect(await store.revisions.latest(1)).toEqual([revisionOf(2, 'b'), deletion]);
    const history = (before) => store.revisions.history({ type: 'ValueSet', id: 'a', before, limit: 1 });
    expect(await history(999_999_999_999_999)).toEqual({ total: 2, page: [deletion] });
    expect(await history(3)).toEqual({ total: 2, page: [revisionOf(1, 'a')] });
  });

  test('snapshots and compilations can be written twice, and pruned', async () => {
    const members = [{ hash: 'h', versionId: '1', sequence: 1, resource: { resourceType: 'Library' } }];
    for (const node of [store, other]) {
      await node.snapshots.write('s', members);
      for (const key of ['used', 'unused']) await node.compilations.write(key, { elm: '{}', issues: [] });
    }
    await store.compilations.prune(new Set(['used']), '9999');
    expect(await store.snapshots.read('s')).toEqual(members);
    expect([await store.compilations.read('used'), await store.compilations.read('unused')]).toEqual([
      { elm: '{}', issues: [] },
      undefined,
    ]);
  });

  test('nodes that start together agree on one signing key, and follow its rotation', async () => {
    const rings = await Promise.all([store, other].map(({ signingKeys }) => KeyRing.open(signingKeys)));
    expect((await rings[0].published()).keys).toHaveLength(1);
    const { kid } = await rings[0].rotate();
    expect([(await rings[1].current()).kid, (await rings[1].published()).keys.length]).toEqual([kid, 2]);
  });

  test('a question link keeps its answers until it expires', async () => {
    const link = { orderDigest: 'o', request: { resourceType: 'Parameters' }, questions: [] };
    await store.questionLinks.create({ ...link, tokenHash: 'live', expires: '9999' });
    await store.questionLinks.create({ ...link, tokenHash: 'old', expires: '2000' });
    for (const id of ['live', 'old'])
      await store.questionLinks.answer(id, { resourceType: 'QuestionnaireResponse', id });
    await store.questionLinks.deleteExpired();
    expect((await other.questionLinks.answersFor('o')).map(({ id }) => id)).toEqual(['live']);
  });

  test('a token is spent once, and forgotten only when it has expired', async () => {
    const spend = (node) =>
      Promise.all([node.credentials.spendToken('live', '9999'), node.credentials.spendToken('old', '2000')]);
    expect([await spend(store), await spend(other)]).toEqual([
      [true, true],
      [false, false],
    ]);
    await store.credentials.forgetExpiredTokens();
    expect(await spend(other)).toEqual([false, true]);
  });

  test('a pending call keeps its bytes, is completed once, and goes with its decision', async () => {
    const [first, second] = [decisionOf({ status: 'in-progress' }), decisionOf({ status: 'in-progress' })];
    const body = Buffer.from([0, 255, 254, 92]);
    for (const decision of [first, second]) await store.pendingCalls.accept(decision, { call: '{}', body });
    expect((await other.pendingCalls.read(first.id)).body).toEqual(body);
    const complete = (node, decision, status) => node.pendingCalls.complete({ ...decision, status });
    expect([await complete(store, first, 'success'), await complete(other, first, 'failure')]).toEqual([true, false]);
    await store.decisions.erase({ ids: [second.id] });
    expect([await complete(store, second, 'success'), await store.pendingCalls.count()]).toEqual([false, 0]);
    expect(await store.decisions.page({}, 10)).toMatchObject([{ id: first.id, status: 'success' }]);
  });
}

describe('SQLite', () => suite(() => ({ data: folderOf() })));

describe.runIf(hasPostgres)('PostgreSQL', () => {
  let postgres;
  beforeAll(async () => void (postgres = await startPostgres()));
  afterAll(() => postgres.remove());
  suite(async () => ({ databaseUrl: await postgres.newDatabase() }));

  async function twoNodes() {
    const location = { databaseUrl: await postgres.newDatabase() };
    const nodes = await Promise.all([openStore(location), openStore(location)]);
    onTestFinished(() => Promise.all(nodes.map((node) => node.close())));
    return nodes;
  }

  test('writes that share rows, in opposite orders, do not deadlock', async () => {
    const [store, other] = await twoNodes();
    const both = (rows, write) => Promise.all([write(store, rows, 'a'), write(other, rows.toReversed(), 'b')]);
    const names = Array.from({ length: 200 }, (_, n) => `n${n}`);
    const members = names.map((hash) => ({ hash, versionId: '1', sequence: 1, resource: { resourceType: 'Library' } }));
    await both(members, (node, rows, key) => node.snapshots.write(key, rows));
    expect(await store.snapshots.read('b')).toEqual(members.toReversed());

    await store.decisions.write([decisionOf({ cards: [{ uuid: 'c', action: 'a', suggestions: '{}' }] })]);
    const feedback = names.map((digest) => ({ card: 'c', digest, outcome: 'accepted', occurred: 'then' }));
    await both(feedback, (node, rows) => node.cards.addFeedback(rows));
    expect((await store.cards.tally({})).outcomes).toMatchObject([{ count: 1 }]);
  });

  test('the queue gives work to one node, and to another when the lease runs out', async () => {
    const nodes = await twoNodes();
    const errors = [];
    const queues = await Promise.all(nodes.map((node) => node.openQueue(3, (error) => errors.push(error))));
    const [done, abandoned] = [randomUUID(), randomUUID()];
    await Promise.all(queues.map((queue) => queue.offer([done, abandoned])));
    expect((await Promise.all(queues.map((queue) => queue.claim(2)))).flat().sort()).toEqual([done, abandoned].sort());
    await queues[0].finish(done);
    await eventually(() => queues[1].claim(2)).toEqual([abandoned]);

    const halfDay = 43_200;
    expect([await queues[0].claimSweep(halfDay), await queues[1].claimSweep(halfDay), errors]).toEqual([
      true,
      false,
      [],
    ]);
    await Promise.all(queues.map((queue) => queue.close()));
  });
});
