import { createLocalJWKSet, decodeProtectedHeader, errors, flattenedVerify, type JSONWebKeySet } from 'jose';
import { asObjects, asText, isObject, type Resource } from '../../fhir/json.js';
import { messageOf } from '../../fhir/outcome.js';
import type { Arguments } from '../../fhir/parameters.js';
import { spanOf, zoneOf } from '../../fhir/time.js';
import { outcomeOf, periodOf, type Outcome } from './assessment.js';
import { canonicalForm } from './canonical.js';
import { algorithms } from './keys.js';
import { digestsOf, signaturesOf, signedBytesOf, type SignedAs } from './signature.js';

export interface Verification {
  /** One for each failed check. None means valid: authentic and current, whatever the outcome. */
  reasons: string[];
  /** Only when valid. */
  outcome?: Outcome;
}

/** The verifier's clock may be a little behind the signer's. */
const clockToleranceMs = 5 * 60_000;

/** `given` has been checked against the definition of $verify. */
export async function verify(given: Arguments, keys: JSONWebKeySet, now: string): Promise<Verification> {
  const resources = (...names: string[]) => names.flatMap((name) => given.resources(name)).map(({ json }) => json);
  const [order, result] = resources('order', 'result') as [Resource, Resource];
  const signed: [SignedAs, Resource][] = [
    ['result', result],
    ...resources('alternative', 'alternate').map((basic): [SignedAs, Resource] => ['alternative', basic]),
  ];

  const reasons: string[] = [];
  for (const [role, basic] of signed)
    reasons.push(...(await checkSignature(order, role, basic, keys)), ...checkPeriod(role, basic, now));
  for (const provenance of resources('provenance')) {
    const target = signed.find(([, { id }]) =>
      asObjects(provenance.target).some(({ reference }) => reference === `Basic/${id}`),
    );
    // A receiver is often sent the result and every Provenance, but not the alternatives that were declined.
    if (target && canonicalForm(provenance.signature) !== canonicalForm(signaturesOf(target[1]))) {
      reasons.push(`The Provenance of the ${target[0]} does not carry the ${target[0]}'s signature.`);
    }
  }
  return reasons.length > 0 ? { reasons: [...new Set(reasons)] } : { reasons, outcome: outcomeOf(result) };
}

async function checkSignature(
  order: Resource,
  role: SignedAs,
  basic: Resource,
  keys: JSONWebKeySet,
): Promise<string[]> {
  const [signature, ...others] = signaturesOf(basic);
  if (!signature || others.length > 0)
    return [`The ${role} must have one signature, but has ${signature ? 'several' : 'none'}.`];
  const [, header, value] =
    /^([\w-]+)\.\.([\w-]+)$/.exec(Buffer.from(asText(signature.blob) ?? '', 'base64').toString()) ?? [];
  if (header === undefined || value === undefined) return [`The signature of the ${role} is not a detached JWS.`];

  const jws = { protected: header, payload: signedBytesOf(order, role, basic).toString('base64url'), signature: value };
  try {
    await flattenedVerify(jws, createLocalJWKSet(keys), { algorithms: [...algorithms.values()] });
    return [];
  } catch (error) {
    if (error instanceof errors.JWKSNoMatchingKey)
      return [`The ${role} was signed with a key that is not among the service's keys.`];
    if (!(error instanceof errors.JWSSignatureVerificationFailed))
      return [`The signature of the ${role} cannot be checked: ${messageOf(error)}.`];
    const { digests } = decodeProtectedHeader(jws);
    const changed = Object.entries(digestsOf(order, role, basic)).filter(
      ([part, digest]) => isObject(digests) && digests[part] !== digest,
    );
    return changed.length > 0
      ? changed.map(([part]) => `The ${part} is not the one that was signed.`)
      : [`The signature of the ${role} is wrong.`];
  }
}

function checkPeriod(role: SignedAs, basic: Resource, now: string): string[] {
  const period = periodOf(basic);
  const [span, moment] = [spanOf({ ...period }, zoneOf(now)), Date.parse(now)];
  if (!span) return [`The ${role} has no validity period.`];
  if (moment > span.end) return [`The ${role} expired at ${period?.end}.`];
  return moment + clockToleranceMs < span.start ? [`The ${role} is not valid until ${period?.start}.`] : [];
}

export function writeVerification({ reasons, outcome }: Verification): Resource {
  return {
    resourceType: 'Parameters',
    parameter: [
      { name: 'valid', valueBoolean: reasons.length === 0 },
      ...reasons.map((valueString) => ({ name: 'reason', valueString })),
      ...(outcome ? [{ name: 'outcome', valueCode: outcome }] : []),
    ],
  };
}
