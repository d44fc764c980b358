import { operationOutcome, unreadable } from '../../../fhir/outcome.js';
import { readFilter } from '../../../records/query.js';
import { readRecord } from '../../../records/read-record.js';
import { storedResponse } from '../../../records/stored-response.js';
import type { Cursor, Direction } from '../../../store/decisions.js';
import { demand } from '../../access/roles.js';
import { notAllowed } from '../../errors.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { criteriaOf, pageInTime, subsetOfRead } from './paging.js';

/** Notes what was done with a record, before the answer is sent: what cannot be audited is not shown. */
export const audited = ({ engine, actor }: Exchange, action: string, entities: string[]) =>
  engine.store.audit.note(
    actor,
    entities.map((entity) => ({ action, entity })),
  );

/**
 * Everything at GuidanceResponse but its operations: read, search, and erasure.
 * The roles are checked here too, since the entries of a Bundle also lead here.
 */
export async function answerForRecords(exchange: Exchange, method: string): Promise<Answer> {
  const [, id, ...rest] = exchange.segments;
  if (rest.length > 0 || !['GET', 'HEAD', 'DELETE'].includes(method))
    throw notAllowed(method, 'the record of a decision', 'GET or DELETE');
  if (method === 'DELETE') return erase(exchange, id);
  return id === undefined ? search(exchange) : read(exchange, id);
}

async function read(exchange: Exchange, id: string): Promise<Answer> {
  const { engine, principal, query, as } = exchange;
  const found = await engine.store.decisions.read(id);
  // Whoever asked with `respond-async` has no other way to the answer.
  if (found?.requester !== principal.name) demand(principal, ['auditor']);
  const decision = found ?? (await readRecord(engine.store, id));
  const body = subsetOfRead(query)(storedResponse(decision, as.dialect));
  if (decision.status === 'in-progress' && decision.requester === principal.name) return { status: 202, body };
  await audited(exchange, 'read', [`GuidanceResponse/${id}`]);
  return { status: decision.status === 'in-progress' ? 202 : 200, body };
}

async function search(exchange: Exchange): Promise<Answer> {
  demand(exchange.principal, ['auditor']);
  const { decisions } = exchange.engine.store;
  const filter = readFilter(criteriaOf(exchange.query));
  const find = async (limit: number, after: Cursor | undefined, direction: Direction) => ({
    page: await decisions.page(filter, limit, after, direction),
    total: await decisions.count(filter),
  });
  const { bundle, shown } = await pageInTime(exchange, find, (row) => storedResponse(row, exchange.as.dialect));
  const entities = shown.map(({ id }) => `GuidanceResponse/${id}`);
  await audited(exchange, 'search-type', entities.length > 0 ? entities : ['GuidanceResponse']);
  return ok(bundle);
}

/** Takes both roles, so that one who may only read the records cannot destroy them. */
async function erase(exchange: Exchange, id: string | undefined): Promise<Answer> {
  const { engine, principal, query } = exchange;
  demand(principal, ['auditor']);
  demand(principal, ['author']);
  const criteria = criteriaOf(query);
  const filter = id === undefined ? readFilter(criteria) : { ids: [(await readRecord(engine.store, id)).id] };
  if (id === undefined && !('patients' in filter)) throw unreadable('Say whose records to erase, with patient=.');
  const which = id === undefined ? `?${criteria.map((pair) => pair.join('=')).join('&')}` : `/${id}`;
  await audited(exchange, 'delete', [`GuidanceResponse${which}`]);
  const erased = await engine.store.decisions.erase(filter);
  await engine.store.scrub();
  return ok(
    operationOutcome([{ severity: 'information', code: 'informational', message: `Records erased: ${erased}.` }]),
  );
}
