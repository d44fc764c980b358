// Valid requests and clinical data, to be damaged. Every patient here is made up.
import { shapeOf } from '../../src/fhir/model/shapes.js';
import { everyElement } from '../fhir/made-up.js';
import { cpt, headCt, orderOf, snomed } from '../operations/gao/orders.js';
import { draft, hookRequest, lumbarCt, signing } from '../operations/hooks/calls.js';
import { applying } from '../support/forms.js';
import { about, bundle, concept, parameters, patient, searchset } from '../support/resources.js';
import { ownFile } from './knowledge.js';

const rxNorm = (code) => concept(code, 'http://www.nlm.nih.gov/research/umls/rxnorm');
const ucum = (value, code) => ({ value, code, system: 'http://unitsofmeasure.org' });
const timing = { repeat: { frequency: 2, period: 1, periodUnits: 'd' } };

export const result = about('Observation', 'r1', {
  meta: { profile: ['http://example.org/StructureDefinition/result'] },
  status: 'final',
  code: concept('a'),
  effectiveDateTime: '2021-03-01',
  _effectiveDateTime: { extension: [{ url: 'urn:note', valueString: 'x' }] },
  valueQuantity: ucum(7.5, '%'),
  component: [{ code: concept('a'), referenceRange: [{ low: ucum(1, '%') }] }],
});

const olderCondition = {
  resourceType: 'Condition',
  id: 'c1',
  patient: { reference: 'Patient/p1' },
  code: snomed('25064002'),
  clinicalStatus: 'active',
  verificationStatus: 'confirmed',
};

const prescribed = draft('MedicationRequest', 'm1', {
  contained: [{ resourceType: 'Medication', id: 'drug', code: rxNorm('861007') }],
  medicationReference: { reference: '#drug' },
  dosageInstruction: [{ doseAndRate: [{ doseQuantity: ucum(500, 'mg') }] }],
});

const subject = { reference: '#patient' };
const reasonCodeableConcept = snomed('25064002');

export const orders = [
  headCt,
  orderOf({ resourceType: 'ProcedureRequest', code: cpt('45378'), subject, reasonCodeableConcept }, snomed('1'), {
    when: { schedule: timing },
  }),
  orderOf(
    {
      resourceType: 'MedicationOrder',
      patient: subject,
      reasonCodeableConcept,
      medicationCodeableConcept: rxNorm('861007'),
      dosageInstruction: [{ timing, doseQuantity: ucum(500, 'mg') }],
    },
    snomed('1'),
  ),
];

const olderTypes = `AllergyIntolerance Condition DiagnosticOrder DiagnosticReport Encounter Immunization Medication
  MedicationAdministration MedicationOrder MedicationRequest MedicationStatement Observation Patient Practitioner Procedure
  ProcedureRequest QuestionnaireResponse ReferralRequest`.split(/\s+/);

const noCodes = { status: null, clinicalStatus: null, verificationStatus: null, intent: null, priority: null };

/** Every element of the types that are lifted, less the codes that only a table can give. */
export const olderResources = () =>
  ['1.0.2', '1.4.0', 'STU3'].flatMap((edition, variant) =>
    olderTypes.filter((type) => shapeOf(edition, type)).map((type) => everyElement(edition, type, variant, noCodes)),
  );

const clock = { evaluateAtDateTime: { valueDateTime: '2021-03-04T23:30:00-05:00' } };
const results = searchset('Observation?patient=p1&code=a&date=ge2020', [result]);
const answers = about('QuestionnaireResponse', 'q1', {
  status: 'completed',
  item: [{ linkId: 'a', answer: [{ valueBoolean: true }] }],
});

export const evaluation = parameters({
  ...clock,
  requestId: { valueString: 'r' },
  patient: { valueReference: { reference: 'Patient/p1' } },
  setting: { valueCodeableConcept: concept('a') },
  inputParameters: parameters({ limit: { valueInteger: 2 } }),
  inputData: [patient, results, olderCondition],
});

export const patientView = hookRequest('patient-view', {}, { prefetch: { patient, observation: results, x: null } });

export const event = parameters({ ...clock, eventData: result, inputData: patient });

const unowned = { ...result, subject: undefined };

const signed = {
  prefetch: { patient, condition: bundle('searchset', [olderCondition]) },
  extension: { 'urn:cairn:answers': [answers] },
};

/** Bodies by path. The modules are the shipped ones and those of `knowledge.ts`. */
export const requests = Object.entries({
  'DecisionSupportServiceModule/may/$evaluate': [evaluation],
  'DecisionSupportServiceModule/imaging-appropriateness/$evaluate': [
    JSON.parse(ownFile('examples/head-ct-for-headache.json')),
    parameters({ inputParameters: parameters({ order: headCt }) }),
  ],
  'PlanDefinition/plan/$apply': [applying([result])],
  'Library/Forms/$evaluate': [
    parameters({
      subject: { valueString: 'Patient/p1' },
      parameters: parameters({ limit: { valueInteger: 2 } }),
      data: bundle('collection', [patient, result]),
    }),
  ],
  'Order/$evaluate': orders.map((order) => parameters({ order, inputData: bundle('collection', [unowned]) })),
  'Observation/$validate': [result],
  $trigger: [event],
  '/cds-services/plan': [patientView],
  '/cds-services/medication-appropriateness': [signing([prescribed], signed)],
  '/cds-services/imaging-appropriateness': [
    hookRequest('order-select', { draftOrders: bundle('collection', [lumbarCt]), selections: ['ServiceRequest/ct'] }),
    signing([lumbarCt], signed),
  ],
});
