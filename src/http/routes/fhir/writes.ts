import { randomUUID } from 'node:crypto';
import { readResource } from '../../../fhir/format.js';
import type { Resource } from '../../../fhir/json.js';
import { unreadable } from '../../../fhir/outcome.js';
import { decodeText } from '../../../fhir/text.js';
import { kindOf, libraryOfCql } from '../../../knowledge/library-content.js';
import type { Change } from '../../../knowledge/registry.js';
import { resourceAsShown } from '../../../operations/release/check-call.js';
import { publish } from '../../../operations/release/publish-call.js';
import { withoutFindings } from '../../../operations/release/tags.js';
import { valueSetOfCsv } from '../../../terminology/value-set-csv.js';
import { notAllowed } from '../../errors.js';
import { bodyOf, contentTypeOf, payloadOf, preferenceOf } from '../../media.js';
import type { Answer, Exchange } from './exchange.js';
import { answerWith, knowledgeType } from './reads.js';

export interface Write {
  method: string;
  segments: string[];
  resource?: Resource;
  ifMatch?: string;
  /** Whether the request asks for a conditional create, update or delete. */
  conditional: boolean;
}

/** What a CSV file cannot say of itself comes in the query. */
const csvParameters = ['url', 'version', 'title', 'system'];

const isCsv = ({ request, segments }: Exchange) =>
  segments[0] === 'ValueSet' && /^text\/(csv|tab-separated-values)$/.test(contentTypeOf(request).type);

/** create, update and delete. */
export async function write(exchange: Exchange): Promise<Answer> {
  const { request, segments, query } = exchange;
  const { method } = request;
  if (segments[0] !== 'GuidanceResponse') knowledgeType(segments[0]);
  const resource = method === 'DELETE' ? undefined : resourceOf(exchange);

  const harmless = ['_format', '_pretty', ...(resource && isCsv(exchange) ? csvParameters : [])];
  const conditional =
    request.get('if-none-exist') !== undefined || [...query.keys()].some((key) => !harmless.includes(key));
  const change = changeOf({ method, segments, resource, ifMatch: request.get('if-match'), conditional });
  const [answer = deleted] = await store(exchange, [change]);
  return answer;
}

const deleted: Answer = { status: 204 };

/** All of the changes or none, with an answer for each. */
export async function store({ engine, request, actor }: Exchange, changes: Change[]): Promise<Answer[]> {
  const preferred = preferenceOf(request, 'handling');
  const handling = preferred === 'strict' || preferred === 'lenient' ? preferred : 'usual';
  const takesOwn = preferenceOf(request, 'drafts') === 'own';
  const answers: Answer[] = [];
  for (const { effect, artifact, warnings } of await publish(engine, changes, actor, { handling, takesOwn })) {
    const shown = artifact && answerWith({ ...artifact, resource: await resourceAsShown(engine, artifact) });
    const location = `${artifact?.path}/_history/${artifact?.versionId}`;
    answers.push(shown ? { ...shown, status: effect === 'created' ? 201 : 200, location, warnings } : deleted);
  }
  return answers;
}

/** A Library may come as bare CQL, and a ValueSet as CSV. */
function resourceOf(exchange: Exchange): Resource | undefined {
  const { engine, request, segments, query } = exchange;
  const [type, id] = segments;
  const body = bodyOf(request);
  if (!body) return undefined;
  const media = contentTypeOf(request);
  const text = () => decodeText(body, media.parameters.get('charset'));
  if (type === 'Library' && kindOf({ contentType: media.type }) === 'cql') return libraryOfCql(id ?? '', text());
  if (isCsv(exchange)) {
    // New codes for a value set leave it the URL by which logic knows it.
    const url = engine.catalog.get(`ValueSet/${id}`)?.metadata.url;
    return valueSetOfCsv(text(), { url, ...Object.fromEntries(query), id });
  }
  const payload = payloadOf(exchange);
  return payload && readResource(payload);
}

export function changeOf({ method, segments, resource, ifMatch, conditional }: Write): Change {
  if (segments[0] === 'GuidanceResponse') throw notAllowed(method, 'the record of a decision', 'GET');
  const type = knowledgeType(segments[0]);
  if (conditional)
    throw unreadable('Conditional create, update and delete are not supported. Address the resource by its id.');
  const allowed = [[], ['POST'], ['PUT', 'DELETE']][segments.length] ?? [];
  if (!allowed.includes(method)) throw notAllowed(method, segments.join('/'), ['GET', ...allowed].join(' or '));

  const id = segments[1] ?? randomUUID();
  const version = ifMatch?.replace(/^(W\/)?"(.*)"$/, '$2');
  if (method === 'DELETE') return { type, id, ifMatch: version };
  if (!resource) throw unreadable(`The body is empty. Send the ${type}.`);
  if (resource.resourceType !== type)
    throw unreadable(`Expected a ${type}, not a ${resource.resourceType}.`, 'resourceType');
  if (method === 'PUT' && resource.id !== undefined && resource.id !== id) {
    throw unreadable(`The resource's id is ${JSON.stringify(resource.id)}, but the URL says "${id}".`, `${type}.id`);
  }
  return { type, id, resource: withoutFindings({ ...resource, id }), ifMatch: version };
}
