import { SignJWT } from 'jose';
import { createPrivateKey, randomUUID, type JsonWebKey, type KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { asObject, asText, type Json, type JsonObject } from '../fhir/json.js';
import { decodeText } from '../fhir/text.js';
import {
  allowedOrigins,
  FetchFailure,
  isTransient,
  retryAfterMs,
  type FetchSettings,
  type Tokens,
} from './connection.js';

export interface TokenSettings extends FetchSettings {
  fhirServerToken?: string;
  fhirClientId?: string;
  /** A file that holds the client's private key, as PEM or JWK. */
  fhirClientKey?: string;
  fhirClientKeyId?: string;
  fhirTokenUrl?: string;
  fhirScope?: string;
}

interface Client {
  id: string;
  key: KeyObject;
  header: { alg: string; kid: string; typ: 'JWT' };
}

/** A token is renewed this long before it ends, or at half of its life if that is sooner. */
const marginMs = 60_000;

/** Where the server does not say: SMART's longest. */
const usualLifeSeconds = 300;

function readClient(id: string, file: string, keyId: string | undefined): Client {
  const refuse = (cause: string) => new Error(`--fhir-client-key: ${file} ${cause}.`);
  let key: KeyObject, jwk: JsonWebKey | undefined;
  try {
    const text = decodeText(readFileSync(file)).trim().replace(/\r\n?/g, '\n');
    const json = text.startsWith('{') ? (JSON.parse(text) as JsonWebKey & { keys?: JsonWebKey[] }) : undefined;
    jwk = json?.keys?.find(({ d }) => d !== undefined) ?? json;
    key = createPrivateKey(jwk ? { key: jwk, format: 'jwk' } : text);
  } catch (error) {
    // A parser's message may quote the key.
    const isUnreadable = error instanceof Error && 'syscall' in error;
    throw refuse(isUnreadable ? 'cannot be read' : 'does not hold an unencrypted private key, as PEM or JWK');
  }
  const { modulusLength = 0, namedCurve } = key.asymmetricKeyDetails ?? {};
  const alg =
    key.asymmetricKeyType === 'rsa' && modulusLength >= 2048 ? 'RS384' : namedCurve === 'secp384r1' && 'ES384';
  if (!alg) throw refuse('must hold an RSA key of at least 2048 bits or a P-384 key, which SMART requires');
  const kid = keyId ?? jwk?.kid;
  if (typeof kid !== 'string') throw refuse('gives no "kid". Name the registered key with --fhir-client-key-id');
  return { id, key, header: { alg, kid, typ: 'JWT' } };
}

/** SMART Backend Services: a signed assertion is exchanged for an access token, which all calls share until it ends. */
class BackendServices implements Tokens {
  #held: { token: string; renewAt: number } | undefined;
  #renewing: Promise<string> | undefined;

  constructor(
    private readonly client: Client,
    private readonly base: string,
    private readonly settings: TokenSettings,
  ) {}

  current(): Promise<string> {
    if (this.#held && performance.now() < this.#held.renewAt) return Promise.resolve(this.#held.token);
    return (this.#renewing ??= this.#renew().finally(() => (this.#renewing = undefined)));
  }

  refused(token: string): void {
    if (this.#held?.token === token) this.#held = undefined;
  }

  async #renew(): Promise<string> {
    const { id, key, header } = this.client;
    const signal = AbortSignal.timeout(this.settings.fetchTimeoutMs);
    const url = this.settings.fhirTokenUrl ?? (await this.#discover(signal));
    const assertion = await new SignJWT({ iss: id, sub: id, aud: url, jti: randomUUID() })
      .setProtectedHeader(header)
      .setIssuedAt()
      .setExpirationTime('4m')
      .sign(key);
    const body = new URLSearchParams({
      grant_type: 'client_credentials',
      scope: this.settings.fhirScope ?? 'system/*.read',
      client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
      client_assertion: assertion,
    });
    const asked = performance.now();
    const answer = await ask('the token endpoint', url, { method: 'POST', body, signal });
    const token = asText(answer.access_token);
    if (token === undefined || !/^[!-~]+$/.test(token))
      throw new FetchFailure('the token endpoint gave no access token');
    const lifeMs = (Number(answer.expires_in) || usualLifeSeconds) * 1000;
    this.#held = { token, renewAt: asked + lifeMs - Math.min(marginMs, lifeMs / 2) };
    return token;
  }

  async #discover(signal: AbortSignal): Promise<string> {
    const at = `${this.base.replace(/\/+$/, '')}/.well-known/smart-configuration`;
    const url = asText((await ask("the FHIR server's SMART configuration", at, { signal })).token_endpoint) ?? '';
    if (URL.canParse(url) && allowedOrigins(this.settings).has(new URL(url).origin)) return url;
    throw new FetchFailure('the FHIR server names no token endpoint that Cairn is allowed to ask (--fhir-token-url)');
  }
}

async function ask(name: string, url: string, init: RequestInit): Promise<JsonObject> {
  const unreached = () => Promise.reject(new FetchFailure(`${name} could not be reached`, 0));
  const headers = { accept: 'application/json' };
  const response = await fetch(url, { ...init, headers, redirect: 'manual' }).catch(unreached);
  const body = await response.json().catch((error: unknown) => (error instanceof SyntaxError ? null : unreached()));
  const json = asObject(body as Json) ?? {};
  if (response.ok) return json;
  // OAuth's own error codes are safe to repeat. Anything else might quote the assertion.
  const code = /^[a-z_]{1,40}$/.exec(asText(json.error) ?? '')?.[0];
  throw new FetchFailure(
    `${name} answered ${response.status}${code === undefined ? '' : ` (${code})`}`,
    isTransient(response.status) ? retryAfterMs(response) : undefined,
  );
}

export const fixedToken = (token: string | undefined): Tokens | undefined =>
  token === undefined ? undefined : { current: () => Promise.resolve(token) };

/** The tokens for `--fhir-server`. Throws if the settings for them cannot be used. */
export function configuredTokens(settings: TokenSettings): Tokens | undefined {
  const { fhirServer, fhirServerToken, fhirClientId, fhirClientKey, fhirClientKeyId, fhirTokenUrl, fhirScope } =
    settings;
  if ((fhirClientId ?? fhirClientKey ?? fhirClientKeyId ?? fhirTokenUrl ?? fhirScope) === undefined)
    return fixedToken(fhirServerToken);
  if (fhirServer === undefined || fhirClientId === undefined || fhirClientKey === undefined)
    throw new Error('SMART Backend Services needs all of --fhir-server, --fhir-client-id and --fhir-client-key.');
  if (fhirServerToken !== undefined) throw new Error('Give --fhir-server-token or --fhir-client-id, not both.');
  return new BackendServices(readClient(fhirClientId, fhirClientKey, fhirClientKeyId), fhirServer, settings);
}
