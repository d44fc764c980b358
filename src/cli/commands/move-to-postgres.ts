import { Command } from 'commander';
import { moveToPostgres } from '../../store/store.js';
import { counted } from '../print/terminal.js';
import { addSettings, readSettings, storeSettings } from '../settings/settings.js';

export default addSettings(new Command('move-to-postgres'), storeSettings)
  .description('copy all that a data folder holds into an empty PostgreSQL database, or nothing')
  .addHelpText(
    'after',
    `
Stop the server first: what it stores after the copy stays behind. The folder keeps its data.

Example:
  cairn move-to-postgres --data ./cairn-data --database-url postgres://cairn@db.example.org/cairn`,
  )
  .action(async (_, command: Command) => {
    const { data, databaseUrl } = readSettings(command, storeSettings);
    if (databaseUrl === undefined) throw new Error('Name the PostgreSQL database with --database-url.');
    const { decision = 0, revision = 0, api_key = 0 } = await moveToPostgres(data, databaseUrl);
    const moved = [counted(decision, 'decision'), counted(revision, 'uploaded version'), counted(api_key, 'API key')];
    console.log(`Copied ${moved.join(', ')} and all else in ${data}. Start the server with --database-url.`);
  });
