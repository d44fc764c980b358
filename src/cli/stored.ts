import type { Command } from 'commander';
import { userInfo } from 'node:os';
import type { Actor } from '../store/audit.js';
import { requireStore, withStore, type Store } from '../store/store.js';
import { readSettings, storeSettings } from './settings/settings.js';

/** For commands that work on a server's data. */
export function withExistingStore<T>(command: Command, use: (store: Store) => Promise<T>): Promise<T> {
  const location = readSettings(command, storeSettings);
  requireStore(location);
  return withStore(location, use);
}

/** Whoever runs a command, for the audit trail. */
export function commandActor(): Actor {
  try {
    return { agent: `cli:${userInfo().username}` };
  } catch {
    // In a container the user may have a number and no name.
    return { agent: `cli:${process.getuid?.()}` };
  }
}
