import { describe, expect, test } from 'vitest';
import { diagnostics, libraryOf, messagesOf, parameters, patient } from '../../support/resources.js';
import { sharedServer } from '../../support/server.js';
import { condition, flags, libraryName, listed, ruleCql, ruleModule, says, setOf } from './rules.js';
import { transaction, type, upload, valuesOf, view } from './rules.js';

const server = sharedServer();
const outcome = { prefer: 'return=OperationOutcome' };
const text = (valueString) => ({ valueString });
const rollBack = (service) => server.post('$rollback', parameters({ service: text(service) }));
const retire = (name, more = {}) => server.post('$retire', parameters({ name: text(name), ...more }));
const events = async (query) => (await server.get(`AuditEvent?${query}`)).body.total;

/** A later version, beside the first as `cairn push` stores it. */
function versionOf(id, version, { status = 'active', cql = ruleCql(id, version), ...rest } = {}) {
  const library = libraryOf(`${id}-logic-${version}`, cql);
  const module = ruleModule(id, version, { status, ...rest });
  module.extension[0].valueReference.reference = `Library/${library.id}`;
  return [library, { ...module, id: `${id}-${version}` }];
}

describe('a reference with no version', () => {
  test('passes a draft by, moves to an active version, and moves back when that is retired', async () => {
    await upload(server, 'moves');
    await server.store(flags('moves', ['b'], '2'));
    await server.store({ ...ruleModule('moves'), id: 'tried' });
    expect([await says(server, 'moves'), await says(server, 'tried')]).toEqual([['moves 1'], []]);

    const activated = await server.put(flags('moves', ['b'], '2', 'active'), outcome);
    expect(diagnostics(activated.body)).toContain(`${type}/moves (version 1) now uses ValueSet/moves-2`);
    expect([await says(server, 'moves'), await says(server, 'moves', 'b')]).toEqual([[], ['moves 1']]);
    // What it would go back to is still frozen.
    expect((await server.request('DELETE', 'ValueSet/moves')).status).toBe(409);

    expect((await retire('ValueSet/moves-2')).status).toBe(200);
    expect(await says(server, 'moves')).toEqual(['moves 1']);
    expect(await events(`subtype=$follow&entity=${type}/moves`)).toBe(2);
  });

  test('does not move to what would stop the module, even by force', async () => {
    await upload(server, 'kept');
    const broken = { ...flags('kept', [], '2', 'active'), compose: { include: [{ valueSet: [setOf('absent')] }] } };
    const { status, body } = await server.put(broken, { prefer: 'handling=lenient' });
    expect([status, diagnostics(body)]).toEqual([409, expect.stringMatching(/would stop working[^]*absent/)]);
    expect(await says(server, 'kept')).toEqual(['kept 1']);
  });

  test('cannot be left with nothing but a draft', async () => {
    await server.store(flags('needed', ['a'], '1', 'active'));
    await server.storeCql('Rule-needed', ruleCql('needed'));
    await server.store(ruleModule('needed', '1', { status: 'active' }));
    await server.store(flags('needed', ['b'], '2'));
    expect(diagnostics((await retire('ValueSet/needed')).body)).toContain('has no other version');
  });

  test('goes back to the published version also where its module came later', async () => {
    await upload(server, 'early');
    await server.store(flags('early', ['b'], '2', 'active'));
    await server.store(flags('early', ['c'], '1.5'));
    await upload(server, 'later', { cql: ruleCql('later').replace(setOf('later'), setOf('early')) });
    expect(await says(server, 'later', 'b')).toEqual(['later 1']);
    expect((await retire('ValueSet/early-2')).status).toBe(200);
    expect([await says(server, 'early'), await says(server, 'later')]).toEqual([['early 1'], ['later 1']]);
  });

  test('lets go of a draft that was activated and then superseded', async () => {
    await upload(server, 'gone');
    await server.store(flags('gone', ['a'], '1', 'active'));
    expect((await retire('ValueSet/gone')).status).toBe(409);
    await server.store(flags('gone', ['b'], '2', 'active'));
    expect((await retire('ValueSet/gone')).status).toBe(200);
  });

  test('is said to rest on a draft where there is a published version', async () => {
    await upload(server, 'warned');
    await server.store(flags('warned', ['b'], '2'));
    const { body } = await server.put({ ...ruleModule('warned', '2', { status: 'active' }), id: 'warned-2' }, outcome);
    expect(diagnostics(body)).toContain(
      'ValueSet/warned-2 (version 2), a draft, in place of the published ValueSet/warned',
    );
  });

  test('takes up no new draft when its module comes back from retirement', async () => {
    await upload(server, 'back');
    await retire('back');
    await server.store(flags('back', ['b'], '2'));
    await server.store(ruleModule('back', '1', { status: 'active' }));
    expect(await says(server, 'back')).toEqual(['back 1']);
  });
});

