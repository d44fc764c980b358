import { Migrator, type Kysely, type Migration } from 'kysely';
import { messageOf } from '../fhir/outcome.js';
import * as firstFormat from './migrations/001-first-format.js';
import * as releases from './migrations/002-releases.js';
import type { Schema } from './schema.js';

/** Run in the order of their names. A released migration is never edited: add another. */
const migrations: Record<string, Migration> = {
  '001-first-format': firstFormat,
  '002-releases': releases,
};

export async function migrate(db: Kysely<Schema>): Promise<void> {
  const provider = { getMigrations: () => Promise.resolve(migrations) };
  const { error } = await new Migrator({ db, provider }).migrateToLatest();
  if (error === undefined) return;
  const newer = /previously executed migration (\S+) is missing/.exec(messageOf(error));
  const cause = newer
    ? `It was written by a newer release of Cairn (format ${newer[1]}). Upgrade Cairn.`
    : messageOf(error);
  throw new Error(cause, { cause: error });
}
