import { describe, expect, test } from 'vitest';
import { diagnostics, libraryOf, moduleOf, parameters, valueSetOf } from '../support/resources.js';
import { sharedServer } from '../support/server.js';

const server = sharedServer();
const ids = ({ body }) => (body.entry ?? []).map(({ resource }) => resource.id);

describe.each([
  moduleOf('crud', undefined),
  libraryOf('crud', "library Crud version '1' define X: 1"),
  valueSetOf('crud', ['a']),
  { resourceType: 'CodeSystem', id: 'crud', status: 'draft', content: 'complete', concept: [{ code: 'a' }] },
])('$resourceType', (resource) => {
  const path = `${resource.resourceType}/crud`;

  test('is created, read, updated, deleted, and keeps its history', async () => {
    const created = await server.put(resource);
    expect([created.status, created.headers.get('etag')]).toEqual([201, 'W/"1"']);
    expect(created.headers.get('location')).toBe(`${server.url}/fhir/${path}/_history/1`);
    expect((await server.get(path)).body).toEqual({ ...resource, meta: created.body.meta });

    const changed = { ...resource, language: 'fr' };
    expect((await server.put(changed, { 'if-match': 'W/"7"' })).status).toBe(412);
    expect((await server.put(changed, { 'if-match': 'W/"1"' })).body.meta.versionId).toBe('2');
    expect((await server.put(changed)).body.meta.versionId).toBe('2');
    expect((await server.get(`${path}/_history/1`)).body).toEqual(created.body);

    expect((await server.request('DELETE', path)).status).toBe(204);
    expect((await server.get(path)).status).toBe(410);
    expect((await server.get(`${path}/_history/3`)).status).toBe(410);
    expect((await server.get(`${path}/_history/4`)).status).toBe(404);
    expect((await server.put(resource)).body.meta.versionId).toBe('4');

    const first = (await server.get(`${path}/_history?_count=3`)).body;
    const second = (await server.get(first.link.find(({ relation }) => relation === 'next').url)).body;
    expect(first.total).toBe(4);
    expect(
      [...first.entry, ...second.entry].map(({ request, response }) => `${request.method} ${response.etag}`),
    ).toEqual(['PUT W/"4"', 'DELETE W/"3"', 'PUT W/"2"', 'PUT W/"1"']);
  });

  test('gets its id from the server on POST', async () => {
    const { status, body, headers } = await server.post(resource.resourceType, resource);
    expect([status, body.id === 'crud']).toEqual([201, false]);
    expect((await server.get(headers.get('location'))).body).toEqual(body);
  });
});

describe('search', () => {
  const type = 'DecisionSupportServiceModule';

  test('by each parameter', async () => {
    await server.store(
      moduleOf('renal', undefined, {
        status: 'inactive',
        metadata: {
          url: 'http://example.org/renal',
          name: 'RenalDosing',
          version: '7.1.0',
          title: 'Rénal dosing, adults',
          description: 'Checks the dose',
          identifier: [{ system: 'urn:ids', value: 'r-1' }],
          topic: [{ coding: [{ system: 'urn:topics', code: 'kidney' }], text: 'Kidney care' }],
        },
      }),
    );
    const found = [
      'identifier=r-1',
      'identifier=urn:ids|r-1',
      'identifier=urn:ids|',
      'status=inactive',
      'status=retired',
      'title=renal',
    ];
    found.push(
      'title:contains=ADULT',
      'title:exact=Rénal dosing\\, adults',
      'topic=urn:topics|kidney',
      'topic:text=kidney',
    );
    found.push(
      'description=checks the dose',
      'version=7.1.0',
      'name=RenalDosing',
      'url=http://example.org/renal',
      '_id=none,renal',
    );
    for (const query of found) expect(ids(await server.get(`${type}?${query}`)), query).toEqual(['renal']);
    for (const query of [
      'identifier=|r-1',
      'title=dosing',
      'url=http://example.org/ren',
      '_id=renal&status:not=inactive',
    ]) {
      expect(ids(await server.get(`${type}?${query}`)), query).toEqual([]);
    }
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    expect(ids(await server.post(`${type}/_search`, 'name=RenalDosing', form))).toEqual(['renal']);
  });

  test('pages without skipping when something is deleted between pages', async () => {
    for (const n of [1, 2, 3, 4, 5]) await server.store(valueSetOf(`page-${n}`, ['a'], { title: 'Paged' }));
    const first = await server.get('ValueSet?title=Paged&_count=2');
    await server.request('DELETE', 'ValueSet/page-1');
    const second = await server.get(first.body.link[1].url);
    const third = await server.get(second.body.link[1].url);
    expect([first.body.total, ids(first), ids(second), ids(third)]).toEqual([
      5,
      ['page-1', 'page-2'],
      ['page-3', 'page-4'],
      ['page-5'],
    ]);
    expect(third.body.link.map(({ relation }) => relation)).toEqual(['self']);
  });

  test('an unknown parameter is refused, unless the caller is lenient', async () => {
    expect(diagnostics((await server.get('Library?nmae=x')).body)).toContain('"nmae" is not a search parameter');
    const { body } = await server.get('Library?nmae=x', { prefer: 'handling=lenient' });
    expect(body.link[0].url).toBe(`${server.url}/fhir/Library`);
  });
});