test('a pinned include keeps its library when a namesake of another namespace is activated', async () => {
  await server.store(libraryOf('ours', "library ours.Part version '1' define Title: 'Ours'", { status: 'active' }));
  const cql = `library ${libraryName('pinned')} include Part version '1' define Actions: { { title: Part.Title } }`;
  await upload(server, 'pinned', { cql });
  const twin = libraryOf('theirs', "library theirs.Part version '1' define Title: 'Theirs'");
  expect((await server.put(twin)).status).toBe(201);
  expect(diagnostics((await server.put({ ...twin, status: 'active' })).body)).toContain('would take the place of');
  expect(await says(server, 'pinned')).toEqual(['Ours']);
});

test("a draft's cards say so, and so does a retired module", async () => {
  await upload(server, 'said', { status: 'draft' });
  const cardOf = async () => (await view(server, 'said')).body.cards[0];
  expect(await cardOf()).toMatchObject({
    detail: expect.stringMatching(/Draft/),
    extension: { 'urn:cairn:draft': true },
  });
  await server.store(ruleModule('said', '1', { status: 'active' }));
  expect(JSON.stringify(await cardOf())).not.toMatch(/draft/i);
  await retire('said');
  const call = parameters({ inputData: [patient, condition('a')] });
  expect(messagesOf((await server.post(`${type}/said/$evaluate`, call)).body)).toContain('is retired');
  const { status, body } = await view(server, 'said');
  expect([status, diagnostics(body)]).toEqual([404, expect.stringContaining('is retired')]);
});

test('a module that can give no answer is held out, says why, and goes live with what it lacked', async () => {
  const triggered = async () => {
    const event = parameters({ eventName: text('patient-view'), inputData: patient });
    return (await server.post('$trigger', event)).text.includes(`${type}/held`);
  };
  const stored = await server.put(ruleModule('held', '1', { status: 'active' }), outcome);
  expect([stored.status, diagnostics(stored.body)]).toEqual([201, expect.stringContaining('held out')]);
  await server.storeCql('Rule-held', ruleCql('held'));

  expect([await listed(server, 'held'), await triggered()]).toEqual([[], false]);
  expect(diagnostics((await view(server, 'held')).body)).toContain(setOf('held'));
  expect((await view(server, 'cairn-patient-view')).body.extension['urn:cairn:held-out']).toEqual(['held']);
  expect((await server.get('/metrics')).text).toContain('cairn_service_held_out{service="held"} 1');

  await server.store(flags('held', ['a']));
  expect([await listed(server, 'held'), await triggered(), await says(server, 'held')]).toEqual([
    ['held'],
    true,
    ['held 1'],
  ]);
});

test('no draft completes a held-out version while an older one is live', async () => {
  await upload(server, 'waits');
  await transaction(
    server,
    versionOf('waits', '2', { cql: ruleCql('waits', '2').replace(setOf('waits'), setOf('late')) }),
  );
  await server.store(flags('late', ['a']));
  expect(await says(server, 'waits')).toEqual(['waits 1']);
  await server.store(flags('late', ['a'], '1', 'active'));
  expect(await says(server, 'waits')).toEqual(['waits 2']);
});

test('a module that lacks a value set only for some patients stays live, and no draft reaches it', async () => {
  const cql = ruleCql('partly').replace('context', `valueset "Rare": '${setOf('rare')}'\ncontext`);
  await upload(server, 'partly', {
    cql: cql.replace('else null', `else if exists [Condition: "Rare"] then { { title: 'Rare' } } else null`),
  });
  await server.store(flags('rare', ['b']));
  expect([await listed(server, 'partly'), await says(server, 'partly'), await says(server, 'partly', 'b')]).toEqual([
    ['partly'],
    ['partly 1'],
    500,
  ]);
});

