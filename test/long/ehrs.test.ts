// Synthea's two synthetic patients, moved to the present, get the same cards however their charts reach Cairn.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startEhr } from '../ehr/ehrs.js';
import { hookRequest, serviceFiles } from '../operations/hooks/calls.js';
import { headCt, prescribed, service } from '../support/consultations.js';
import { bundle, concept, searchset } from '../support/resources.js';
import { folderOf, sharedServer } from '../support/server.js';
import { hasTestData, testData } from '../support/test-data.js';

/** As a server would hold it, with its last result ten days ago. */
function chartIn(file) {
  const text = readFileSync(testData('data/synthea', file), 'utf8');
  const { entry } = JSON.parse(text);
  const names = new Map(entry.map(({ fullUrl, resource }) => [fullUrl, `${resource.resourceType}/${resource.id}`]));
  const last = Math.max(...entry.map(({ resource }) => Date.parse(resource.effectiveDateTime) || 0));
  const moved = (time) => new Date(Date.parse(time) + Date.now() - last - 10 * 86_400_000).toISOString();
  const revive = (key, value) =>
    key === 'reference'
      ? (names.get(value) ?? value)
      : /^\d{4}-\d\d-\d\dT/.test(value) && typeof value === 'string'
        ? moved(value)
        : value;
  return JSON.parse(text, revive).entry.map(({ resource }) => resource);
}

const files = hasTestData ? readdirSync(testData('data/synthea')).filter((name) => name.endsWith('.json')) : [];
const charts = files.map(chartIn);
const kinds = ['medplum', 'epic', 'cerner'] as const;
const bases = {};
for (const kind of kinds) bases[kind] = await startEhr(kind, charts.flat());

const counts = serviceFiles(
  'counts',
  "context Patient\ndefine Actions: { { title: ToString(Count([Observation])) + ' results, ' + ToString(Count([Procedure])) + ' procedures' } }",
);
const serving = (...args) =>
  sharedServer(() => ({
    args: [
      '--content',
      folderOf(counts),
      '--fetch-timeout-ms',
      '60000',
      ...kinds.flatMap((kind) => ['--allow-fhir-server', bases[kind]]),
      ...args,
    ],
  }));
const [usual, atCerner] = [serving(), serving('--absent-type', 'MedicationStatement', '--absent-type', 'ImagingStudy')];

const drug = (text, rest = {}) =>
  prescribed('o', undefined, { status: 'draft', medicationCodeableConcept: { text }, ...rest });
const orders = {
  acetaminophen: drug('acetaminophen 325 mg tablet'),
  ibuprofen: drug('ibuprofen 600 mg tablet'),
  metformin: drug('metformin 500 mg tablet'),
  nitrofurantoin: drug('nitrofurantoin 100 mg capsule'),
  'head CT': headCt,
  'chest CT with contrast': service(concept('71260', 'http://www.ama-assn.org/go/cpt'), '49727002'),
  HbA1c: service(concept('4548-4', 'http://loinc.org'), '44054006'),
  colonoscopy: service(concept('73761001', 'http://snomed.info/sct'), '305058001'),
  'the chart is opened': undefined,
};

/** As a client does: all the pages of each template, or the outcome in their place. */
async function prefetchFrom(base, templates, patientId) {
  const answer = async (url) => {
    const page = await (await fetch(url)).json();
    const next = page.link?.find(({ relation }) => relation === 'next')?.url;
    if (!next) return page;
    return {
      ...page,
      link: page.link.filter(({ url }) => url !== next),
      entry: [...page.entry, ...(await answer(next)).entry],
    };
  };
  const keys = Object.entries(templates).map(async ([key, template]) => [
    key,
    await answer(`${base}/${template.replace('{{context.patientId}}', patientId)}`),
  ]);
  return Object.fromEntries(await Promise.all(keys));
}

describe.runIf(hasTestData).each(files.map((file, index) => [file.split('_')[0], charts[index]]))('%s', (_, chart) => {
  const patientId = chart.find(({ resourceType }) => resourceType === 'Patient').id;

  async function cardsOf(server, order, data) {
    const hook = order ? 'order-sign' : 'patient-view';
    const { prefetch } = (await server.get('/cds-services')).body.services.find(({ id }) => id === `cairn-${hook}`);
    const draftOrders = order && bundle('collection', [{ ...order, subject: { reference: `Patient/${patientId}` } }]);
    const { status, body } = await server.post(
      `/cds-services/cairn-${hook}`,
      hookRequest(hook, { patientId, draftOrders }, await data(prefetch)),
    );
    expect(status).toBe(200);
    return body.cards.map(({ indicator, summary, detail }) => `${indicator}: ${summary} ${detail}`);
  }

  const wholeChart = () => ({ prefetch: { all: searchset(`Patient/${patientId}/$everything`, chart) } });

  test('the whole chart raises some cards, leaves some orders alone, and is never called unchecked', async () => {
    const all = [];
    for (const order of Object.values(orders)) all.push(await cardsOf(usual, order, wholeChart));
    expect(all.filter((cards) => cards.length > 0).length).toBeGreaterThan(2);
    expect(all.filter((cards) => cards.length === 0).length).toBeGreaterThan(0);
    expect(all.flat().join()).not.toMatch(/not checked/i);
  });

  test.each(kinds)('fetching and prefetch from %s give the cards of the whole chart', async (kind) => {
    const server = kind === 'cerner' ? atCerner : usual;
    const prefetched = {};
    for (const [name, order] of Object.entries(orders)) {
      const expected = await cardsOf(usual, order, wholeChart);
      expect(await cardsOf(server, order, () => ({ fhirServer: bases[kind] })), `${name}, fetched`).toEqual(expected);
      const prefetching = async (templates) => ({
        prefetch: (prefetched[Boolean(order)] ??= await prefetchFrom(bases[kind], templates, patientId)),
      });
      expect(await cardsOf(server, order, prefetching), `${name}, prefetched`).toEqual(expected);
    }
  });
});
