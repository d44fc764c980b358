import { CompactSign, importJWK, type CryptoKey } from 'jose';
import { randomUUID } from 'node:crypto';
import { asObject, asObjects, asText, type JsonObject, type Resource } from '../../fhir/json.js';
import { extensionsOf, gaoExtension } from './assessment.js';
import { canonicalForm, digestOf } from './canonical.js';
import { gaoUrl } from './definition.js';
import type { SigningKey } from './keys.js';
import { containedAt } from './order.js';

/** Part of what is signed, so that an approving alternative cannot be passed off as the result for the original. */
export type SignedAs = 'result' | 'alternative';

export const signaturesOf = (basic: Resource) =>
  extensionsOf(basic, 'signature').map(({ valueSignature }) => asObject(valueSignature) ?? {});

function withBlob(basic: Resource, blob: string | undefined): Resource {
  const [held] = extensionsOf(basic, 'signature');
  const extension = asObjects(basic.extension).map((each) =>
    each === held ? { ...each, valueSignature: { ...asObject(each.valueSignature), blob } } : each,
  );
  return { ...basic, extension };
}

/** The payload of the JWS. The order contains its patient and practitioner; of the Basic, only the blob is left out. */
export const signedBytesOf = (order: Resource, role: SignedAs, basic: Resource) =>
  Buffer.from(canonicalForm({ order, [role]: withBlob(basic, undefined) }));

/** Carried in the JWS header, only so that a failed check can say which part changed. */
export function digestsOf(order: Resource, role: SignedAs, basic: Resource): Record<string, string> {
  const [patient, practitioner] = [containedAt(order, order.subject), containedAt(order, order.source)];
  const contained = asObjects(order.contained).filter((resource) => resource !== patient && resource !== practitioner);
  return {
    order: digestOf({ ...order, contained }),
    patient: digestOf(patient),
    practitioner: digestOf(practitioner),
    [role]: digestOf(withBlob(basic, undefined)),
  };
}

let imported: { kid: string; key: Promise<CryptoKey | Uint8Array> } | undefined;

function privateKeyOf(key: SigningKey): Promise<CryptoKey | Uint8Array> {
  if (imported?.kid !== key.kid) imported = { kid: key.kid, key: importJWK(key) };
  return imported.key;
}

export interface Signer {
  key: SigningKey;
  device: string;
  now: string;
}

/** Adds a detached JWS (RFC 7515, appendix F) to a result or an alternative, and repeats it in a Provenance. */
export async function sign(
  order: Resource,
  role: SignedAs,
  basic: Resource,
  { key, device, now }: Signer,
): Promise<{ signed: Resource; provenance: Resource }> {
  const signature: JsonObject = {
    type: [{ system: 'urn:iso-astm:E1762-95:2013', code: '1.2.840.10065.1.12.1.1', display: "Author's Signature" }],
    when: now,
    whoReference: { reference: device },
    contentType: 'application/jose',
  };
  const extension = asObjects(basic.extension);
  const lastOfGao = extension.findLastIndex(({ url }) => asText(url)?.startsWith(gaoUrl('')));
  const unsigned = {
    ...basic,
    extension: extension.toSpliced(lastOfGao + 1, 0, gaoExtension('signature', { valueSignature: signature })),
  };

  const jws = await new CompactSign(signedBytesOf(order, role, unsigned))
    .setProtectedHeader({ alg: key.alg, kid: key.kid, digests: digestsOf(order, role, unsigned) })
    .sign(await privateKeyOf(key));
  const blob = Buffer.from(jws.replace(/\..*\./, '..')).toString('base64');
  const provenance = {
    resourceType: 'Provenance',
    id: randomUUID(),
    target: [{ reference: `Basic/${basic.id}` }],
    recorded: now,
    agent: [
      {
        role: { system: 'http://hl7.org/fhir/provenance-participant-role', code: 'author' },
        actor: { reference: device },
      },
    ],
    signature: [{ ...signature, blob }],
  };
  return { signed: withBlob(unsigned, blob), provenance };
}