describe('one address', () => {
  const url = 'http://example.org/steady';
  const titleAt = async (query, more = {}) => {
    const call = parameters({ inputData: [patient, condition('a')], ...more });
    const { status, body } = await server.post(`${type}/$evaluate${query}`, call);
    return status === 200 ? body.action[0].title : status;
  };

  test('serves the newest active version, and each version by its own id', async () => {
    await upload(server, 'steady', { metadata: { url } });
    await transaction(server, versionOf('steady', '2', { metadata: { url } }));
    await transaction(server, versionOf('steady', '3', { metadata: { url }, status: 'draft' }));
    await transaction(server, versionOf('steady', '4', { metadata: { url, effectivePeriod: { start: '2999' } } }));
    await transaction(server, versionOf('steady', '5', { metadata: { url }, cql: 'library Silent define X: 1' }));

    expect(await listed(server, 'steady')).toEqual(['steady']);
    expect([await says(server, 'steady'), await says(server, 'steady-2')]).toEqual([['steady 2'], ['steady 2']]);
    expect([
      await titleAt(`?url=${url}`),
      await titleAt('', { url: { valueUri: url } }),
      await titleAt('', { url: { valueCanonical: `${url}|1` } }),
      await titleAt(`?url=${url}&version=3`),
      await titleAt(`?url=${url}/other`),
      await titleAt(''),
    ]).toEqual(['steady 2', 'steady 2', 'steady 1', 'steady 3', 404, 400]);

    for (const [id, summary] of [
      ['steady', 'steady 2'],
      ['steady-1', 'steady 1'],
    ]) {
      const [card] = (await view(server, id)).body.cards;
      const feedback = [{ card: card.uuid, outcome: 'overridden', outcomeTimestamp: new Date().toISOString() }];
      const { status } = await server.post(`/cds-services/${id}/feedback`, { feedback });
      expect([card.summary, status]).toEqual([summary, 200]);
    }
  });

  test('is not shared with a version that has another URL, which a strict write refuses', async () => {
    await upload(server, 'stray', { metadata: { url: `${url}-stray` } });
    const next = versionOf('stray', '2', { metadata: { url: `${url}-typo` } });
    const { status, body } = await transaction(server, next, { prefer: 'handling=strict' });
    expect([status, diagnostics(body)]).toEqual([422, expect.stringContaining('a service of its own')]);
    expect((await transaction(server, next)).text).toContain('both give advice');
    expect([await listed(server, 'stray'), await says(server, 'stray')]).toEqual([['stray', 'stray-2'], ['stray 1']]);
  });

  test('stays when a later version is the first to have a URL', async () => {
    await upload(server, 'named');
    const { text } = await transaction(server, versionOf('named', '2', { metadata: { url: `${url}-named` } }));
    expect([text.includes('takes over'), await listed(server, 'named')]).toEqual([true, ['named']]);
  });

  test('outlives the first version, and is never taken by a draft', async () => {
    await upload(server, 'first');
    await transaction(server, versionOf('first', '2'));
    expect(diagnostics((await retire('first')).body)).toContain('several active versions: 2, 1');
    await retire('first', { version: text('1') });
    expect((await server.request('DELETE', `${type}/first`)).status).toBe(204);
    await server.store(ruleModule('first', '3'));
    expect([await listed(server, 'first'), await says(server, 'first')]).toEqual([['first'], ['first 2']]);
    await retire('first');
    expect(await says(server, 'first')).toBe(404);
  });

  test("does not take null under the old version's key for an answer to the new search", async () => {
    const reading = (...codes) => ({
      dataRequirement: [
        {
          type: 'Observation',
          codeFilter: [{ path: 'code', valueCoding: codes.map((code) => ({ system: 'urn:lab', code })) }],
        },
      ],
    });
    const cql = (version, ...codes) =>
      ruleCql('keys', version)
        .replace('valueset', "codesystem Lab: 'urn:lab'\nvalueset")
        .replace(
          '[Condition: "Flags"]',
          `(${codes.map((code) => `[Observation: Code '${code}' from Lab]`).join(' union ')})`,
        );
    const prefetch = async () =>
      (await server.get('/cds-services')).body.services.find(({ id }) => id === 'keys').prefetch;
    const summariesWith = async (keys) => {
      const nothing = Object.fromEntries(Object.keys(keys).map((key) => [key, key === 'patient' ? patient : null]));
      return (await view(server, 'keys', 'a', {}, nothing)).body.cards.map(({ summary }) => summary);
    };
    await upload(server, 'keys', { cql: cql('1', 'x'), ...reading('x') });
    const first = await prefetch();
    await transaction(server, versionOf('keys', '2', { cql: cql('2', 'x', 'y'), ...reading('x', 'y') }));
    const second = await prefetch();
    expect([await summariesWith(first), await summariesWith(second)]).toEqual([['Not checked: results'], []]);
    await rollBack('keys');
    expect([await prefetch(), await summariesWith(first), await summariesWith(second)]).toEqual([first, [], []]);
  });
});

