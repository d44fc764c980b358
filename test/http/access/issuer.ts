import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { randomUUID } from 'node:crypto';

export const now = () => Math.floor(Date.now() / 1000);

/** A made-up party that signs tokens. A claim or a header that is set to undefined is left out. */
export async function issuerOf(iss, alg = 'ES384') {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  return {
    iss,
    jwks: { keys: [{ ...(await exportJWK(publicKey)), kid: 'one' }] },
    sign: (claims, header = {}, key = privateKey) =>
      new SignJWT({ iss, iat: now(), exp: now() + 300, jti: randomUUID(), ...claims })
        .setProtectedHeader({ alg, typ: 'JWT', kid: 'one', ...header })
        .sign(key),
  };
}
