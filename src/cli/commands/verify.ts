import { Command } from 'commander';
import type { JSONWebKeySet } from 'jose';
import { readFile } from 'node:fs/promises';
import { parseJson } from '../../fhir/format.js';
import { asObject, asObjects } from '../../fhir/json.js';
import { messageOf } from '../../fhir/outcome.js';
import { Arguments, readArguments } from '../../fhir/parameters.js';
import { decodeText } from '../../fhir/text.js';
import { clockAt } from '../../fhir/time.js';
import { orderVerifyOperation } from '../../operations/gao/definition.js';
import { KeyRing } from '../../operations/gao/keys.js';
import { verify, writeVerification } from '../../operations/gao/verify.js';
import { readInput } from '../read-input.js';
import { addSettings, storeSettings } from '../settings/settings.js';
import { withExistingStore } from '../stored.js';

interface Options {
  jwks?: string;
  at?: string;
  json?: boolean;
}

export default addSettings(new Command('verify'), storeSettings)
  .description('check a signed GAO result, offline')
  .argument('<file>', 'the Parameters that Order/$evaluate returned, in JSON or XML; - for standard input')
  .option(
    '--jwks <file>',
    "the service's public keys, saved from its /.well-known/jwks.json (default: those in --data)",
  )
  .option('--at <dateTime>', 'check the validity period at this time (default: now)')
  .option('--json', 'print the Parameters that Order/$verify would answer')
  .addHelpText(
    'after',
    '\nExits with 0 if valid, 1 if not, and 2 if the input cannot be used.\n\nExample:\n  cairn verify result.json --jwks jwks.json',
  )
  .action(async (file: string, { jwks, at, json }: Options, command: Command) => {
    const given = new Arguments(readArguments(await readInput(file)), orderVerifyOperation);
    const now = clockAt(at ?? new Date(), 'UTC');
    if (now === undefined) throw new Error(`--at: "${at}" is not a date and time, such as 2030-01-31T09:00:00Z.`);
    const verification = await verify(given, await (jwks === undefined ? storedKeys(command) : readKeys(jwks)), now);

    const { reasons, outcome } = verification;
    const readable =
      reasons.length === 0 ? `Valid. The outcome is: ${outcome}.` : ['Not valid.', ...reasons].join('\n- ');
    console.log(json ? JSON.stringify(writeVerification(verification), undefined, 2) : readable);
    process.exitCode = reasons.length === 0 ? 0 : 1;
  });

async function storedKeys(command: Command): Promise<JSONWebKeySet> {
  try {
    return await withExistingStore(command, (store) => new KeyRing(store.signingKeys).published());
  } catch (error) {
    throw new Error(`${messageOf(error)} Or give the service's public keys with --jwks.`, { cause: error });
  }
}

async function readKeys(file: string): Promise<JSONWebKeySet> {
  try {
    const keys = asObjects(asObject(parseJson(decodeText(await readFile(file))))?.keys);
    if (keys.length === 0) throw new Error('It holds no "keys".');
    return { keys };
  } catch (error) {
    throw new Error(`${file}: ${messageOf(error)}`, { cause: error });
  }
}
