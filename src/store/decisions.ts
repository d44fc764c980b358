import type { Kysely, SelectQueryBuilder } from 'kysely';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { rowsPerStatement, slicesOf, totalOf } from './database.js';
import type { Schema } from './schema.js';

/** The record of one evaluation. */
export type Decision = Schema['decision'] & { cards?: Omit<Schema['card'], 'decision'>[] };

/** Each list allows any of its values. Times are ISO 8601 in UTC, and both are included. */
export interface DecisionFilter {
  ids?: string[];
  modules?: string[];
  patients?: string[];
  statuses?: string[];
  from?: string;
  to?: string;
}

export interface Cursor {
  written: string;
  id: string;
}

export type Direction = 'asc' | 'desc';

export const beyond = { asc: '>', desc: '<' } as const;

export function filtered<O>(
  query: SelectQueryBuilder<Schema, 'decision', O>,
  { ids, modules, patients, statuses, from, to }: DecisionFilter,
) {
  if (ids) query = query.where('decision.id', 'in', ids);
  if (modules) query = query.where('decision.module', 'in', modules);
  if (patients) query = query.where('decision.patient', 'in', patients);
  if (statuses) query = query.where('decision.status', 'in', statuses);
  if (from !== undefined) query = query.where('decision.written', '>=', from);
  if (to !== undefined) query = query.where('decision.written', '<=', to);
  return query;
}

export class Decisions {
  #batch: { decisions: Decision[]; committed: Promise<void> } | undefined;
  #lastCommit: Promise<unknown> = Promise.resolve();

  constructor(private readonly db: Kysely<Schema>) {}

  /**
   * Resolves once they are on disk. Decisions that arrive during one commit, or within `lingerMs` of the first,
   * share the next, and so one disk sync.
   */
  write(decisions: Decision[], lingerMs = 0): Promise<void> {
    if (!this.#batch) {
      const committed = this.#lastCommit
        .then(() => (lingerMs > 0 ? setTimeout(lingerMs) : setImmediate()))
        .then(() => this.#commit());
      this.#lastCommit = committed.catch(() => undefined);
      this.#batch = { decisions: [], committed };
    }
    this.#batch.decisions.push(...decisions);
    return this.#batch.committed;
  }

  read(id: string): Promise<Decision | undefined> {
    return this.db.selectFrom('decision').selectAll().where('id', '=', id).executeTakeFirst();
  }

  count(filter: DecisionFilter): Promise<number> {
    return totalOf(filtered(this.db.selectFrom('decision'), filter));
  }

  /** In order of time, starting after a place. */
  page(filter: DecisionFilter, limit: number, after?: Cursor, direction: Direction = 'desc'): Promise<Decision[]> {
    let query = filtered(this.db.selectFrom('decision').selectAll(), filter);
    if (after)
      query = query.where((eb) =>
        eb(eb.refTuple('written', 'id'), beyond[direction], eb.tuple(after.written, after.id)),
      );
    return query.orderBy('written', direction).orderBy('id', direction).limit(limit).execute();
  }

  /** With their cards and feedback, a slice at a time so that other calls are served in between. Returns how many. */
  async erase(filter: DecisionFilter): Promise<number> {
    for (let erased = 0; ; await setImmediate()) {
      const slice = filtered(this.db.selectFrom('decision').select('id'), filter).limit(rowsPerStatement);
      const { numDeletedRows } = await this.db
        .deleteFrom('decision')
        .where('id', 'in', slice)
        .executeTakeFirstOrThrow();
      erased += Number(numDeletedRows);
      if (numDeletedRows < rowsPerStatement) return erased;
    }
  }

  async #commit(): Promise<void> {
    const batch = this.#batch?.decisions ?? [];
    this.#batch = undefined;
    const decisions = batch.map(({ cards: _, ...row }) => row);
    const cards = batch.flatMap(({ id, cards = [] }) => cards.map((card) => ({ ...card, decision: id })));
    const insert = async (db: Kysely<Schema>) => {
      for (const rows of slicesOf(decisions)) await db.insertInto('decision').values(rows).execute();
      for (const rows of slicesOf(cards)) await db.insertInto('card').values(rows).execute();
    };
    const isOneStatement = cards.length === 0 && decisions.length <= rowsPerStatement;
    await (isOneStatement ? insert(this.db) : this.db.transaction().execute(insert));
  }
}
