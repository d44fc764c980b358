import {
  asList,
  asObject,
  asObjects,
  asText,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from '../../fhir/json.js';
import { lift } from '../../fhir/lift/lift.js';
import { FhirError, unreadable } from '../../fhir/outcome.js';
import { validateProfile, type Definitions } from '../../fhir/profile/validate.js';
import { labelOf } from '../../fhir/references.js';
import { Consultation } from '../../guidance/consultation.js';
import type { Item } from './assessment.js';
import { gaoUrl } from './definition.js';

/** What a reference of the form `#id`, or HL7's `order#id`, points to. */
export function containedAt(holder: JsonObject, reference: Json | undefined): Resource | undefined {
  const id = asText(asObject(reference)?.reference)?.split('#')[1];
  return asObjects(holder.contained)
    .filter(isResource)
    .find((resource) => id !== undefined && resource.id === id);
}

export const practitionerOf = (order: Resource) => asList(containedAt(order, order.source)?.identifier)[0];

export function referenceTo(order: Resource): JsonObject {
  return order.id === undefined
    ? { display: `Order ${asText(asObjects(order.identifier)[0]?.value)}` }
    : { reference: labelOf(order) };
}

/** Refuses an order that breaks gao-order, naming each element. */
export function checkOrder(order: Resource, resolve: (reference: string) => Resource | undefined): void {
  if (order.resourceType !== 'Order')
    throw unreadable(`The order must be an Order, not a ${order.resourceType}.`, 'order');
  const definitions: Definitions = { profile: () => undefined, terminology: new Consultation(new Map()), resolve };
  const errors = validateProfile(order, gaoUrl('order'), definitions).filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new FhirError('unprocessable', errors);
}

/** What an R4 request asks for. */
export function itemOf(request: Resource): Item {
  const medication = containedAt(request, request.medicationReference)?.code;
  const { display, reference } = asObject(request.medicationReference) ?? {};
  const code = asObject(request.code ?? request.medicationCodeableConcept ?? medication) ?? {
    text: display ?? reference,
  };
  return { code, bodySite: asObjects(request.bodySite)[0] };
}

export const itemsOf = (order: Resource, resolve: (reference: string) => Resource | undefined) =>
  lift(order, resolve).map(itemOf);
