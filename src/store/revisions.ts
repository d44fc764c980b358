import type { Kysely, Selectable } from 'kysely';
import type { Resource } from '../fhir/json.js';
import { Audit, type Actor, type Deed } from './audit.js';
import { inLockOrder, slicesOf, totalOf } from './database.js';
import type { Schema } from './schema.js';

export interface Revision {
  /** Orders all revisions of all resources. */
  sequence: number;
  type: string;
  id: string;
  version: number;
  written: string;
  /** Absent for a deletion. */
  resource?: Resource;
  overrides?: string;
  author?: string;
}

/** On what terms a resource is published. This is a storage format: add to it, but never change it. */
export interface Release {
  path: string;
  /** The hash of the resource without its status. */
  substance: string;
  /** The same hash of each draft that it may use, by path. */
  restsOn: Record<string, string>;
  /** For a module: the id of its service, and the path of the version that was live before it. */
  service?: string;
  replaced?: string;
  /** The paths of the modules that were activated in the same write. */
  cameWith?: string[];
  /** Makes this the note of a draft module, which publishes nothing: the paths of all that it was pushed with. */
  sent?: string[];
}

/** What one write stores. */
export interface Write {
  revisions: Revision[];
  releases: Release[];
  deeds: Deed[];
}

export interface HistoryQuery {
  type: string;
  id?: string;
  version?: number;
  since?: string;
  /** Only revisions before this sequence number. */
  before?: number;
  limit: number;
}

function fromRow({ resource, overrides, author, ...row }: Selectable<Schema['revision']>): Revision {
  return {
    ...row,
    resource: resource === null ? undefined : (JSON.parse(resource) as Resource),
    overrides: overrides ?? undefined,
    author: author ?? undefined,
  };
}

async function addReleases(db: Kysely<Schema>, sequence: number, releases: Release[]): Promise<void> {
  for (const slice of slicesOf(inLockOrder(releases, ({ path }) => path))) {
    await db
      .insertInto('release')
      .values(slice.map(({ path, ...terms }) => ({ sequence, path, terms: JSON.stringify(terms) })))
      .onConflict((conflict) =>
        conflict.columns(['sequence', 'path']).doUpdateSet((eb) => ({ terms: eb.ref('excluded.terms') })),
      )
      .execute();
  }
}

/** The history of the knowledge resources. */
export class Revisions {
  constructor(private readonly db: Kysely<Schema>) {}

  /** The newest revision of each resource that changed after `sequence`, oldest first. */
  async latest(sequence = 0): Promise<Revision[]> {
    const newest = this.db
      .selectFrom('revision')
      .select(({ fn }) => fn.max('sequence').as('sequence'))
      .where('sequence', '>', sequence)
      .groupBy(['type', 'id']);
    const rows = await this.db
      .selectFrom('revision')
      .selectAll()
      .where('sequence', 'in', newest)
      .orderBy('sequence')
      .execute();
    return rows.map(fromRow);
  }

  /** Those written from one sequence number to another, oldest first. */
  async releases(from: number, to: number): Promise<Release[]> {
    const rows = await this.db
      .selectFrom('release')
      .select(['path', 'terms'])
      .where((eb) => eb.between('sequence', from, to))
      .orderBy('sequence')
      .execute();
    return rows.map(({ path, terms }) => ({ ...(JSON.parse(terms) as Omit<Release, 'path'>), path }));
  }

  async awaitsUpgrade(): Promise<boolean> {
    return (await totalOf(this.db.selectFrom('pending_upgrade'))) > 0;
  }

  /** Stores the releases that a starting server worked out. The deeds are noted only by the one that ends an upgrade. */
  settle(sequence: number, { releases, deeds }: Omit<Write, 'revisions'>, actor: Actor): Promise<void> {
    return this.db.transaction().execute(async (transaction) => {
      const { numDeletedRows } = await transaction.deleteFrom('pending_upgrade').executeTakeFirstOrThrow();
      await addReleases(transaction, sequence, releases);
      if (numDeletedRows > 0n) await new Audit(transaction).note(actor, deeds);
    });
  }

  /**
   * Stores all or none, with their audit events. The first must follow the last that the caller knows of:
   * if another node has taken that sequence number, nothing is stored and the answer is false.
   */
  append({ revisions, releases, deeds }: Write, actor: Actor): Promise<boolean> {
    return this.db.transaction().execute(async (transaction) => {
      for (const [index, { resource, overrides, ...revision }] of revisions.entries()) {
        const row = { ...revision, resource: resource ? JSON.stringify(resource) : null, overrides: overrides ?? null };
        const { numInsertedOrUpdatedRows } = await transaction
          .insertInto('revision')
          .values(row)
          .$if(index === 0, (insert) => insert.onConflict((conflict) => conflict.doNothing()))
          .executeTakeFirstOrThrow();
        if (numInsertedOrUpdatedRows === 0n) return false;
      }
      await addReleases(transaction, revisions.at(-1)?.sequence ?? 0, releases);
      await new Audit(transaction).note(actor, deeds);
      return true;
    });
  }

  /** Newest first. `total` counts the matches on all pages. */
  async history({
    type,
    id,
    version,
    since,
    before,
    limit,
  }: HistoryQuery): Promise<{ total: number; page: Revision[] }> {
    let query = this.db.selectFrom('revision').where('type', '=', type);
    if (id !== undefined) query = query.where('id', '=', id);
    if (version !== undefined) query = query.where('version', '=', version);
    if (since !== undefined) query = query.where('written', '>=', since);
    const total = await totalOf(query);
    if (before !== undefined) query = query.where('sequence', '<', Math.min(before, 2 ** 31 - 1));
    const rows = await query.selectAll().orderBy('sequence', 'desc').limit(limit).execute();
    return { total, page: rows.map(fromRow) };
  }
}
