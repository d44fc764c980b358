import type { Kysely } from 'kysely';
import { randomUUID } from 'node:crypto';
import { slicesOf, totalOf } from './database.js';
import { beyond, type Cursor, type Direction } from './decisions.js';
import type { Schema } from './schema.js';

export type AuditEvent = Schema['audit_event'];

/** Who does something, and in which HTTP request if in any. */
export interface Actor {
  agent: string;
  request?: string;
}

export type Deed = Pick<AuditEvent, 'action' | 'entity'>;

export interface AuditFilter {
  ids?: string[];
  agents?: string[];
  actions?: string[];
  entities?: string[];
  from?: string;
  to?: string;
}

/** Who changed knowledge or credentials, and who read or erased records. Only ever appended to. */
export class Audit {
  constructor(private readonly db: Kysely<Schema>) {}

  async note({ agent, request }: Actor, deeds: Deed[]): Promise<void> {
    const shared = { written: new Date().toISOString(), agent, request: request ?? null };
    const rows = deeds.map(({ action, entity }) => ({ id: randomUUID(), ...shared, action, entity }));
    for (const slice of slicesOf(rows)) await this.db.insertInto('audit_event').values(slice).execute();
  }

  /** In order of time, starting after a place. `total` counts the matches on all pages. */
  async search(
    filter: AuditFilter,
    limit: number,
    after?: Cursor,
    direction: Direction = 'desc',
  ): Promise<{ total: number; page: AuditEvent[] }> {
    const { ids, agents, actions, entities, from, to } = filter;
    let query = this.db.selectFrom('audit_event');
    if (ids) query = query.where('id', 'in', ids);
    if (agents) query = query.where('agent', 'in', agents);
    if (actions) query = query.where('action', 'in', actions);
    if (entities) query = query.where('entity', 'in', entities);
    if (from !== undefined) query = query.where('written', '>=', from);
    if (to !== undefined) query = query.where('written', '<=', to);
    const total = await totalOf(query);
    if (after)
      query = query.where((eb) =>
        eb(eb.refTuple('written', 'id'), beyond[direction], eb.tuple(after.written, after.id)),
      );
    const page = await query.selectAll().orderBy('written', direction).orderBy('id', direction).limit(limit).execute();
    return { total, page };
  }
}
