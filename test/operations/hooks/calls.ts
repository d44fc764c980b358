import { randomUUID } from 'node:crypto';
import { about, bundle, concept, fhirHeader, moduleOf } from '../../support/resources.js';

export const named = (...hooks) => hooks.map((eventName) => ({ type: 'named-event', eventName }));

/** The files of an active module and its library, for a content folder. */
export function serviceFiles(id, cql, rest = {}) {
  const name = `Rules_${id.replaceAll('-', '_')}`;
  return {
    [`${id}.cql`]: `library ${name}\n${fhirHeader}\n${cql}`,
    [`${id}.json`]: moduleOf(id, `Library/${name}`, { status: 'active', trigger: named('patient-view'), ...rest }),
  };
}

export const hookRequest = (hook, context = {}, rest = {}) => ({
  hook,
  hookInstance: randomUUID(),
  context: { userId: 'Practitioner/u1', patientId: 'p1', ...context },
  ...rest,
});

export const signing = (orders, rest = {}) =>
  hookRequest('order-sign', { draftOrders: bundle('collection', orders) }, rest);

export const draft = (type, id, rest = {}) => about(type, id, { status: 'draft', intent: 'order', ...rest });

export const prescription = (id, text) => draft('MedicationRequest', id, { medicationCodeableConcept: { text } });

export const lumbarCt = draft('ServiceRequest', 'ct', {
  code: concept('72133', 'http://www.ama-assn.org/go/cpt'),
  reasonCode: [concept('279039007', 'http://snomed.info/sct')],
});

export const decisionsOf = ({ body }) => body.extension['urn:cairn:decisions'];

export const summariesOf = ({ body }) => body.cards.map(({ summary }) => summary);
