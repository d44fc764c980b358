import { IANAZone } from 'luxon';
import { availableParallelism } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { z } from 'zod';
import { defaultLimits, type Limits } from '../../engine/limits.js';
import { deepestNesting, isResourceType } from '../../fhir/model/shapes.js';
import { splitClient } from '../../http/access/gate.js';
import { isUrl } from '../../http/access/key-sets.js';
import { logLevels } from '../../http/log.js';

export interface Setting<Rule extends z.ZodType = z.ZodType> {
  rule: Rule;
  /** What its value is called in the help. Empty for a flag that takes none. */
  value: string;
  help: string;
  /** How a variable holds several values. */
  separator?: string;
  /** In a config file, a path is relative to the file. */
  relativeTo?: (folder: string, value: string) => string;
}

const setting = <Rule extends z.ZodType>(
  rule: Rule,
  value: string,
  help: string,
  more: Pick<Setting, 'separator' | 'relativeTo'> = {},
): Setting<Rule> => ({ rule, value, help, ...more });

const whole = (min: number, max: number) => z.coerce.number().int().min(min).max(max);
const text = z.string().min(1);
const httpUrl = z.url({ protocol: /^https?$/, error: 'Expected an http or https URL' });
const isPath = { relativeTo: (folder: string, path: string) => resolve(folder, path) };
const pathOrUrl = (folder: string, source: string) => (isUrl(source) ? source : resolve(folder, source));
const commas = { separator: ',' };
const isPatientsType = (type: string) => type !== 'Patient' && isResourceType(type);
const hour = 3_600_000;

const limit = (name: keyof Limits, [min, max]: [number, number], help: string) =>
  setting(whole(min, max).default(defaultLimits[name]), 'number', `${help} (default: ${defaultLimits[name]})`);

