import { Command } from 'commander';
import { backUp } from '../../store/sqlite.js';
import { requireStore } from '../../store/store.js';
import { addSettings, readSettings, storeSettings } from '../settings/settings.js';

export default addSettings(new Command('backup'), storeSettings)
  .description('copy the SQLite database to a new folder; the server may be running')
  .argument('<folder>', 'where to put the copy')
  .addHelpText(
    'after',
    `
The copy is a data folder. To restore it, start the server on it with --data.

Example:
  cairn backup ./backups/monday --data ./cairn-data`,
  )
  .action((folder: string, _, command: Command) => {
    const { data, databaseUrl } = readSettings(command, storeSettings);
    if (databaseUrl !== undefined) throw new Error('Back PostgreSQL up with pg_dump, as docs/storage.md shows.');
    requireStore({ data });
    // The store is not opened, which would migrate it: a backup is often made just before an upgrade.
    backUp(data, folder);
    console.log(`Backed up ${data} to ${folder}.`);
  });
