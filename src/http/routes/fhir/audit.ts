import type { Resource } from '../../../fhir/json.js';
import { notFound, unreadable } from '../../../fhir/outcome.js';
import { commonSearchParameters, narrowByCommon } from '../../../records/query.js';
import type { AuditEvent, AuditFilter } from '../../../store/audit.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { criteriaOf, pageInTime, subsetOfRead } from './paging.js';

export const auditSearchParameters = {
  'agent-name': 'string',
  subtype: 'token',
  entity: 'reference',
  ...commonSearchParameters,
};

const lists = new Map<string, 'agents' | 'actions' | 'entities'>([
  ['agent-name', 'agents'],
  ['subtype', 'actions'],
  ['entity', 'entities'],
]);

const actionCodes = new Map(Object.entries({ create: 'C', read: 'R', update: 'U', delete: 'D' }));

/** Always R4. */
function resourceOf({ id, written, agent, action, entity, request }: AuditEvent): Resource {
  const isResource = /^[A-Z]\w+\/[\w.-]+$/.test(entity);
  const system = /^[a-z]+(-type)?$/.test(action) ? 'http://hl7.org/fhir/restful-interaction' : 'urn:cairn:operation';
  return {
    resourceType: 'AuditEvent',
    id,
    meta: { lastUpdated: written },
    extension: request === null ? undefined : [{ url: 'urn:cairn:extension:request-id', valueString: request }],
    type: { system: 'http://terminology.hl7.org/CodeSystem/audit-event-type', code: 'rest' },
    subtype: [{ system, code: action }],
    action: actionCodes.get(action) ?? 'E',
    recorded: written,
    agent: [{ name: agent, requestor: true }],
    source: { observer: { display: 'Cairn' } },
    entity: [{ what: isResource ? { reference: entity } : { display: entity } }],
  };
}

function readFilter(criteria: [string, string][]): AuditFilter {
  const filter: AuditFilter = {};
  for (const [name, value] of criteria) {
    const list = lists.get(name);
    if (list && !filter[list]) filter[list] = value.split(',');
    else if (list) throw unreadable(`Give "${name}" once, with commas between its values.`);
    else if (!narrowByCommon(filter, name, value))
      throw unreadable(`"${name}" is not a search parameter. Use ${Object.keys(auditSearchParameters).join(', ')}.`);
  }
  return filter;
}

/** Read and search. Looking at the trail is itself noted in it. */
export async function readAudit(exchange: Exchange): Promise<Answer> {
  const { engine, segments, query, actor } = exchange;
  const { audit } = engine.store;
  const [, id] = segments;
  if (id !== undefined) {
    const [event] = (await audit.search({ ids: [id] }, 1)).page;
    if (!event || segments.length > 2) throw notFound(`There is no ${segments.join('/')}.`);
    const resource = subsetOfRead(query)(resourceOf(event));
    await audit.note(actor, [{ action: 'read', entity: `AuditEvent/${id}` }]);
    return ok(resource);
  }
  const filter = readFilter(criteriaOf(query));
  const { bundle } = await pageInTime(exchange, (...place) => audit.search(filter, ...place), resourceOf);
  await audit.note(actor, [{ action: 'search-type', entity: 'AuditEvent' }]);
  return ok(bundle);
}
