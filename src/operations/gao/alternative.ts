import { randomUUID } from 'node:crypto';
import { rewriteReferences } from '../../fhir/contained.js';
import {
  asObject,
  asObjects,
  asText,
  compact,
  isObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from '../../fhir/json.js';
import { lowerRequest, type RequestKind } from '../../fhir/lift/lower.js';
import { readAssessment, type Assessment } from './assessment.js';
import { gaoUrl } from './definition.js';
import { containedAt, itemOf } from './order.js';

export interface Alternative {
  assessment: Assessment;
  /** The new Order first, then its detail and all else that it refers to. */
  contained: Resource[];
}

const serviceKinds: RequestKind[] = ['DiagnosticOrder', 'ProcedureRequest', 'ReferralRequest'];

/** SNOMED CT's "Patient referral" and "Surgical procedure", as categories of a ServiceRequest. */
const kindOfCategory = new Map<Json | undefined, RequestKind>([
  ['3457005', 'ReferralRequest'],
  ['387713003', 'ProcedureRequest'],
]);

/** A service is of the kind that its category says, or else of the original's kind. */
function kindFor(request: Resource, order: Resource): RequestKind {
  if (request.resourceType === 'MedicationRequest') return 'MedicationOrder';
  const codes = asObjects(request.category).flatMap(({ coding }) => asObjects(coding));
  const original = containedAt(order, asObjects(order.detail)[0])?.resourceType;
  return (
    codes.map(({ code }) => kindOfCategory.get(code)).find(Boolean) ??
    serviceKinds.find((kind) => kind === original) ??
    'DiagnosticOrder'
  );
}

function referencesIn(json: Json | undefined): string[] {
  if (Array.isArray(json)) return json.flatMap(referencesIn);
  if (!isObject(json)) return [];
  return Object.entries(json).flatMap(([name, value]) =>
    name === 'reference' && typeof value === 'string' ? value : referencesIn(value),
  );
}

/** Turns the R4 request that a rule proposes into a GAO Order for the same patient, practitioner and reason. */
export function completeAlternative(basic: JsonObject, original: Resource, now: string): Alternative {
  const proposal = containedAt(basic, basic.subject);
  const assessment = readAssessment(basic);
  if (!proposal || !assessment)
    throw new Error('An alternative needs an outcome, and a contained request as its subject.');

  const order = rewriteReferences(original, (reference) => /#.*/.exec(reference)?.[0]);
  const { subject, source, reasonCodeableConcept, reasonReference } = order;
  const { contained: ownParts, ...request } = proposal;
  const reasonCode =
    request.reasonCode ?? asObjects(reasonCodeableConcept ?? containedAt(order, reasonReference)?.code);
  const complete = compact({ ...request, id: 'alternative-detail', subject, requester: source, reasonCode });
  const newOrder = compact({
    resourceType: 'Order',
    id: 'alternative-order',
    meta: { profile: [gaoUrl('order')] },
    identifier: [{ system: 'urn:ietf:rfc:3986', value: `urn:uuid:${randomUUID()}` }],
    date: now,
    subject,
    source,
    reasonCodeableConcept,
    reasonReference,
    when: asObject(order.when),
    detail: [{ reference: '#alternative-detail' }],
  });

  // The original's own resources come before the R4 copies that the rule saw. Nothing unreferenced may be contained (dom-3).
  const available = [order.contained, ownParts, basic.contained].flatMap(asObjects).filter(isResource);
  const contained = new Set([newOrder, lowerRequest(complete, kindFor(proposal, order))]);
  for (const holder of contained) {
    for (const reference of referencesIn(holder)) {
      const target = available.find(({ id }) => `#${asText(id)}` === reference);
      if (target) contained.add(target);
    }
  }
  const items = assessment.items.length > 0 ? assessment.items : [itemOf({ ...proposal, contained: available })];
  return { assessment: { ...assessment, items }, contained: [...contained] };
}
