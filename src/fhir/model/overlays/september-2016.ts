import type { Overlay } from '../overlay.js';
import { actionText, reviewDates } from './january-2016.js';

const identity = 'url:uri identifier:Identifier* version:string name:string title:string';
const metadata = `status:code experimental:boolean description:string purpose:string usage:string ${reviewDates}
  coverage:UsageContext* topic:CC* contributor:Contributor* publisher:string contact:ContactDetail* copyright:string
  relatedResource:RelatedResource*`;

const knowledge: Overlay = {
  ModuleMetadata: null,
  ModuleDefinition: null,
  DecisionSupportRule: null,
  ActionDefinition: null,

  ContactDetail: '<Element name:string telecom:ContactPoint*',
  Contributor: '<Element type:code name:string contact:ContactDetail*',
  RelatedResource: '<Element type:code display:string citation:string url:uri document:Attachment resource:Ref',
  UsageContext: `<Element patientGender:CC* patientAgeGroup:CC* clinicalFocus:CC* targetUser:CC* workflowSetting:CC*
    workflowTask:CC* clinicalVenue:CC* jurisdiction:CC*`,
  DataRequirement: 'type profile:Ref* mustSupport..dateFilter',
  'DataRequirement.DateFilter': 'path value:dateTime|Period|Duration',

  Library: `${identity} type:CC ${metadata} parameter dataRequirement content:Attachment`,
  DecisionSupportServiceModule: `${identity} ${metadata} trigger..dataRequirement`,
  GuidanceResponse: `requestId:id identifier:Identifier module status subject:Ref context:Ref
    occurrenceDateTime:dateTime performer:Ref reason:CC|Ref note:Annotation* evaluationMessage..dataRequirement`,
  'GuidanceResponse.Action': `actionIdentifier label ${actionText} documentation:RelatedResource* relatedAction
    timing:dateTime|Period|Duration|Range participant type:Coding groupingBehavior:code selectionBehavior:code
    requiredBehavior:code precheckBehavior:code cardinalityBehavior:code resource action`,
  'ActionDefinition.RelatedAction': 'actionIdentifier relationship offset:Duration|Range anchor',
};

const conformance: Overlay = {
  ValueSet: 'url identifier:Identifier* version..expansion',
  CodeSystem: 'url..valueSet hierarchyMeaning:code compositional..concept',
  'CodeSystem.Property': 'code uri:uri description type',
  Conformance: 'url..kind instantiates:uri* software..document',
  'Conformance.Rest': 'mode..interaction searchParam..compartment',
  'Conformance.Resource': `type profile documentation:markdown interaction..conditionalCreate conditionalRead:code
    conditionalUpdate..searchParam`,
  StructureDefinition: 'url..context type:code baseDefinition..differential',
  'ElementDefinition.Type': 'code profile:uri targetProfile:uri aggregation versioning',
  'Bundle.Response': 'status..lastModified outcome:Resource',
  Signature: 'type..who onBehalfOf:uri|Ref contentType blob',
};

const requests: Overlay = {
  Order: null,
  OrderResponse: null,
  DiagnosticOrder: null,
  DiagnosticRequest: `<DomainResource identifier:Identifier* definition:Ref* basedOn:Ref* replaces:Ref*
    requisition:Identifier status:code stage:CC code:CC subject:Ref context:Ref occurrence:dateTime|Period|Timing
    authored:dateTime requester:Ref performerType:CC performer:Ref reason:CC* supportingInformation:Ref*
    note:Annotation* relevantHistory:Ref*`,
  MedicationOrder: `identifier..reasonReference note category:code dosageInstruction..priorPrescription
    eventHistory:MedicationOrder.Event*`,
  'MedicationOrder.DispenseRequest': 'validityPeriod..expectedSupplyDuration',
  'MedicationOrder.DosageInstruction': `text additionalInstructions:CC* timing..dose maxDosePerPeriod
    maxDosePerAdministration:Quantity maxDosePerLifetime:Quantity rate`,
  'MedicationOrder.Event': 'status:code action:CC dateTime:dateTime actor:Ref reason:CC',
  'MedicationOrder.Substitution': 'allowed:boolean reason',
  'Timing.Repeat': 'bounds:Duration|Range|Period count..offset',
  'Questionnaire.EnableWhen': 'question hasAnswer:boolean answer',
  QuestionnaireResponse: `identifier basedOn:Ref* parent:Ref* questionnaire..subject context:Ref author..source item`,
};

const clinical: Overlay = {
  AllergyIntolerance: `identifier..criticality code:CC patient attestedDate:dateTime recorder..onset
    lastOccurrence:dateTime note reaction`,
  Condition: `identifier clinicalStatus verificationStatus category severity code bodySite subject:Ref context:Ref
    onset:dateTime|Age|Period|Range|string abatement:dateTime|Age|boolean|Period|Range|string dateRecorded asserter
    stage evidence note:Annotation*`,
  Coverage: `status:code issuer isAgreement:boolean bin..group subGroup:string plan subPlan class:string dependent
    sequence network contract`,
  DiagnosticReport: 'identifier..issued performer:Ref* request..presentedForm',
  Encounter: 'identifier..statusHistory class:Coding type..indication account:Ref* hospitalization..partOf',
  MedicationAdministration: `identifier..effectiveTime performer:Ref prescription..dosage
    eventHistory:MedicationOrder.Event*`,
  'MedicationAdministration.Dosage': 'text..method dose:Quantity rate:Ratio|Quantity',
  MedicationStatement: `identifier..dateAsserted notTaken:boolean reasonNotTaken reasonForUseCode:CC*
    reasonForUseReference:Ref* note category:code dosage`,
  'MedicationStatement.Dosage': `text additionalInstructions:CC* timing..method dose:Quantity|Range
    rate:Ratio|Range|Quantity maxDosePerPeriod`,
  Observation: 'identifier status category:CC* code..component',
  'Observation.Component': 'code..dataAbsentReason interpretation:CC referenceRange',
  'Observation.ReferenceRange': 'low high meaning:CC* age text',
  Organization: 'identifier..name alias:string* telecom..contact endpoint:Ref*',
  Patient: 'identifier..communication generalPractitioner:Ref* managingOrganization link',
  Practitioner: 'identifier..photo role:Practitioner.PractitionerRole* qualification communication',
  'Practitioner.PractitionerRole': 'organization code:CC specialty..healthcareService endpoint:Ref*',
  Procedure: `identifier..bodySite reasonReference:Ref* reasonCode:CC* performer..focalDevice usedReference:Ref*
    usedCode:CC* component:Ref*`,
  'Provenance.Entity': 'role..display agent:Provenance.Agent*',
  Specimen: 'identifier..parent request:Ref* collection..container note:Annotation*',
  'Specimen.Collection': 'collector collected..bodySite',
  'Specimen.Treatment': 'description..additive time:dateTime|Period',
};

/** 1.6.0, on 1.4.0. */
export const september2016: Overlay = { ...knowledge, ...conformance, ...requests, ...clinical };
