import { Command, InvalidArgumentError } from 'commander';
import { newApiKey } from '../../http/access/api-keys.js';
import { isRole, roles } from '../../http/access/roles.js';
import { withStore } from '../../store/store.js';
import { printJson } from '../print/terminal.js';
import { addSettings, readSettings, storeSettings } from '../settings/settings.js';
import { commandActor, withExistingStore } from '../stored.js';

function addRoles(text: string, earlier: string[] = []): string[] {
  const named = text.split(',');
  if (!named.every(isRole)) throw new InvalidArgumentError(`The roles are ${roles.join(', ')}.`);
  return [...new Set([...earlier, ...named])];
}

const create = addSettings(new Command('create'), storeSettings)
  .description('make a key and print it, once; from then on the server asks every caller for a credential')
  .argument('<name>', 'whose it is, as the audit trail will say')
  .requiredOption('--role <role>', `${roles.join(', ')}; repeatable`, addRoles)
  .action(async (name: string, { role }: { role: string[] }, command: Command) => {
    if (!/^\w[\w.@-]{0,63}$/.test(name)) throw new Error('A name has up to 64 letters, digits and signs among _ . @ -');
    const location = readSettings(command, storeSettings);
    const { secret, hash } = newApiKey();
    await withStore(location, async ({ credentials, audit }) => {
      const key = { name, hash, roles: role.join(' '), written: new Date().toISOString(), revoked: null };
      if (!(await credentials.addKey(key)))
        throw new Error(`There is or was a key called ${name}. A name is never used twice: choose another.`);
      await audit.note(commandActor(), [{ action: 'create', entity: `key:${name}` }]);
    });
    const place = location.databaseUrl === undefined ? location.data : 'PostgreSQL';
    console.error(`Made ${name} (${role.join(', ')}) in ${place}. Only its hash is stored, so keep it now:`);
    console.log(secret);
  });

const list = addSettings(new Command('list'), storeSettings)
  .description('list the keys, without their secrets')
  .option('--json', 'print the list as JSON')
  .action(async ({ json }: { json?: boolean }, command: Command) => {
    const keys = await withExistingStore(command, ({ credentials }) => credentials.keys());
    const rows = keys.map(({ name, roles, written, revoked }) => ({
      name,
      roles: roles.split(' '),
      made: written,
      revoked,
    }));
    if (json) return printJson(rows);
    const width = Math.max(...rows.map(({ name }) => name.length));
    const lines = rows.map(({ name, roles, made, revoked }) =>
      [name.padEnd(width), made.slice(0, 10), revoked ? `revoked ${revoked.slice(0, 10)}` : roles.join(', ')].join(
        '  ',
      ),
    );
    console.log(lines.join('\n') || 'There are no keys.');
  });

const revoke = addSettings(new Command('revoke'), storeSettings)
  .description('revoke a key; running servers refuse it within a second')
  .argument('<name>')
  .action(async (name: string, _, command: Command) => {
    await withExistingStore(command, async ({ credentials, audit }) => {
      if (!(await credentials.revokeKey(name))) throw new Error(`No key called ${name} is in force.`);
      await audit.note(commandActor(), [{ action: 'delete', entity: `key:${name}` }]);
    });
    console.log(`${name} is revoked.`);
  });

const key = new Command('key')
  .description('make, list and revoke API keys')
  .addHelpText('after', '\nExample:\n  cairn key create ehr --role caller --data ./cairn-data');
for (const command of [create, list, revoke]) key.addCommand(command.exitOverride());

export default key;
