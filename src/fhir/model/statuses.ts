export interface StatusRule {
  codes: readonly string[];
  required: boolean;
}

const request = 'draft active on-hold revoked completed entered-in-error unknown';
const event = 'preparation in-progress not-done on-hold stopped completed entered-in-error unknown';
const result = 'registered preliminary final amended corrected cancelled entered-in-error unknown';
const financial = 'active cancelled draft entered-in-error';
const flag = 'active inactive entered-in-error';
const document = 'current superseded entered-in-error';

/** R4's codes for the status elements of a patient's resources. `?` marks an element that may be left out. */
const table: Record<string, string> = {
  'Account.status': `${flag} on-hold unknown`,
  'AllergyIntolerance.clinicalStatus?': 'active inactive resolved',
  'AllergyIntolerance.verificationStatus?': 'unconfirmed confirmed refuted entered-in-error',
  'Appointment.status':
    'proposed pending booked arrived fulfilled cancelled noshow entered-in-error checked-in waitlist',
  'CarePlan.status': request,
  'CareTeam.status?': `proposed suspended ${flag}`,
  'ChargeItem.status': 'planned billable not-billable aborted billed entered-in-error unknown',
  'Claim.status': financial,
  'ClaimResponse.status': financial,
  'ClinicalImpression.status': 'in-progress completed entered-in-error',
  'Communication.status': event,
  'CommunicationRequest.status': request,
  'Composition.status': 'preliminary final amended entered-in-error',
  'Condition.clinicalStatus?': 'active recurrence relapse inactive remission resolved',
  'Condition.verificationStatus?': 'unconfirmed provisional differential confirmed refuted entered-in-error',
  'Consent.status': `draft proposed rejected ${flag}`,
  'Coverage.status': financial,
  'CoverageEligibilityRequest.status': financial,
  'CoverageEligibilityResponse.status': financial,
  'DetectedIssue.status': result,
  'Device.status?': `${flag} unknown`,
  'DeviceRequest.status?': request,
  'DeviceUseStatement.status': 'active completed entered-in-error intended stopped on-hold',
  'DiagnosticReport.status': `${result} partial appended`,
  'DocumentManifest.status': document,
  'DocumentReference.status': document,
  'Encounter.status': 'planned arrived triaged in-progress onleave finished cancelled entered-in-error unknown',
  'EnrollmentRequest.status?': financial,
  'EpisodeOfCare.status': 'planned waitlist active onhold finished cancelled entered-in-error',
  'ExplanationOfBenefit.status': financial,
  'FamilyMemberHistory.status': 'partial completed entered-in-error health-unknown',
  'Flag.status': flag,
  'Goal.lifecycleStatus': 'proposed planned accepted active on-hold completed cancelled entered-in-error rejected',
  'ImagingStudy.status': 'registered available cancelled entered-in-error unknown',
  'Immunization.status': 'completed entered-in-error not-done',
  'ImmunizationEvaluation.status': 'completed entered-in-error',
  'Invoice.status': 'draft issued balanced cancelled entered-in-error',
  'List.status': 'current retired entered-in-error',
  'MeasureReport.status': 'complete pending error',
  'Media.status': event,
  'Medication.status?': flag,
  'MedicationAdministration.status': 'in-progress not-done on-hold completed entered-in-error stopped unknown',
  'MedicationDispense.status':
    'preparation in-progress cancelled on-hold completed entered-in-error stopped declined unknown',
  'MedicationRequest.status': 'active on-hold cancelled completed entered-in-error stopped draft unknown',
  'MedicationStatement.status': 'active completed entered-in-error intended stopped on-hold unknown not-taken',
  'NutritionOrder.status': request,
  'Observation.status': result,
  'Procedure.status': event,
  'QuestionnaireResponse.status': 'in-progress completed amended entered-in-error stopped',
  'RequestGroup.status': request,
  'ResearchSubject.status': `candidate eligible follow-up ineligible not-registered off-study on-study
    on-study-intervention on-study-observation pending-on-study potential-candidate screening withdrawn`,
  'RiskAssessment.status': result,
  'ServiceRequest.status': request,
  'Specimen.status?': 'available unavailable unsatisfactory entered-in-error',
  'SupplyDelivery.status?': 'in-progress completed abandoned entered-in-error',
  'SupplyRequest.status?': 'draft active suspended cancelled completed entered-in-error unknown',
  'Task.status':
    'draft requested received accepted rejected ready cancelled in-progress on-hold failed completed entered-in-error',
  'VisionPrescription.status': financial,
};

const byType = new Map<string, Map<string, StatusRule>>();
for (const [path, codes] of Object.entries(table)) {
  const [type = '', element = '', optional] = path.split(/[.?]/);
  const rule = { codes: codes.split(/\s+/), required: optional === undefined };
  byType.set(type, new Map(byType.get(type)).set(element, rule));
}

const none = new Map<string, StatusRule>();

/** By element. */
export const statusRulesOf = (type: string): ReadonlyMap<string, StatusRule> => byType.get(type) ?? none;

export const requestIntents =
  'proposal plan order original-order reflex-order filler-order instance-order option'.split(' ');
