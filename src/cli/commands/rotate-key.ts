import { Command } from 'commander';
import { KeyRing } from '../../operations/gao/keys.js';
import { addSettings, storeSettings } from '../settings/settings.js';
import { commandActor, withExistingStore } from '../stored.js';

export default addSettings(new Command('rotate-key'), storeSettings)
  .description('sign with a new key from now on; a running server picks it up at once')
  .option('--revoke', 'also stop publishing the earlier keys, so that what they signed no longer verifies')
  .addHelpText('after', '\nA server started with --signing-key keeps using that file: replace it and restart.')
  .action(async ({ revoke }: { revoke?: boolean }, command: Command) => {
    const kid = await withExistingStore(command, async ({ signingKeys, audit }) => {
      const { kid } = await new KeyRing(signingKeys).rotate(revoke);
      await audit.note(commandActor(), [{ action: 'create', entity: `signing-key:${kid}` }]);
      return kid;
    });
    console.log(`The signing key is now ${kid}. Earlier keys ${revoke ? 'are revoked' : 'still verify'}.`);
  });
