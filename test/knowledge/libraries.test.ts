import { describe, expect, test } from 'vitest';
import { compile } from '../../src/cql/compile/compile.js';
import { compareVersions } from '../../src/knowledge/version-order.js';
import { diagnostics, libraryOf, moduleOf, outputsOf, parameters, valueSetOf } from '../support/resources.js';
import { sharedServer } from '../support/server.js';

const server = sharedServer();
const base64 = (text) => Buffer.from(text).toString('base64');
const run = async (id) =>
  (await server.post(`Library/${id}/$evaluate`, parameters({ expression: { valueString: 'X' } }))).body;
const valueOf = async (id) => (await run(id)).parameter[0].valueInteger;
const elmOf = (text) => compile({ key: text, language: 'cql', text, includes: {} }, []).elm;

describe('upload', () => {
  test('bare CQL becomes a draft Library, found by its CQL name and readable as CQL', async () => {
    const cql = "library Bare_CQL version '1.2'\ndefine X: 1";
    expect((await server.putCql('bare', cql)).body).toMatchObject({
      name: 'Bare_CQL',
      version: '1.2',
      status: 'draft',
    });
    expect((await server.get('Library?name=Bare_CQL')).body.entry[0].resource.id).toBe('bare');
    expect((await server.get('Library/bare', { accept: 'text/cql' })).text).toBe(cql);
    expect(await valueOf('Bare_CQL')).toBe(1);
  });

  test('a 1.4.0 Library holds its CQL in document', async () => {
    const document = { contentType: 'application/cql+text', data: base64('library InDocument define X: 2') };
    await server.store({
      resourceType: 'Library',
      id: 'doc',
      moduleMetadata: { type: 'library', status: 'draft' },
      document,
    });
    expect(await valueOf('doc')).toBe(2);
    expect((await server.get('Library?name=InDocument')).body.total).toBe(1);
  });

  test('ELM runs alone, gives way to CQL, and stands in with a warning for CQL that does not compile', async () => {
    const elm = { contentType: 'application/elm+json', data: base64(elmOf('library Both define X: 3')) };
    const cql = (text) => ({ contentType: 'text/cql', data: base64(text) });
    const store = (...content) => server.store({ resourceType: 'Library', id: 'both', status: 'draft', content });
    await store(elm);
    expect(await valueOf('both')).toBe(3);
    await store(elm, cql('library Both define X: 4'));
    expect((await run('both')).parameter).toEqual([{ name: 'X', valueInteger: 4 }]);
    await store(elm, cql('library Both define X: Nothing'));
    const [value, messages] = (await run('both')).parameter;
    expect(value.valueInteger).toBe(3);
    expect(diagnostics(messages.resource)).toMatch(/does not compile, so its ELM runs.*Nothing/);
  });

  test('an error gets 422 with line and column, and the earlier text stays', async () => {
    await server.storeCql('kept', 'library Kept define X: 5');
    const { status, body } = await server.putCql('kept', 'library Kept\n\ndefine X:  Missing');
    expect(status).toBe(422);
    expect(body.issue[0].diagnostics).toMatch(/^Kept, line 3, column 12: .*Missing/);
    expect(await valueOf('kept')).toBe(5);
  });

  test('a missing include is the one error, not its follow-on errors', async () => {
    const { body } = await server.putCql(
      'lonely',
      "library Lonely\ninclude Absent version '2'\ndefine X: Absent.A + Absent.B",
    );
    expect(body.issue).toHaveLength(1);
    expect(body.issue[0].diagnostics).toMatch(/line 2.*Cannot include Absent version '2'/);
  });

  test('includes that form a circle are refused', async () => {
    await server.storeCql('egg', 'library Egg define X: 1');
    await server.storeCql('hen', 'library Hen include Egg define X: 1');
    expect(diagnostics((await server.putCql('egg', 'library Egg include Hen define X: 1')).body)).toContain(
      'Egg includes Hen includes Egg',
    );
  });

  test('ELM with a node that cannot be evaluated is refused by name', async () => {
    const data = base64(elmOf('library Odd define X: 1 + 2').replace('"Add"', '"Frobnicate"'));
    const { status, body } = await server.put({
      resourceType: 'Library',
      id: 'odd',
      content: [{ contentType: 'application/elm+json', data }],
    });
    expect([status, diagnostics(body)]).toEqual([422, expect.stringMatching(/line 1.*Frobnicate/)]);
  });

  test('an attachment that is only a URL is stored, and fails clearly when evaluated', async () => {
    await server.store({
      resourceType: 'Library',
      id: 'far',
      content: [{ contentType: 'text/cql', url: 'http://example.org/far.cql' }],
    });
    expect(diagnostics(await run('far'))).toContain('only points to http://example.org/far.cql');
  });
});