const serving = {
  port: setting(whole(0, 65_535).default(8080), 'number', 'the port to listen on; 0 picks a free one (default: 8080)'),
  host: setting(text.default('127.0.0.1'), 'address', 'loopback, unless there are credentials (default: 127.0.0.1)'),
  data: setting(text.default('cairn-data'), 'dir', 'the folder of the SQLite database (default: cairn-data)', isPath),
  databaseUrl: setting(
    text.regex(/^postgres(ql)?:\/\//, 'Expected a URL such as postgres://user@host/database').optional(),
    'url',
    'PostgreSQL, in place of --data; best set by its variable',
  ),
  content: setting(z.array(text).default([]), 'path', 'a folder, file, Bundle or package of knowledge; repeatable', {
    ...isPath,
    separator: delimiter,
  }),
  signingKey: setting(
    text.optional(),
    'file',
    'the private key that signs results, as PEM or JWK (default: one made on first start)',
    isPath,
  ),
  keepData: setting(
    z.enum(['read', 'request', 'none']).default('read'),
    'amount',
    "the patient data in a decision's record: read, request or none (default: read)",
  ),
  keepDays: setting(
    z.coerce.number().positive().max(365_000).optional(),
    'number',
    'erase records after this many days (default: never)',
  ),
  secondAuthor: setting(
    z.union([z.boolean(), z.stringbool()], 'Expected true or false').default(false),
    '',
    'let nobody activate what they wrote themselves',
  ),
  quietAfterOverrideHours: setting(
    z.coerce.number().positive().max(8760).optional(),
    'number',
    'do not show a user a card that they overrode, unless critical, for this long (default: always show it)',
  ),
  timeZone: setting(
    text.refine((zone) => IANAZone.isValidZone(zone), 'Expected a name such as America/Chicago').default('UTC'),
    'name',
    'the time zone of calls that bring no clock (default: UTC)',
  ),
  workers: setting(
    // At least two, so that one runaway rule does not hold up every other call.
    whole(1, 64).default(Math.min(Math.max(availableParallelism() - 1, 2), 8)),
    'number',
    'threads that evaluate (default: one less than the cores, from 2 to 8)',
  ),
  logLevel: setting(z.enum(logLevels).default('info'), 'level', `${logLevels.join(', ')} (default: info)`),
  drainTimeoutMs: setting(
    whole(0, hour).default(25_000),
    'number',
    'how long SIGTERM waits for calls (default: 25000)',
  ),
};

const fetching = {
  allowFhirServer: setting(
    z.array(httpUrl).default([]),
    'url',
    'an origin that data may be fetched from; repeatable',
    commas,
  ),
  fhirServer: setting(httpUrl.optional(), 'url', 'the FHIR server to fetch from when a call only names its patient'),
  fhirServerToken: setting(text.optional(), 'token', 'the bearer token for --fhir-server; best set by its variable'),
  fhirClientId: setting(
    text.optional(),
    'id',
    'get tokens for --fhir-server as this client, by SMART Backend Services',
  ),
  fhirClientKey: setting(text.optional(), 'file', "that client's private key, as PEM or JWK", isPath),
  fhirClientKeyId: setting(text.optional(), 'kid', "the id under which the key is registered (default: the JWK's own)"),
  fhirTokenUrl: setting(httpUrl.optional(), 'url', 'where to get tokens (default: what the server says)'),
  fhirScope: setting(text.optional(), 'scopes', 'the scopes to ask for (default: system/*.read)'),
  absentType: setting(
    z
      .array(text.trim().refine(isPatientsType, "Expected a type of a patient's data, such as MedicationStatement"))
      .default([]),
    'type',
    'a resource type that the EHR does not serve; repeatable',
    commas,
  ),
  acceptWarning: setting(
    z.array(z.coerce.string().trim().min(1)).default([]),
    'code',
    "the code of an EHR's warning that leaves a search complete; repeatable",
    commas,
  ),
};

const access = {
  publicUrl: setting(
    httpUrl.regex(/^[^?#@]*$/, 'Expected a URL with no user, query or fragment').optional(),
    'url',
    'where callers reach the server',
  ),
  tlsCert: setting(text.optional(), 'file', 'serve https with this certificate chain, as PEM', isPath),
  tlsKey: setting(text.optional(), 'file', "the certificate's private key, as PEM", isPath),
  jwtIssuer: setting(text.optional(), 'iss', 'accept bearer tokens from this issuer'),
  jwtKeys: setting(text.optional(), 'jwks', "the URL or the file of the issuer's public keys", {
    relativeTo: pathOrUrl,
  }),
  jwtAudience: setting(text.optional(), 'aud', "the tokens' audience (default: the public URL)"),
  jwtRolesClaim: setting(text.optional(), 'name', 'the claim that lists the roles (default: roles)'),
  hooksClient: setting(
    z.array(text.regex(/^[^=]+=./, 'Expected an issuer, "=", and the URL or the file of its keys')).default([]),
    'iss=jwks',
    'an EHR whose CDS Hooks tokens are accepted; repeatable',
    {
      ...commas,
      relativeTo(folder, client) {
        const [issuer, keys] = splitClient(client);
        return `${issuer}=${pathOrUrl(folder, keys)}`;
      },
    },
  ),
  corsOrigin: setting(
    z.array(httpUrl).default([]),
    'url',
    'an origin whose pages may call the CDS Hooks services; repeatable',
    commas,
  ),
};

const limits = {
  maxBodyMb: limit('maxBodyMb', [1, 500], 'the largest body, also once decompressed'),
  // The readers recurse, so the stack sets a ceiling.
  maxNesting: limit('maxNesting', [10, deepestNesting], 'how deep a body may be nested'),
  maxResources: limit('maxResources', [1, 10_000_000], 'the most resources in a body'),
  maxCqlKb: limit('maxCqlKb', [1, 512_000], 'the largest CQL library or expression'),
  compileTimeoutMs: limit('compileTimeoutMs', [1, hour], 'when to stop compiling a library'),
  maxPackageMb: limit('maxPackageMb', [1, 65_536], 'the largest package, unpacked'),
  maxPackageFiles: limit('maxPackageFiles', [1, 10_000_000], 'the most files in a package'),
  maxPackagePath: limit('maxPackagePath', [1, 65_536], 'the longest path in a package'),
  evaluationTimeoutMs: limit('evaluationTimeoutMs', [1, hour], 'when to stop a rule that has not finished'),
  evaluationMemoryMb: limit('evaluationMemoryMb', [128, 65_536], "each worker's heap"),
  maxQueue: limit('maxQueue', [1, 8000], 'the most requests under way'),
  maxQueueMb: limit('maxQueueMb', [1, 65_536], 'the most that their bodies may hold together'),
  maxPending: limit('maxPending', [0, 1_000_000], 'the most respond-async calls in progress'),
  fetchTimeoutMs: limit('fetchTimeoutMs', [1, 600_000], "the deadline for all of one call's fetching"),
  databaseTimeoutMs: limit('databaseTimeoutMs', [1, hour], 'how long to wait for PostgreSQL'),
} satisfies Record<keyof Limits, Setting>;

export const settingTable = { ...serving, ...fetching, ...access, ...limits };
