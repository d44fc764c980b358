// Medplum's FHIR server on loopback: as it is, and behind the departures that Epic and Cerner document.
import { getStatus, indexSearchParameterBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';
import { afterAll } from 'vitest';
import { serveOnLoopback } from '../support/loopback.js';
import '../support/medplum.js';

indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));

const router = new FhirRouter();
const outcome = (severity, code, details?) => ({
  resourceType: 'OperationOutcome',
  issue: [{ severity, code, details }],
});
const refusal = (status, code) => ({ status, body: outcome('error', code) });

const known = new WeakMap();

/** The repository is slow to look through a type, and nothing in it changes, so each request is made of it once. */
async function medplum(repo, url) {
  if (!known.has(repo)) known.set(repo, new Map());
  const answers = known.get(repo);
  const request = { method: 'GET', url, pathname: '', body: undefined, params: {}, query: {} };
  if (!answers.has(url)) answers.set(url, router.handleRequest(request, repo));
  const [result, resource] = await answers.get(url);
  return { status: getStatus(result), body: resource ?? result };
}

/** Medplum's router leaves pages and their links to the server around it. */
async function paged(repo, { type, query, base }, usualSize, largestSize, ignored = []) {
  const [offset, count] = [
    Number(query.get('_offset') ?? 0),
    Math.min(Number(query.get('_count') ?? usualSize), largestSize),
  ];
  const asked = new URLSearchParams([...query].filter(([name]) => !['_count', '_offset', ...ignored].includes(name)));
  // Its memory repository takes only whole references.
  if (asked.has('patient')) asked.set('patient', `Patient/${asked.get('patient')}`);
  const answer = await medplum(repo, `/${type}?${asked}&_count=1000`);
  if (answer.status !== 200) return answer;
  const at = (from) =>
    `${base}/${type}?${new URLSearchParams({ ...Object.fromEntries(query), _count: count, _offset: from })}`;
  const next = offset + count < answer.body.total ? [{ relation: 'next', url: at(offset + count) }] : [];
  const entry = answer.body.entry?.slice(offset, offset + count).map(({ resource }) => ({
    fullUrl: `${base}/${type}/${resource.id}`,
    resource,
    search: { mode: 'match' },
  }));
  return { status: 200, body: { ...answer.body, link: [{ relation: 'self', url: at(offset) }, ...next], entry } };
}

const oids = {
  'http://snomed.info/sct': 'urn:oid:2.16.840.1.113883.6.96',
  'http://www.nlm.nih.gov/research/umls/rxnorm': 'urn:oid:2.16.840.1.113883.6.88',
};

const epicWarning = (code) => ({
  resource: outcome('warning', 'processing', {
    coding: [{ system: 'urn:oid:1.2.840.114350.1.13.0.1.7.2.657369', code }],
  }),
  search: { mode: 'outcome' },
});

const behaviours = {
  medplum: { search: (repo, request) => paged(repo, request, 20, 1000) },
  epic: {
    /** Every drug is a reference, and two systems go by their OIDs. */
    stores(resource) {
      const { medicationCodeableConcept: code, ...rest } = resource;
      const id = `drug-${resource.id}`;
      const all = code
        ? [
            { ...rest, medicationReference: { reference: `Medication/${id}` } },
            { resourceType: 'Medication', id, code },
          ]
        : [resource];
      return JSON.parse(JSON.stringify(all), (key, value) => (key === 'system' ? (oids[value] ?? value) : value));
    },
    async search(repo, request) {
      const { type, query } = request;
      const needed = { Observation: ['code', 'category'], CarePlan: ['category'] }[type];
      if (needed && !needed.some((name) => query.has(name))) return refusal(400, 'required');
      const answer = await paged(repo, request, 100, 100, ['intent', '_include']);
      const entry = answer.body.entry ?? [];
      const drugs = query.has('_include')
        ? entry.flatMap(({ resource }) => resource.medicationReference?.reference ?? [])
        : [];
      for (const drug of drugs)
        entry.push({ resource: (await medplum(repo, `/${drug}`)).body, search: { mode: 'include' } });
      if (entry.length === 0) entry.push(epicWarning('4101'));
      if (query.has('intent')) entry.push(epicWarning('4122'));
      return { ...answer, body: { ...answer.body, entry } };
    },
  },
  cerner: {
    search(repo, request) {
      const { type, query } = request;
      if (['MedicationStatement', 'ImagingStudy'].includes(type)) return refusal(404, 'not-found');
      const isUndocumented =
        query.has('_include') || query.has('category:not') || (type === 'Procedure' && query.has('code'));
      return isUndocumented ? refusal(400, 'not-supported') : paged(repo, request, 10, 100);
    },
  },
};

export async function startEhr(kind: keyof typeof behaviours, resources) {
  const { search, stores = (resource) => [resource] } = behaviours[kind];
  const repo = new MemoryRepository();
  for (const resource of resources.flatMap(stores)) await repo.updateResource(resource);
  const { origin: base, close } = await serveOnLoopback(async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, base);
    const type = /^\/([A-Z]\w+)$/.exec(pathname)?.[1];
    const { status, body } = await (type ? search(repo, { type, query, base }) : medplum(repo, pathname));
    response.writeHead(status, { 'content-type': 'application/fhir+json' }).end(JSON.stringify(body));
  });
  afterAll(close);
  return base;
}