describe('transactions', () => {
  const put = (resource) => ({ resource, request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` } });
  const send = (type, entry) => server.post('/fhir', { resourceType: 'Bundle', type, entry });

  test('entries see each other in any order, and placeholders are resolved', async () => {
    const fullUrl = 'urn:uuid:0f6c1c0e-7a52-4f0b-9d53-1b0c7f3f1a11';
    const { body } = await send('transaction', [
      put(moduleOf('together', fullUrl, { parameter: [{ name: 'X', use: 'out', type: 'integer' }] })),
      {
        fullUrl,
        resource: libraryOf(undefined, 'library Upper include Lower define X: Lower.X + 1'),
        request: { method: 'POST', url: 'Library' },
      },
      put(libraryOf('lower', 'library Lower define X: 41')),
      { request: { method: 'GET', url: 'Library?name=Lower' } },
    ]);
    expect(body.entry.map(({ response }) => response.status)).toEqual([
      '201 Created',
      '201 Created',
      '201 Created',
      '200 OK',
    ]);
    expect(body.entry[3].resource.total).toBe(1);
    const { text } = await server.post('DecisionSupportServiceModule/together/$evaluate', parameters());
    expect(text).toContain('"valueInteger":42');
  });

  test.each([
    ['CQL that does not compile', 422, put(libraryOf('broken', 'library Broken define X: 1 +'))],
    [
      'a stale If-Match',
      412,
      { ...put(valueSetOf('other', ['a'])), request: { method: 'PUT', url: 'ValueSet/other', ifMatch: 'W/"1"' } },
    ],
    ['the same resource twice', 400, put(valueSetOf('all-or-none', ['b']))],
    ['a type that is not knowledge', 400, put({ resourceType: 'Patient', id: 'x' })],
  ])('%s stores nothing', async (_, status, entry) => {
    expect((await send('transaction', [put(valueSetOf('all-or-none', ['a'])), entry])).status).toBe(status);
    expect((await server.get('ValueSet/all-or-none/_history')).status).toBe(404);
  });

  test('a batch goes on after a failure', async () => {
    const { body } = await send('batch', [
      put(libraryOf('broken', 'define X: 1 +')),
      put(valueSetOf('batched', ['a'])),
    ]);
    expect(body.entry.map(({ response }) => response.status)).toEqual(['422 Unprocessable Entity', '201 Created']);
    expect(diagnostics(body.entry[0].response.outcome)).toMatch(/line 1/);
  });

  test('of concurrent updates with one If-Match, one wins', async () => {
    await server.store(valueSetOf('raced', ['a']));
    const results = await Promise.all(
      ['b', 'c', 'd'].map((code) => server.put(valueSetOf('raced', [code]), { 'if-match': 'W/"1"' })),
    );
    expect(results.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
  });
});

test.each([
  ['parameter[0].use', { parameter: [{ name: 'x', use: 'both', type: 'string' }] }],
  ['parameter[0].type', { parameter: [{ name: 'x', use: 'in', type: 'Text' }] }],
  ['parameter[0].min', { parameter: [{ name: 'x', use: 'in', type: 'string', min: 2, max: '1' }] }],
  ['trigger[0].type', { trigger: [{ type: 'sometimes' }] }],
  ['trigger[0]', { trigger: [{ type: 'named-event' }] }],
  ['dataRequirement[0].type', { dataRequirement: [{ type: 'Conditon' }] }],
  [
    'dataRequirement[0].codeFilter[0].path',
    { dataRequirement: [{ type: 'Condition', codeFilter: [{ path: 'code.where(true)' }] }] },
  ],
  ['dataRequirment', { dataRequirment: [{ type: 'Condition' }] }],
])('a module with a bad %s is refused', async (element, rest) => {
  const { status, body } = await server.put(moduleOf('bad', undefined, rest));
  expect([400, 422]).toContain(status);
  expect(diagnostics(body)).toContain(element);
  expect((await server.get('DecisionSupportServiceModule/bad')).status).toBe(404);
});
