import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { writeXml } from '../../src/fhir/xml/write.js';
import { moduleTypes } from '../../src/knowledge/artifact.js';
import { outcomeOf } from '../operations/gao/orders.js';
import { lumbarCt, signing } from '../operations/hooks/calls.js';
import { applying } from '../support/forms.js';
import { bundle, parameters } from '../support/resources.js';
import { folderOf, startServer } from '../support/server.js';
import { csv, knowledge, modules, profile, terminology } from '../fuzz/knowledge.js';
import { mutatedBytes, mutatedJson, mutatedText } from '../fuzz/mutations.js';
import { evaluation, event, orders, patientView, requests, result } from '../fuzz/requests.js';
import { checkWording, samplesOf, survey, timeLimit } from '../fuzz/survey.js';

vi.setConfig({ testTimeout: timeLimit });

const sound = folderOf({ 'all.json': bundle('collection', knowledge) });
const order = parameters({ order: orders[0] });
const noFailure = expect.not.stringContaining('"failure"');
let server;
let atFirst;

/** Whether it was accepted. A refusal must be a 4xx that says why. */
async function send(method, path, body?, headers?) {
  // JSON.stringify cannot write the number that is read as Infinity.
  const sent = body === undefined || headers ? body : JSON.stringify(body).replace(':1e+308', ':1e999');
  const { status, text } = await server.request(method, path, sent, headers);
  // A hook answers 500 for a module whose logic fails, and names the decision.
  const isModulesFault = /^\/cds-services\/(upload|file)-/.test(path) && text.includes('See GuidanceResponse/');
  if (status >= 500 && !isModulesFault) {
    const logged = [...server.output().matchAll(/"stack":("(?:[^"\\]|\\.)*")/g)].at(-1)?.[1];
    throw new Error(
      `${status} from ${method} ${path}: ${text.includes('Its log') ? JSON.parse(logged ?? '""') : text}`,
    );
  }
  checkWording(text);
  if (status >= 400) expect(text).toContain('diagnostics');
  return status < 400;
}

/** The answers to sound requests, without their ids and times. */
async function answers() {
  const { body } = await server.post('DecisionSupportServiceModule/may/$evaluate', evaluation);
  const { cards } = (await server.post('/cds-services/plan', patientView)).body;
  const outcome = outcomeOf((await server.post('Order/$evaluate', order)).body);
  return [Object.keys(body), body.status, body.action, cards.map((card) => [Object.keys(card), card.summary]), outcome];
}

/** The routes that consult every module. */
async function expectServing(type) {
  expect(await send('GET', `${type}?trigger=patient-view`)).toBe(true);
  expect(await send('GET', '/cds-services')).toBe(true);
  expect(await send('POST', '$trigger', event)).toBe(true);
  expect(await send('POST', 'Order/$evaluate', order)).toBe(true);
}

async function use({ resourceType, id }) {
  const path = `${resourceType}/${id}`;
  await send('GET', `${path}?_format=xml`);
  if (!moduleTypes.includes(resourceType)) return send('POST', 'Observation/$validate', result);
  await send('GET', `${path}/$data-requirements`);
  await send('POST', `${path}/$evaluate`, evaluation);
  await send('POST', `${path}/$apply`, applying([result]));
  await send('POST', `/cds-services/${id}`, patientView);
}

beforeAll(async () => {
  server = await startServer({ args: ['--content', sound] });
  atFirst = await answers();
});
afterAll(() => server?.stop());

test.each(requests)('damaged requests to %s', async (path, bodies) => {
  for (const body of bodies) expect(await server.post(path, body)).toMatchObject({ status: 200, text: noFailure });
  await survey(mutatedJson(bodies), 30, (body) => send('POST', path, body));
});

test('a hook refuses malformed data that only the logic reads', async () => {
  const { status, text } = await server.post(
    '/cds-services/imaging-appropriateness',
    signing([{ ...lumbarCt, reasonCode: [{ coding: 'x' }] }]),
  );
  expect([status, text]).toEqual([422, expect.stringContaining('ServiceRequest/ct is malformed')]);
});

test('a hook takes a context of very many values', async () => {
  const context = { ...patientView.context, numbers: Array(150_000).fill(1) };
  expect((await server.post('/cds-services/plan', { ...patientView, context })).status).toBe(200);
});

test('damaged results to verify', async () => {
  const { body } = await server.post('Order/$evaluate', order);
  await survey(mutatedJson([body]), 60, (signed) => send('POST', 'Order/$verify', signed));
});

test('damaged feedback', async () => {
  const service = '/cds-services/imaging-appropriateness';
  const [{ uuid: card, suggestions, overrideReasons }] = (await server.post(service, signing([lumbarCt]))).body.cards;
  const item = { card, outcomeTimestamp: '2026-01-02T03:04:05Z' };
  const feedback = [
    { ...item, outcome: 'accepted', acceptedSuggestions: [{ id: suggestions[0].uuid }] },
    { ...item, outcome: 'overridden', overrideReason: { reason: overrideReasons[0], userComment: 'No' } },
  ];
  await survey(mutatedJson([{ feedback }]), 100, (body) => send('POST', `${service}/feedback`, body));
  for (const format of ['json', 'csv']) expect(await send('GET', `/statistics?_format=${format}`)).toBe(true);
});

test('an outcome of very many issues lists the gravest, and counts the rest', async () => {
  const { body } = await server.post('Patient/$validate', { resourceType: 'Patient', name: Array(50_000).fill(1) });
  expect(body.issue).toHaveLength(1000);
  expect(body.issue.at(-1)).toMatchObject({ severity: 'error', diagnostics: '49002 more issues are not listed.' });
});

test('damaged XML', () => {
  const xml = [writeXml(order)];
  const headers = { 'content-type': 'application/fhir+xml' };
  return survey(fc.oneof(mutatedText(xml), mutatedBytes(xml)), 50, (body) =>
    send('POST', 'Order/$evaluate', body, headers),
  );
});

test('damaged CSV', () =>
  survey(mutatedText(csv), 12, (body) => send('PUT', 'ValueSet/from-csv', body, { 'content-type': 'text/csv' })));

/** Under its own id and URL, so that it displaces nothing. */
const apart = (documents) => documents.map(({ url: _, ...resource }) => withStatus(resource, 'active'));
const withStatus = (resource, status) =>
  JSON.parse(
    JSON.stringify(resource)
      .replace(/"status":"active"/g, `"status":"${status}"`)
      .replace('urn:may', 'urn:x'),
  );

const damagedKnowledge = mutatedJson(apart([...modules, ...modules, profile, ...terminology]));

test('a damaged upload is refused, or leaves every route working', () =>
  survey(damagedKnowledge, 20, async (damaged, index) => {
    const resource = { ...damaged, id: `upload-${index}` };
    const path = `${encodeURIComponent(JSON.stringify(resource.resourceType ?? 0).replace(/\W/g, ''))}/${resource.id}`;
    if (!(await send('PUT', path, resource))) return false;
    try {
      await use(resource);
      await expectServing(resource.resourceType);
    } finally {
      // A few stay for the restart. All of them would make each $trigger slower than the last.
      if (index >= 6) await send('PUT', path, withStatus(resource, 'retired'));
    }
  }));

test('sound requests are answered as they were at first', async () => {
  expect(await answers()).toEqual(atFirst);
});

test('the server starts again on those uploads, and with damaged content files', async () => {
  const files = samplesOf(damagedKnowledge, 12).map((resource, index) => ({ ...resource, id: `file-${index}` }));
  const damaged = folderOf(Object.fromEntries(files.map((resource) => [`${resource.id}.json`, resource])));
  await server.stop();
  server = await startServer({ data: server.data, args: ['--content', sound, '--content', damaged] });
  await expectServing('PlanDefinition');
  const known = files.filter(({ resourceType }) => moduleTypes.includes(resourceType));
  await survey(fc.constantFrom(...known), 8, use);
  expect(await answers()).toEqual(atFirst);
});
