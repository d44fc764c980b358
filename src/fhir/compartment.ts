import { liftedTypes } from './lift/lift.js';

const searchedBy = (parameter: string, types: string) => types.split(/\s+/).map((type) => [type, parameter] as const);

/** The types of FHIR's Patient compartment, each with the search parameter that finds one patient's. */
const parameters = new Map([
  ...searchedBy(
    'patient',
    `Account AllergyIntolerance Appointment AppointmentResponse AuditEvent Basic BodyStructure CarePlan CareTeam
    ChargeItem Claim ClaimResponse ClinicalImpression Communication CommunicationRequest Composition Condition Consent
    Coverage CoverageEligibilityRequest CoverageEligibilityResponse DetectedIssue DeviceRequest DeviceUseStatement
    DiagnosticReport DocumentManifest DocumentReference Encounter EnrollmentRequest EpisodeOfCare ExplanationOfBenefit
    FamilyMemberHistory Flag Goal ImagingStudy Immunization ImmunizationEvaluation ImmunizationRecommendation Invoice
    List MeasureReport Media MedicationAdministration MedicationDispense MedicationRequest MedicationStatement
    MolecularSequence NutritionOrder Observation Person Procedure Provenance QuestionnaireResponse RelatedPerson
    RequestGroup ResearchSubject RiskAssessment ServiceRequest Specimen SupplyDelivery VisionPrescription`,
  ),
  ...searchedBy('subject', 'AdverseEvent SupplyRequest'),
  ...searchedBy('member', 'Group'),
  ...searchedBy('actor', 'Schedule'),
  // R4's compartment leaves these out, though each can be searched by its patient.
  ...searchedBy('patient', 'Contract Device GuidanceResponse Task'),
  // In the compartments of earlier versions.
  ...searchedBy(
    'patient',
    'BodySite DeviceUseRequest EligibilityRequest ImagingManifest ImagingObjectSelection OrderResponse Sequence',
  ),
]);

/** Undefined for the Patient, and for a type that belongs to no patient. */
export const patientParameterOf = (type: string) => parameters.get(liftedTypes(type)[0] ?? type);

/** A Medication or a Practitioner belongs to no patient, so it is found by following references and not by a search. */
export const isOnlyReferredTo = (type: string) => type !== 'Patient' && patientParameterOf(type) === undefined;
