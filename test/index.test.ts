import express from 'express';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { FhirError, openCairn } from '../dist/index.js';
import { serveOnLoopback } from './support/loopback.js';
import { diagnostics, moduleOf, outputsOf, parameters, system } from './support/resources.js';
import { folderOf } from './support/server.js';

let cairn, host, origin;

beforeAll(async () => {
  const parameter = [
    { name: 'n', use: 'in', type: 'integer' },
    { name: 'year', use: 'out', type: 'integer' },
  ];
  const content = folderOf({
    'Years.cql': 'library Years\nparameter n Integer default 0\ndefine "year": year from Now() + n',
    'module.json': moduleOf('years', 'Library/Years', { parameter }),
  });
  cairn = await openCairn({ content: [content], workers: 1 });
  const app = express()
    .use(express.json({ type: ['json', '+json'] }), express.text({ type: 'text/cql' }), express.urlencoded())
    .use('/cds', cairn.routes())
    .post('/cds/own', (request, response) => response.json(request.body));
  host = await serveOnLoopback(app);
  origin = `${host.origin}/cds`;
});

afterAll(() => Promise.all([host?.close(), cairn?.close()]));

const send = (method, path, type, body) => fetch(origin + path, { method, headers: { 'content-type': type }, body });

test('evaluates loaded content', async () => {
  expect(cairn.modules()).toContainEqual({ id: 'years', status: 'draft' });
  const now = new Date('2030-06-01');
  expect(await cairn.evaluate('years', { now, parameters: { n: { valueInteger: 2 } } })).toMatchObject({
    status: 'success',
    outputs: [{ name: 'year', valueInteger: 2032 }],
    response: { resourceType: 'GuidanceResponse' },
  });
  await expect(cairn.evaluate('years', { parameters: { m: { valueInteger: 2 } } })).rejects.toThrow(FhirError);
  await expect(cairn.evaluate('none', {})).rejects.toThrow('no module "none"');
});

test("the routes work under a prefix and behind the host's parsers", async () => {
  const call = JSON.stringify(parameters({ evaluateAtDateTime: { valueDateTime: '2030-06-01T00:00:00Z' } }));
  const answer = await send(
    'POST',
    '/fhir/DecisionSupportServiceModule/years/$evaluate',
    'application/fhir+json',
    call,
  );
  expect(outputsOf(await answer.json())).toEqual([{ name: 'year', valueInteger: 2030 }]);

  const cql = "library Accent\ndefine A: 'é'";
  const stored = await send('PUT', '/fhir/Library/Accent', 'text/cql; charset=latin1', Buffer.from(cql, 'latin1'));
  expect(stored.headers.get('location')).toBe(`${origin}/fhir/Library/Accent/_history/1`);
  expect(Buffer.from((await stored.json()).content[0].data, 'base64').toString()).toBe(cql);

  const found = await send('POST', '/fhir/Library/_search', 'application/x-www-form-urlencoded', 'name=Accent');
  expect((await found.json()).total).toBe(1);
  expect((await fetch(`${origin}/cds-services`)).status).toBe(200);
});

test("the host's own routes are left alone", async () => {
  const own = await send('POST', '/own', 'application/json', '{"a":1}');
  expect([await own.json(), own.headers.get('content-security-policy')]).toEqual([{ a: 1 }, null]);
});

test('a value set is uploaded as CSV, keeps its URL, and survives a bad upload', async () => {
  const put = (query, body) => send('PUT', `/fhir/ValueSet/csv?system=${system}${query}`, 'text/csv', body);
  expect((await put('&url=urn:csv', 'code\n1')).status).toBe(201);
  await put('', iconv.encode('code\tdisplay\r\n007\tÉté', 'utf-16le', { addBOM: true }));
  const refused = await put('', 'code\n1.23E+11');
  expect([refused.status, diagnostics(await refused.json())]).toEqual([400, expect.stringContaining('row 2')]);
  expect(await (await fetch(`${origin}/fhir/ValueSet/csv`)).json()).toMatchObject({
    url: 'urn:csv',
    compose: { include: [{ system, concept: [{ code: '007', display: 'Été' }] }] },
  });
});
