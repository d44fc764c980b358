import { Option, type Command } from 'commander';
import { Refused, type Destination } from '../authoring/remote.js';
import { isLoopback } from '../http/access/loopback.js';
import { printable, printJson } from './print/terminal.js';

export interface RemoteOptions {
  server: string;
  token?: string;
  json?: boolean;
}

/** For commands that speak to a running server. */
export const addRemoteOptions = (command: Command) =>
  command
    .addOption(new Option('--server <url>', 'the server').env('CAIRN_SERVER').default('http://127.0.0.1:8080'))
    .addOption(new Option('--token <token>', 'a bearer credential; best set by its variable').env('CAIRN_TOKEN'))
    .option('--json', 'print the result as JSON');

export function destinationOf({ server, token }: RemoteOptions): Destination {
  const url = URL.canParse(server) ? new URL(server) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new Error('--server: Expected an http or https URL with no user name, such as http://127.0.0.1:8080.');
  // The error that fetch gives for such a header quotes it.
  if (token && /[^!-~]/.test(token.trim())) throw new Error('--token: A credential has no spaces or accents.');
  if (token && url.protocol === 'http:' && !isLoopback(url.hostname.replace(/^\[|\]$/g, '')))
    throw new Error('--server: A credential is sent only over https, or to this machine.');
  return { base: `${url.origin}${url.pathname.replace(/(\/fhir)?\/*$/, '')}/fhir`, token: token?.trim() };
}

/** A refusal by the server is printed, and makes the exit status 1. `nothing` is its JSON, less the error. */
export async function unlessRefused({ json }: RemoteOptions, work: () => Promise<void>, nothing = {}): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    if (json) printJson({ ...nothing, error: error.message });
    else console.error(`error: ${printable(error.message)}`);
    process.exitCode = 1;
  }
}
