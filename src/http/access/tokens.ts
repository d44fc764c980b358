import { decodeJwt, errors, jwtVerify, type JWTVerifyGetKey, type JWTVerifyOptions } from 'jose';
import { createHash } from 'node:crypto';
import { asObject, type Json } from '../../fhir/json.js';
import { FhirError } from '../../fhir/outcome.js';
import type { Credentials } from '../../store/credentials.js';
import { isUrl, keySetAt } from './key-sets.js';
import { isRole, Unauthenticated, type Principal } from './roles.js';

/** Never `none`, and none with a shared secret. */
const algorithms = [...['ES', 'RS', 'PS'].flatMap((kind) => ['256', '384', '512'].map((bits) => kind + bits)), 'EdDSA'];

const clockTolerance = 30;

/** Unchecked: it only says whose keys to check the token with. */
export function claimedIssuer(token: string): string | undefined {
  try {
    return decodeJwt(token).iss;
  } catch {
    return undefined;
  }
}

async function verified(token: string, keys: JWTVerifyGetKey, options: JWTVerifyOptions) {
  try {
    return await jwtVerify(token, keys, { algorithms, clockTolerance, ...options });
  } catch (error) {
    if (error instanceof FhirError) throw error;
    const claim = error instanceof errors.JWTClaimValidationFailed ? ` (${error.claim})` : '';
    throw new Unauthenticated(error instanceof errors.JOSEError ? error.code + claim : 'The key is unusable');
  }
}

export interface IssuerSettings {
  issuer: string;
  /** A file or a URL. */
  keys: string;
  audience: string;
  rolesClaim: string;
}

/** Checks the bearer tokens of the organisation's identity provider. */
export function bearerTokens({ issuer, keys, audience, rolesClaim }: IssuerSettings) {
  const keySet = keySetAt(keys);
  return async (token: string): Promise<Principal> => {
    const { payload } = await verified(token, keySet, { issuer, audience, requiredClaims: ['exp'] });
    if (typeof payload.sub !== 'string') throw new Unauthenticated('The token has no sub');
    // A claim's name may be a URL with dots in it, or else a path such as realm_access.roles.
    const claim =
      payload[rolesClaim] ??
      rolesClaim.split('.').reduce<Json | undefined>((held, name) => asObject(held)?.[name], payload as Json);
    const names: unknown[] = typeof claim === 'string' ? claim.split(' ') : Array.isArray(claim) ? claim : [];
    return { name: `jwt:${payload.sub}`, roles: names.filter(isRole) };
  };
}

/** How long a client's `jti` has to be remembered, whatever its `exp` says. */
const longestLifeSeconds = 3600;

/** Checks an EHR's tokens as CDS Hooks requires under "Trusting CDS Clients". Each is good for one call to one URL. */
export function clientTokens(issuer: string, keys: string, used: Credentials) {
  const keySet = keySetAt(keys);
  return async (token: string, audience: string): Promise<Principal> => {
    const { payload, protectedHeader } = await verified(token, keySet, {
      issuer,
      audience,
      typ: 'JWT',
      requiredClaims: ['exp', 'iat', 'jti'],
      maxTokenAge: longestLifeSeconds,
    });
    const { jti, exp = 0, iat = 0 } = payload;
    if (typeof protectedHeader.kid !== 'string') throw new Unauthenticated('The token has no kid');
    // Keys that were exchanged as a file have no URL to compare. A jku is never fetched.
    if (isUrl(keys) && protectedHeader.jku !== undefined && protectedHeader.jku !== keys)
      throw new Unauthenticated('The jku is not the configured one');
    if (typeof jti !== 'string' || jti === '') throw new Unauthenticated('The token has no jti');

    const digest = createHash('sha256')
      .update(JSON.stringify([issuer, jti]))
      .digest('hex');
    // The nodes' clocks may differ too.
    const expires = new Date((Math.min(exp, iat + longestLifeSeconds) + 2 * clockTolerance) * 1000);
    if (!(await used.spendToken(digest, expires.toISOString()))) throw new Unauthenticated('The jti was used before');
    return { name: `hooks:${issuer}`, roles: ['caller'] };
  };
}
