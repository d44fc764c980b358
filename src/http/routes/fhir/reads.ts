import { compact } from '../../../fhir/json.js';
import { errorIssue, FhirError, notFound, unreadable } from '../../../fhir/outcome.js';
import { subsetOf } from '../../../fhir/subset.js';
import { knowledgeTypes, type Artifact } from '../../../knowledge/artifact.js';
import { criterion, searchParameters } from '../../../knowledge/search.js';
import { inOrder } from '../../../knowledge/sort.js';
import { resourceAsShown } from '../../../operations/release/check-call.js';
import type { Revision } from '../../../store/revisions.js';
import { preferenceOf } from '../../media.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { countOf, isResultParameter, page, sortOf, subsetOfRead } from './paging.js';
import { answerForRecords } from './records.js';

export function knowledgeType(type: string | undefined): string {
  if (type !== undefined && knowledgeTypes.includes(type)) return type;
  throw notFound(`Cairn keeps no "${type ?? ''}" resources. It keeps ${knowledgeTypes.join(', ')}.`);
}

type Version = Pick<Artifact, 'resource' | 'versionId' | 'lastUpdated'>;

export const answerWith = ({ resource, versionId, lastUpdated }: Version): Answer => ({
  ...ok(resource),
  versionId,
  lastUpdated,
});

/** read, vread, history and search. */
export async function read(exchange: Exchange): Promise<Answer> {
  const [first, id, history, versionId, ...rest] = exchange.segments;
  if (first === 'GuidanceResponse') return answerForRecords(exchange, 'GET');
  const type = knowledgeType(first);
  if (id === undefined) return search(exchange, type);
  if (id === '_history' && history === undefined) return listHistory(exchange, type);
  const shown = (version: Version) =>
    answerWith({ ...version, resource: subsetOfRead(exchange.query)(version.resource) });
  if (history === undefined) {
    const artifact = exchange.engine.knowledge.registry.read(type, id);
    return shown({ ...artifact, resource: await resourceAsShown(exchange.engine, artifact) });
  }
  if (history !== '_history' || rest.length > 0) throw notFound(`There is nothing at ${exchange.segments.join('/')}.`);
  return versionId === undefined
    ? listHistory(exchange, type, id)
    : shown(await readVersion(exchange, type, id, versionId));
}

function search(exchange: Exchange, type: string): Answer {
  const { catalog } = exchange.engine;
  const query = new URLSearchParams([...exchange.query].filter(([, value]) => value !== ''));
  const tests = [...query].flatMap(([key, value]) => {
    const test = criterion(key, value);
    if (test || isResultParameter(key)) return test ?? [];
    // Ignoring a misspelt parameter would return matches that are none.
    if (preferenceOf(exchange.request, 'handling') !== 'lenient') {
      throw unreadable(`"${key}" is not a search parameter. Use ${[...searchParameters.keys()].join(', ')}.`);
    }
    query.delete(key);
    return [];
  });

  const matches = catalog.ofType(type).filter((artifact) => tests.every((test) => test(artifact, catalog)));
  const remaining = inOrder(matches, catalog, { sort: sortOf(query), after: query.get('_cursor') ?? undefined });
  const shown = remaining.slice(0, countOf(query));
  const subset = subsetOf(query);
  const entries = shown.map(({ artifact: { path, resource } }) => ({
    fullUrl: `${exchange.base}/${path}`,
    resource: subset(resource),
    search: { mode: 'match' },
  }));
  const next = remaining.length > shown.length ? shown.at(-1)?.cursor : undefined;
  return ok(page({ ...exchange, query }, 'searchset', matches.length, entries, next));
}

async function readVersion({ engine }: Exchange, type: string, id: string, versionId: string): Promise<Version> {
  const current = engine.catalog.get(`${type}/${id}`);
  if (current?.versionId === versionId) return current;
  const version = /^\d{1,9}$/.test(versionId) ? Number(versionId) : 0;
  const [revision] = (await engine.store.revisions.history({ type, id, version, limit: 1 })).page;
  if (!revision) throw notFound(`${type}/${id} has no version ${versionId}.`);
  if (!revision.resource)
    throw new FhirError('gone', [errorIssue('not-found', `Version ${versionId} is the deletion of ${type}/${id}.`)]);
  return { resource: revision.resource, versionId, lastUpdated: revision.written };
}

async function listHistory(exchange: Exchange, type: string, id?: string): Promise<Answer> {
  const { engine, query, base } = exchange;
  const [cursor, sinceText] = [query.get('_cursor'), query.get('_since')];
  if (cursor !== null && !/^\d{1,15}$/.test(cursor)) throw unreadable('_cursor must come from a next link.');
  const since = sinceText === null ? undefined : (new Date(sinceText.replace(' ', '+')).toJSON() as string | null);
  if (since === null) throw unreadable(`_since must be an instant, not "${sinceText}".`);
  const [count, subset] = [countOf(query), subsetOf(query)];
  const before = cursor === null ? undefined : Number(cursor);
  const found = await engine.store.revisions.history({ type, id, since, before, limit: count + 1 });

  // What is served from a file has one version, the file's, and none in the database.
  const served = id === undefined ? undefined : engine.catalog.get(`${type}/${id}`);
  const fromFile = served && served.origin !== 'stored' && served.lastUpdated >= (since ?? '') ? [served] : [];
  if (id !== undefined && since === undefined && found.total === 0 && !served)
    throw notFound(`There is no ${type}/${id}.`);

  const entryOf = (revision: Pick<Revision, 'id' | 'resource' | 'written'> & { version: number | string }) =>
    compact({
      fullUrl: `${base}/${type}/${revision.id}`,
      resource: revision.resource && subset(revision.resource),
      request: { method: revision.resource ? 'PUT' : 'DELETE', url: `${type}/${revision.id}` },
      response: {
        status: revision.resource ? '200 OK' : '204 No Content',
        etag: `W/"${revision.version}"`,
        lastModified: revision.written,
      },
    });
  const shown = found.page.slice(0, count);
  const head =
    cursor === null && count > 0
      ? fromFile.map((file) => ({ ...file, written: file.lastUpdated, version: file.versionId }))
      : [];
  const next = found.page.length > count ? shown.at(-1)?.sequence.toString() : undefined;
  return ok(page(exchange, 'history', found.total + fromFile.length, [...head, ...shown].map(entryOf), next));
}
