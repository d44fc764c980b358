import Sqlite from 'better-sqlite3';

export type Scratch = Sqlite.Database;

/**
 * A database on disk for one run. With no name, SQLite makes its file for the owner alone and unlinks it at once,
 * so no patient data is left behind however the process ends.
 */
export function openScratch(): Scratch {
  const database = new Sqlite('');
  database.pragma('temp_store = file');
  database.pragma('page_size = 16384');
  database.pragma('cache_size = -16000');
  // Nothing is ever rolled back, so the whole run is one transaction.
  database.exec('begin');
  return database;
}
