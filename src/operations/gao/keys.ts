import { calculateJwkThumbprint, type JSONWebKeySet, type JWK } from 'jose';
import { createPrivateKey, createPublicKey, generateKeyPairSync, type JsonWebKey, type KeyObject } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { messageOf } from '../../fhir/outcome.js';
import { decodeText } from '../../fhir/text.js';
import type { SigningKeys } from '../../store/signing-keys.js';

export type SigningKey = JWK & { kid: string; alg: string };

/** By a key's curve, or its type. */
export const algorithms = new Map([
  ['P-256', 'ES256'],
  ['P-384', 'ES384'],
  ['Ed25519', 'EdDSA'],
  ['RSA', 'RS384'],
]);

async function halvesOf(key: KeyObject): Promise<{ secret: SigningKey; published: SigningKey }> {
  const jwk = createPublicKey(key).export({ format: 'jwk' }) as JWK;
  const alg = algorithms.get(jwk.crv ?? jwk.kty ?? '');
  if (alg === undefined || (key.asymmetricKeyDetails?.modulusLength ?? 2048) < 2048) {
    throw new Error('it must be a P-256, P-384 or Ed25519 key, or an RSA key of 2048 bits or more');
  }
  const naming = { kid: await calculateJwkThumbprint(jwk), alg, use: 'sig' };
  return { secret: { ...(key.export({ format: 'jwk' }) as JWK), ...naming }, published: { ...jwk, ...naming } };
}

const newKey = () => halvesOf(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey);

const rowOf = ({ secret, published }: Awaited<ReturnType<typeof halvesOf>>) => ({
  kid: secret.kid,
  secret: JSON.stringify(secret),
  published: JSON.stringify(published),
});

async function readKeyFile(file: string): ReturnType<typeof halvesOf> {
  try {
    const text = decodeText(await readFile(file));
    const key = text.trimStart().startsWith('{')
      ? createPrivateKey({ key: JSON.parse(text) as JsonWebKey, format: 'jwk' })
      : createPrivateKey(text);
    return await halvesOf(key);
  } catch (error) {
    // JSON.parse quotes the text that it fails on, which here is a secret.
    const cause = error instanceof SyntaxError ? 'its JSON is not well formed' : messageOf(error);
    throw new Error(`${file} is not a usable private key in PEM or JWK form: ${cause}.`, { cause: error });
  }
}

/** The key that signs, and the public halves of all that ever did. */
export class KeyRing {
  constructor(
    private readonly stored: SigningKeys,
    private readonly configured?: SigningKey,
  ) {}

  /** A configured key's private half is never stored. With none configured, one is made on first start. */
  static async open(stored: SigningKeys, file?: string): Promise<KeyRing> {
    const halves = file === undefined ? undefined : await readKeyFile(file);
    if (halves) await stored.add({ ...rowOf(halves), secret: null });
    const ring = new KeyRing(stored, halves?.secret);
    await ring.current();
    return ring;
  }

  /** Read each time, so that a rotation needs no restart. */
  async current(): Promise<SigningKey> {
    if (this.configured) return this.configured;
    const secret = await this.stored.currentSecret();
    if (secret !== undefined) return JSON.parse(secret) as SigningKey;
    // Of nodes that start together, all read back the key that was stored first.
    await this.stored.add(rowOf(await newKey()));
    return this.current();
  }

  /** Earlier signatures still verify, unless `revoke` says that the earlier keys can no longer be trusted. */
  async rotate(revoke = false): Promise<SigningKey> {
    const halves = await newKey();
    await this.stored.replace(rowOf(halves), revoke);
    return halves.secret;
  }

  async published(): Promise<JSONWebKeySet> {
    return { keys: (await this.stored.published()).map((key) => JSON.parse(key) as JWK) };
  }
}
