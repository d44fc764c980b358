import { sql, type Kysely } from 'kysely';
import { totalOf } from './database.js';
import type { Schema } from './schema.js';

/** Every table, each after those that it refers to. The type makes sure that none is left out. */
const tables = Object.keys({
  revision: true,
  release: true,
  pending_upgrade: true,
  compilation: true,
  snapshot: true,
  snapshot_resource: true,
  decision: true,
  pending_call: true,
  shadow: true,
  shadow_run: true,
  card: true,
  feedback: true,
  signing_key: true,
  question_link: true,
  api_key: true,
  used_token: true,
  audit_event: true,
} satisfies Record<keyof Schema, true>) as (keyof Schema)[];

/** Few, since one row can hold a whole request. */
const rowsPerPage = 100;

async function copyTable(from: Kysely<Schema>, to: Kysely<Schema>, table: keyof Schema): Promise<number> {
  for (let last = 0; ;) {
    const { rows } = await sql<{ place: number }>`
      select rowid as place, * from ${sql.table(table)} where rowid > ${last} order by rowid limit ${rowsPerPage}
    `.execute(from);
    const final = rows.at(-1);
    if (!final) break;
    last = final.place;
    await to
      .insertInto(table)
      .values(rows.map(({ place: _, ...row }) => row))
      .execute();
  }
  const [read, written] = [await totalOf(from.selectFrom(table)), await totalOf(to.selectFrom(table))];
  if (read !== written) throw new Error(`${table} has ${read} rows, but ${written} arrived. Nothing was moved.`);
  return written;
}

/** Copies all of a SQLite database into an empty one, or nothing. Returns how many rows each table has. */
export function copyAll(sqlite: Kysely<Schema>, target: Kysely<Schema>): Promise<Record<string, number>> {
  // The source's transaction keeps writers out, so the copy is of one moment.
  return sqlite.transaction().execute((from) =>
    target.transaction().execute(async (to) => {
      const counts: Record<string, number> = {};
      for (const table of tables) {
        if ((await totalOf(to.selectFrom(table))) > 0)
          throw new Error(`The target is in use: its table ${table} has rows. Move into a new, empty database.`);
        counts[table] = await copyTable(from, to, table);
      }
      return counts;
    }),
  );
}
