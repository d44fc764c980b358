import type { BuiltInVersion } from './model-info.js';
import { requestIntents, statusRulesOf } from './statuses.js';

const gender = 'male female other unknown';
const intent = `${requestIntents.join(' ')} directive`;
const priority = 'routine urgent asap stat';

const everyVersion = {
  'Patient.gender': gender,
  'Practitioner.gender': gender,
  'RelatedPerson.gender': gender,
  'AllergyIntolerance.type': 'allergy intolerance',
};

const sinceStu3 = {
  ...everyVersion,
  'AllergyIntolerance.category': 'food medication environment biologic',
  'AllergyIntolerance.criticality': 'low high unable-to-assess',
  'CarePlan.intent': 'proposal plan order option',
  'MedicationRequest.priority': priority,
};

/** R4's statuses are in `statuses.ts`. */
const r4 = {
  ...sinceStu3,
  'AllergyIntolerance.Reaction.severity': 'mild moderate severe',
  'DeviceRequest.intent': intent,
  'MedicationRequest.intent': requestIntents.join(' '),
  'NutritionOrder.intent': intent,
  'ServiceRequest.intent': intent,
  'ServiceRequest.priority': priority,
};

const stu3 = {
  ...sinceStu3,
  'AllergyIntolerance.clinicalStatus': 'active inactive resolved',
  'AllergyIntolerance.verificationStatus': 'unconfirmed confirmed refuted entered-in-error',
  'Condition.clinicalStatus': 'active recurrence inactive remission resolved',
  'Condition.verificationStatus': 'provisional differential confirmed refuted entered-in-error unknown',
  'DiagnosticReport.status':
    'registered partial preliminary final amended corrected appended cancelled entered-in-error unknown',
  'Encounter.status': 'planned arrived triaged in-progress onleave finished cancelled entered-in-error unknown',
  'Immunization.status': 'completed entered-in-error',
  'MedicationAdministration.status': 'in-progress on-hold completed entered-in-error stopped unknown',
  'MedicationRequest.intent': 'proposal plan order instance-order',
  'MedicationRequest.status': 'active on-hold cancelled completed entered-in-error stopped draft unknown',
  'MedicationStatement.status': 'active completed entered-in-error intended stopped on-hold',
  'Observation.status': 'registered preliminary final amended corrected cancelled entered-in-error unknown',
  'Procedure.status': 'preparation in-progress suspended aborted completed entered-in-error unknown',
  'ProcedureRequest.status': 'draft active suspended cancelled completed entered-in-error unknown',
};

const dstu2 = {
  ...everyVersion,
  'AllergyIntolerance.status': 'active unconfirmed confirmed inactive resolved refuted entered-in-error',
  'Condition.verificationStatus': 'provisional differential confirmed refuted entered-in-error unknown',
  'DiagnosticReport.status': 'registered partial final corrected appended cancelled entered-in-error',
  'Encounter.status': 'planned arrived in-progress onleave finished cancelled',
  'Immunization.status': 'in-progress on-hold completed entered-in-error stopped',
  'MedicationAdministration.status': 'in-progress on-hold completed entered-in-error stopped',
  'MedicationOrder.status': 'active on-hold completed entered-in-error stopped draft',
  'MedicationStatement.status': 'active completed entered-in-error intended',
  'Observation.status': 'registered preliminary final amended cancelled entered-in-error unknown',
  'Procedure.status': 'in-progress aborted completed entered-in-error',
};

const tables: Record<BuiltInVersion, Record<string, string | undefined>> = {
  '1.0.2': dstu2,
  '3.0.0': stu3,
  '4.0.0': r4,
  '4.0.1': r4,
};

/** All that an element can hold, for those with a required binding that rules most often test. */
export function requiredCodesOf(version: BuiltInVersion, type: string, element: string): readonly string[] | undefined {
  const table = tables[version];
  const status = table === r4 ? statusRulesOf(type).get(element) : undefined;
  return status?.codes ?? table[`${type}.${element}`]?.split(' ');
}

/** The systems of the statuses that R4 holds as concepts. */
export const statusSystems = [
  { type: 'Condition', element: 'clinicalStatus', name: 'condition-clinical' },
  { type: 'Condition', element: 'verificationStatus', name: 'condition-ver-status' },
  { type: 'AllergyIntolerance', element: 'clinicalStatus', name: 'allergyintolerance-clinical' },
  { type: 'AllergyIntolerance', element: 'verificationStatus', name: 'allergyintolerance-verification' },
].map(({ type, element, name }) => ({
  type,
  element,
  url: `http://terminology.hl7.org/CodeSystem/${name}`,
  codes: requiredCodesOf('4.0.1', type, element) ?? [],
}));
