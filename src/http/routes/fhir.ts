import type { Response } from 'express';
import { FhirError, operationOutcome, type Issue } from '../../fhir/outcome.js';
import { roles, type Access } from '../access/roles.js';
import { refusing, type Route, type Visit } from '../endpoint.js';
import { notAllowed } from '../errors.js';
import { acceptedTypes, bodyOf, negotiate, preferenceOf, queryOf, send } from '../media.js';
import { readAudit } from './fhir/audit.js';
import { processBundle } from './fhir/bundles.js';
import { capabilities } from './fhir/capabilities.js';
import { ok, type Answer, type Exchange } from './fhir/exchange.js';
import { isServedDefinition, operationDefinition } from './fhir/operation-definitions.js';
import { operationAt } from './fhir/operations.js';
import { subsetOfRead } from './fhir/paging.js';
import { read } from './fhir/reads.js';
import { answerForRecords } from './fhir/records.js';
import { write } from './fhir/writes.js';

interface Interaction {
  id: string;
  access: Access;
  answer(exchange: Exchange): Promise<Answer> | Answer;
}

/** Everything under /fhir. */
export const fhirRoute: Route = {
  path: '/fhir{/*segments}',
  endpointFor({ method, params }) {
    const segments = [params.segments ?? []].flat().filter(Boolean);
    const interaction = interactionAt(method, segments);
    if (interaction instanceof FhirError) return refusing(interaction);
    return {
      name: interaction.id,
      access: interaction.access,
      async handle(visit, response) {
        if (interaction.id === 'read' && sendCql(visit, segments, response)) return;
        const { request, origin } = visit;
        const exchange = {
          ...visit,
          base: `${origin}/fhir`,
          segments,
          query: queryOf(request),
          as: negotiate(request),
        };
        respond(exchange, response, await interaction.answer(exchange));
      },
    };
  },
};

function interactionAt(method: string, segments: string[]): Interaction | FhirError {
  const [first, second] = segments;
  const isRead = ['GET', 'HEAD'].includes(method);
  if (segments.at(-1)?.startsWith('$')) return operationAt(method, segments);
  if (first === undefined) {
    if (method === 'POST') return { id: 'transaction', access: ['author'], answer: processBundle };
    return notAllowed(method, '/fhir', 'POST with a Bundle, or GET /fhir/metadata');
  }
  if (method === 'POST' && second === '_search') return postedSearch(first);
  if (first === 'GuidanceResponse') {
    const access: Access = isRead && second !== undefined ? ['auditor', 'caller'] : ['auditor'];
    return { id: 'records', access, answer: (exchange) => answerForRecords(exchange, method) };
  }
  if (first === 'AuditEvent')
    return isRead
      ? { id: 'audit', access: ['auditor'], answer: readAudit }
      : notAllowed(method, 'the audit trail', 'GET');
  if (!isRead) return { id: 'write', access: ['author'], answer: write };
  if (first === 'metadata')
    return { id: 'metadata', access: 'anyone', answer: (exchange) => ok(capabilities(exchange)) };
  if (isServedDefinition(segments))
    return {
      id: 'metadata',
      access: 'anyone',
      answer: (exchange) => ok(subsetOfRead(exchange.query)(operationDefinition(exchange))),
    };
  return { id: 'read', access: roles, answer: read };
}

/** The same as by GET, with more of the query in the body. */
function postedSearch(type: string): Interaction | FhirError {
  const search = interactionAt('GET', [type]);
  if (search instanceof FhirError) return search;
  return {
    ...search,
    answer(exchange) {
      const posted = new URLSearchParams(bodyOf(exchange.request)?.toString());
      return search.answer({
        ...exchange,
        segments: [type],
        query: new URLSearchParams([...exchange.query, ...posted]),
      });
    },
  };
}

/** A library reads back as bare CQL, as it can be uploaded. */
function sendCql({ engine, request }: Visit, [type, id, ...rest]: string[], response: Response): boolean {
  if (request.method !== 'GET' || type !== 'Library' || id === undefined || rest.length > 0) return false;
  const cql = acceptedTypes(request)[0]?.type === 'text/cql' ? engine.find(type, id).content.cql : undefined;
  if (cql) response.type('text/cql; charset=utf-8').send(cql.text);
  return cql !== undefined;
}

const stored: Issue = { severity: 'information', code: 'informational', message: 'Stored.' };

function respond({ request, base, as }: Exchange, response: Response, answer: Answer): void {
  const { status, body, location, versionId, lastUpdated, warnings } = answer;
  if (status === 202) response.set('Retry-After', '1');
  if (versionId !== undefined) response.set('ETag', `W/"${versionId}"`);
  if (lastUpdated !== undefined) response.set('Last-Modified', new Date(lastUpdated).toUTCString());
  if (location !== undefined) response.set(warnings ? 'Location' : 'Content-Location', `${base}/${location}`);

  const wanted = warnings && preferenceOf(request, 'return');
  if (body === undefined || wanted === 'minimal') response.status(status).end();
  else
    send(response, as, status, wanted === 'OperationOutcome' ? operationOutcome([...(warnings ?? []), stored]) : body);
}
