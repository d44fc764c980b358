import { sql } from 'kysely';
import { existsSync } from 'node:fs';
import { messageOf } from '../fhir/outcome.js';
import { Audit } from './audit.js';
import { Cards } from './cards.js';
import { Compilations } from './compilations.js';
import { copyAll } from './copy.js';
import { Credentials } from './credentials.js';
import type { Database } from './database.js';
import { Decisions } from './decisions.js';
import { migrate } from './migrations.js';
import { PendingCalls } from './pending-calls.js';
import { QuestionLinks } from './question-links.js';
import { Revisions } from './revisions.js';
import { Shadows } from './shadows.js';
import { SigningKeys } from './signing-keys.js';
import { Snapshots } from './snapshots.js';
import { databaseFile, openSqlite } from './sqlite.js';

/** PostgreSQL if there is a URL, else SQLite in the folder, else SQLite in memory. */
export interface StoreLocation {
  data?: string;
  databaseUrl?: string;
  /** How long to wait for PostgreSQL. */
  databaseTimeoutMs?: number;
}

export interface Store extends Omit<Database, 'db'> {
  revisions: Revisions;
  compilations: Compilations;
  decisions: Decisions;
  pendingCalls: PendingCalls;
  snapshots: Snapshots;
  cards: Cards;
  shadows: Shadows;
  signingKeys: SigningKeys;
  questionLinks: QuestionLinks;
  credentials: Credentials;
  audit: Audit;
  /** Rejects if the database does not answer. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

async function connect({ data, databaseUrl, databaseTimeoutMs }: StoreLocation): Promise<Database> {
  if (databaseUrl === undefined) return openSqlite(data);
  const { openPostgres } = await import('./postgres.js');
  return openPostgres(databaseUrl, databaseTimeoutMs);
}

/** Without its password. */
function describe({ data, databaseUrl }: StoreLocation): string {
  if (databaseUrl === undefined) return data ?? 'memory';
  const url = URL.parse(databaseUrl);
  return url ? `PostgreSQL at ${url.host}${url.pathname}` : 'PostgreSQL';
}

/** Brought up to date. A migration, or waiting for another node's, is not held to the time limit. */
async function openDatabase(location: StoreLocation): Promise<Database> {
  let database: Database | undefined;
  try {
    database = await connect({ ...location, databaseTimeoutMs: undefined });
    await migrate(database.db);
    if (location.databaseUrl === undefined || location.databaseTimeoutMs === undefined) return database;
    await database.db.destroy();
    return await connect(location);
  } catch (error) {
    await database?.db.destroy();
    throw new Error(`Cannot open the data in ${describe(location)}: ${messageOf(error)}`, { cause: error });
  }
}

export async function openStore(location: StoreLocation = {}): Promise<Store> {
  const { db, ...particular } = await openDatabase(location);
  return {
    ...particular,
    revisions: new Revisions(db),
    compilations: new Compilations(db),
    decisions: new Decisions(db),
    pendingCalls: new PendingCalls(db),
    snapshots: new Snapshots(db),
    cards: new Cards(db),
    shadows: new Shadows(db),
    signingKeys: new SigningKeys(db),
    questionLinks: new QuestionLinks(db),
    credentials: new Credentials(db),
    audit: new Audit(db),
    ping: async () => void (await sql`select 1`.execute(db)),
    close: () => db.destroy(),
  };
}

/** A mistyped folder must not become a new database. */
export function requireStore({ data = '', databaseUrl }: StoreLocation): void {
  if (databaseUrl === undefined && !existsSync(databaseFile(data)))
    throw new Error(`There is no database in ${data}. Name its folder with --data.`);
}

export async function withStore<T>(location: StoreLocation, use: (store: Store) => Promise<T>): Promise<T> {
  const store = await openStore(location);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

/** The folder keeps its data. Returns how many rows each table has. */
export async function moveToPostgres(data: string, databaseUrl: string): Promise<Record<string, number>> {
  requireStore({ data });
  const source = await openDatabase({ data });
  try {
    const target = await openDatabase({ databaseUrl });
    return await copyAll(source.db, target.db).finally(() => target.db.destroy());
  } finally {
    await source.db.destroy();
  }
}