describe('a rollback', () => {
  test('goes back one version at a time, also to one that was retired, and then is refused', async () => {
    await upload(server, 'undo');
    await transaction(server, versionOf('undo', '2'));
    await transaction(server, versionOf('undo', '3'));
    await rollBack('undo');
    await transaction(server, versionOf('undo', '4'));
    for (const version of ['1', '2']) await retire('undo', { version: text(version) });

    expect(valuesOf(await rollBack('undo'), 'to')).toEqual([`${type}/undo-2 (version 2)`]);
    expect(await says(server, 'undo')).toEqual(['undo 2']);
    await rollBack('undo');
    expect((await rollBack('undo')).status).toBe(409);
    expect([await says(server, 'undo'), (await rollBack('nothing')).status]).toEqual([['undo 1'], 404]);
  });

  test('of a version that is held out leaves the sound one under it', async () => {
    await upload(server, 'sound');
    await transaction(server, versionOf('sound', '2'));
    await transaction(server, versionOf('sound', '3', { cql: 'library Mute define X: 1' }));
    expect(valuesOf(await rollBack('sound'), 'retired')).toEqual([`${type}/sound-3 (version 3)`]);
    expect(await says(server, 'sound')).toEqual(['sound 2']);
  });

  test('takes back the value set that came with the version', async () => {
    await upload(server, 'along');
    await transaction(server, [...versionOf('along', '2'), flags('along', ['b'], '2', 'active')]);
    expect(await says(server, 'along')).toEqual([]);
    expect(valuesOf(await rollBack('along'), 'retired')).toContain('ValueSet/along-2 (version 2)');
    expect(await says(server, 'along')).toEqual(['along 1']);
  });

  test('takes it back though the version has been retired and restored since', async () => {
    await upload(server, 'twice');
    await transaction(server, [...versionOf('twice', '2'), flags('twice', ['a', 'b'], '2', 'active')]);
    await transaction(server, versionOf('twice', '3'));
    await retire('twice', { version: text('2') });
    await rollBack('twice');
    expect(await says(server, 'twice', 'b')).toEqual(['twice 2']);
    await rollBack('twice');
    expect([await says(server, 'twice'), await says(server, 'twice', 'b')]).toEqual([['twice 1'], []]);
  });

  test('leaves a shared value set until the last version that needs it is taken back', async () => {
    const sharing = (version) => ({ cql: ruleCql('second', version).replace(setOf('second'), setOf('shares')) });
    await upload(server, 'shares');
    await upload(server, 'second', sharing('1'));
    await transaction(server, [...versionOf('shares', '2'), flags('shares', ['b'], '2', 'active')]);
    await transaction(server, versionOf('second', '2', sharing('2')));
    expect((await rollBack('shares')).text).toContain('stays since others need it');
    expect(await says(server, 'second', 'b')).toEqual(['second 2']);
    await rollBack('second');
    expect([await says(server, 'shares'), await says(server, 'second')]).toEqual([['shares 1'], ['second 1']]);
  });

  test('names another module that keeps a draft which the version had brought', async () => {
    await upload(server, 'brings');
    await transaction(server, [...versionOf('brings', '2'), flags('brings', ['b'], '2')]);
    await upload(server, 'keeps', { cql: ruleCql('keeps').replace(setOf('keeps'), setOf('brings')) });
    expect((await rollBack('brings')).text).toContain(`${type}/keeps (version 1) still uses ValueSet/brings-2`);
  });

  test('takes back a nested plan too', async () => {
    const url = (name) => `http://example.org/PlanDefinition/${name}`;
    const trigger = [{ type: 'named-event', name: 'patient-view' }];
    const plan = (name, version, action) => ({
      ...{ resourceType: 'PlanDefinition', id: `${name}-v${version}`, url: url(name), version, status: 'active' },
      action: [action],
    });
    for (const version of ['1', '2']) {
      const outer = plan('outer', version, { trigger, definitionCanonical: url('inner') });
      await transaction(server, [outer, plan('inner', version, { title: `Inner ${version}` })]);
      expect(await says(server, 'outer-v1')).toEqual([`Inner ${version}`]);
    }
    await rollBack(url('outer'));
    expect(await says(server, 'outer-v1')).toEqual(['Inner 1']);
  });

  test('is refused if the version before is no longer what it was', async () => {
    await upload(server, 'spoilt');
    await transaction(server, versionOf('spoilt', '2'));
    await retire('spoilt', { version: text('1') });
    await server.storeCql('Rule-spoilt', ruleCql('spoilt', '1', "title: 'Never published'"));
    expect(diagnostics((await rollBack('spoilt')).body)).toContain('Library/Rule-spoilt has been changed');
    expect(await says(server, 'spoilt')).toEqual(['spoilt 2']);
  });
});