describe('versions', () => {
  test('order by number', () => {
    const ordered = [undefined, '1.0.0-beta.2', '1.0.0-beta.10', '1.0.0', '1.2.0', '1.10.0', '9', '10'];
    expect(
      ordered
        .toReversed()
        .map((version) => ({ version }))
        .sort((a, b) => compareVersions(a.version, b.version))
        .map(({ version }) => version),
    ).toEqual(ordered);
  });

  test('the next call uses a changed draft, also when only its include changed', async () => {
    await server.storeCql('inner', "library Inner version '1' define X: 1");
    await server.storeCql('outer', "library Outer version '1' include Inner version '1' define X: Inner.X");
    expect(await valueOf('outer')).toBe(1);
    await server.storeCql('inner', "library Inner version '1' define X: 2");
    expect([await valueOf('inner'), await valueOf('outer')]).toEqual([2, 2]);
  });

  test('live side by side; no version means the newest, and the response says which that was', async () => {
    await server.storeCql('side-10', "library Side version '10' define X: 10");
    await server.storeCql('side-9', "library Side version '9' define X: 9");
    await server.storeCql('pinned', "library Pinned include Side version '9' define X: Side.X");
    await server.storeCql('floating', 'library Floating include my.ig.Side define X: Side.X');
    expect([await valueOf('pinned'), await valueOf('floating')]).toEqual([9, 10]);

    const parameter = [{ name: 'X', use: 'out', type: 'integer' }];
    const through = async (reference) => {
      await server.store(moduleOf('side', reference, { parameter }));
      return (await server.post('DecisionSupportServiceModule/side/$evaluate', parameters())).body;
    };
    expect(outputsOf(await through('Library/Side|9'))[0].valueInteger).toBe(9);
    expect((await through('Library/Side')).extension.map(({ valueReference }) => valueReference)).toContainEqual({
      reference: 'Library/side-10/_history/1',
      display: 'Side version 10',
    });
  });

  test('an active module freezes itself and all that it depends on, until it is retired', async () => {
    const valueSet = valueSetOf('frozen', ['a']);
    const module = (status, rest = {}) => moduleOf('frozen', 'Library/top', { status, ...rest });
    await server.store(valueSet);
    await server.storeCql('base', `library Base version '1' valueset V: '${valueSet.url}' define X: 1`);
    await server.storeCql('top', "library Top version '1' include Base define X: Base.X define Actions: null");
    await server.store(module('active'));

    const refused = [
      await server.put(module('active', { language: 'fr' })),
      await server.put(module('draft')),
      await server.request('DELETE', 'DecisionSupportServiceModule/frozen'),
      await server.putCql('top', "library Top version '1' define X: 2"),
      await server.putCql('base', "library Base version '1' define X: 2"),
      await server.putCql('base-twin', "library Base version '1' define X: 2"),
      await server.put(libraryOf('base-2', "library Base version '2' define Renamed: 2", { status: 'active' })),
      await server.request('DELETE', 'Library/base'),
      await server.put(valueSetOf('frozen', ['b'])),
      await server.put({ ...valueSet, status: 'retired' }),
      await server.put({ ...valueSetOf('frozen', ['b']), id: 'frozen-twin' }),
    ];
    expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 409));
    expect(diagnostics(refused[4].body)).toContain('the active DecisionSupportServiceModule/frozen depends on it');
    expect(await valueOf('top')).toBe(1);

    expect((await server.put(module('active'))).status).toBe(200);
    expect((await server.putCql('base-2', "library Base version '2' define X: 2")).status).toBe(201);
    expect(await valueOf('top')).toBe(2);
    await server.store(module('inactive'));
    expect((await server.putCql('top', "library Top version '1' define X: 3")).status).toBe(200);
  });

  test('an active library cannot be changed', async () => {
    await server.store(libraryOf('published', "library Published version '1' define X: 1", { status: 'active' }));
    expect((await server.putCql('published', "library Published version '1' define X: 2")).status).toBe(409);
  });
});
