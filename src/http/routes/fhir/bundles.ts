import { STATUS_CODES } from 'node:http';
import { rewriteReferences } from '../../../fhir/contained.js';
import { readResource } from '../../../fhir/format.js';
import { asObject, asText, compact, isResource, type Json, type JsonObject } from '../../../fhir/json.js';
import { FhirError, operationOutcome, unreadable } from '../../../fhir/outcome.js';
import type { Change } from '../../../knowledge/registry.js';
import { statusOf } from '../../errors.js';
import { payloadOf } from '../../media.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { read } from './reads.js';
import { changeOf, store } from './writes.js';

type Entry = { change: Change; fullUrl?: string } | { reading: Exchange };

/** transaction and batch. */
export async function processBundle(exchange: Exchange): Promise<Answer> {
  const payload = payloadOf(exchange);
  const bundle = payload && readResource(payload);
  const { type, entry = [] }: JsonObject = bundle ?? {};
  if (bundle?.resourceType !== 'Bundle' || (type !== 'transaction' && type !== 'batch')) {
    throw unreadable('Expected a Bundle of type transaction or batch.', 'Bundle.type');
  }
  if (!Array.isArray(entry)) throw unreadable('Expected a list.', 'Bundle.entry');
  const answers = await (type === 'batch' ? batch(exchange, entry) : transaction(exchange, entry));
  return ok(
    compact({
      resourceType: 'Bundle',
      type: `${type}-response`,
      entry: answers.map((answer) => entryOf(exchange, answer)),
    }),
  );
}

async function transaction(exchange: Exchange, json: Json[]): Promise<Answer[]> {
  const entries = json.map((entry, index) => readEntry(exchange, entry, index));
  const writes = entries.filter((entry) => 'change' in entry);
  // Entries refer to each other by placeholders, which now get their ids. A canonical URL stays as it is.
  const placeholders = new Map(
    writes
      .filter(({ fullUrl }) => fullUrl?.startsWith('urn:uuid:'))
      .map(({ fullUrl, change }) => [fullUrl, `${change.type}/${change.id}`]),
  );
  const changes = writes.map(({ change }) => ({
    ...change,
    resource: rewriteReferences(change.resource, (old) => placeholders.get(old)),
  }));
  const applied = await store(exchange, changes);
  // The writes are committed by now, so a read that fails says so in its own entry.
  const answers = entries.map(async (entry) =>
    'change' in entry ? (applied[writes.indexOf(entry)] ?? []) : orOutcome(async () => [await read(entry.reading)]),
  );
  return (await Promise.all(answers)).flat();
}

async function batch(exchange: Exchange, json: Json[]): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const [index, held] of json.entries()) {
    const answer = await orOutcome(async () => {
      const entry = readEntry(exchange, held, index);
      return 'change' in entry ? store(exchange, [entry.change]) : [await read(entry.reading)];
    });
    answers.push(...answer);
  }
  return answers;
}

async function orOutcome(attempt: () => Promise<Answer[]>): Promise<Answer[]> {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof FhirError) return [{ status: statusOf[error.refusal], warnings: error.issues }];
    throw error;
  }
}

function readEntry(exchange: Exchange, json: Json, index: number): Entry {
  const { request, resource, fullUrl } = asObject(json) ?? {};
  const { method, url, ifMatch, ifNoneExist } = asObject(request) ?? {};
  const at = `Bundle.entry[${index}]`;
  if (typeof method !== 'string' || typeof url !== 'string')
    throw unreadable('An entry needs a method and a url.', `${at}.request`);
  const [path = '', search] = url.replace(exchange.base, '').split('?');
  const segments = path.split('/').filter(Boolean);
  if (method === 'GET') return { reading: { ...exchange, segments, query: new URLSearchParams(search) } };
  try {
    const conditional = ifNoneExist !== undefined || Boolean(search);
    const held = isResource(resource) ? resource : undefined;
    return {
      change: changeOf({ method, segments, resource: held, ifMatch: asText(ifMatch), conditional }),
      fullUrl: asText(fullUrl),
    };
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    throw new FhirError(
      'unreadable',
      error.issues.map((issue) => ({ ...issue, element: at })),
    );
  }
}

function entryOf(
  { base }: Exchange,
  { status, body, location, versionId, lastUpdated, warnings = [] }: Answer,
): JsonObject {
  return compact({
    fullUrl: location && `${base}/${location.replace(/\/_history\/.*/, '')}`,
    resource: body,
    response: compact({
      status: `${status} ${STATUS_CODES[status]}`,
      location,
      etag: versionId && `W/"${versionId}"`,
      lastModified: lastUpdated,
      outcome: warnings.length > 0 ? operationOutcome(warnings) : undefined,
    }),
  });
}
