import { parseJson } from '../fhir/format.js';
import { asObject, asObjects, asText, type Json, type JsonObject } from '../fhir/json.js';
import { messageOf } from '../fhir/outcome.js';

export interface Destination {
  /** The URL of the server's /fhir. */
  base: string;
  token?: string;
}

/** The server understood, and said no. */
export class Refused extends Error {}

export const diagnosticsOf = (outcome: Json | undefined) =>
  asObjects(asObject(outcome)?.issue).flatMap(({ severity, diagnostics, details }) => {
    const text = asText(diagnostics ?? asObject(details)?.text);
    if (text === undefined) return [];
    return severity === 'warning' && !text.startsWith('Error:') ? `Warning: ${text}` : text;
  });

interface Request {
  /** After the base. */
  path?: string;
  /** Without one, it is a GET. */
  body?: JsonObject;
  prefer?: string;
  /** What is asked for, as in "The server refused the upload". */
  what: string;
  isAnswer: (body: JsonObject) => boolean;
}

export async function ask({ base, token }: Destination, request: Request): Promise<JsonObject> {
  const { path, body: sent, prefer, what, isAnswer } = request;
  const mediaType = 'application/fhir+json';
  const response = await fetch(path === undefined ? base : `${base}/${path}`, {
    method: sent ? 'POST' : 'GET',
    headers: {
      'content-type': mediaType,
      accept: mediaType,
      ...(token ? { authorization: `Bearer ${token}` } : {}),
      ...(prefer ? { prefer } : {}),
    },
    body: JSON.stringify(sent),
    redirect: 'error',
  }).catch((error: unknown) => {
    const cause = messageOf(error instanceof Error ? (error.cause ?? error) : error);
    throw new Error(`No answer from ${base}: ${cause}. Start "cairn serve", or name another server with --server.`);
  });
  const isJson = response.headers.get('content-type')?.includes('json');
  const body = isJson ? asObject(parseJson(await response.text())) : undefined;
  if (response.ok && body && isAnswer(body)) return body;
  if (body?.resourceType !== 'OperationOutcome' && response.status !== 401)
    throw new Error(`${base} answered ${response.status}, and not as a FHIR server would. Check --server.`);
  const remedy = response.status === 401 ? ['Give a credential with CAIRN_TOKEN or --token.'] : [];
  throw new Refused([`The server refused ${what} (${response.status}).`, ...diagnosticsOf(body), ...remedy].join('\n'));
}

/** Sends a batch or a transaction, and gives the entry that answers each. */
export async function sendBundle(to: Destination, type: string, entry: JsonObject[], prefer?: string) {
  const isAnswer = (body: JsonObject) =>
    body.type === `${type}-response` && asObjects(body.entry).length === entry.length;
  const body = { resourceType: 'Bundle', type, entry };
  return asObjects((await ask(to, { body, prefer, what: 'the upload', isAnswer })).entry);
}

/** Calls an operation that answers with Parameters, and gives their entries. With no inputs, it is a GET. */
export async function callOperation(
  to: Destination,
  path: string,
  inputs?: Record<string, string | boolean | undefined>,
) {
  const parameter = Object.entries(inputs ?? {}).flatMap(([name, value]) =>
    value === undefined ? [] : { name, [typeof value === 'string' ? 'valueString' : 'valueBoolean']: value },
  );
  const body = inputs && { resourceType: 'Parameters', parameter };
  const isAnswer = ({ resourceType }: JsonObject) => resourceType === 'Parameters';
  return asObjects((await ask(to, { path, body, what: 'the request', isAnswer })).parameter);
}

/** The values of the entries with this name. */
export const valuesNamed = (entries: JsonObject[], name: string): Json[] =>
  entries
    .filter((entry) => entry.name === name)
    .map((entry) => Object.entries(entry).find(([key]) => /^(value|part)/.test(key))?.[1] ?? null);
