import type { Overlay } from '../overlay.js';
import { actionText, answerTypes, reviewDates } from './january-2016.js';

const action = `actionIdentifier:Identifier label:string ${actionText} supportingEvidence:Attachment*`;
const actionEffect = 'type:code behavior:ActionDefinition.Behavior* resource:Ref';

const knowledge: Overlay = {
  ModuleMetadata: `<Element url:uri identifier version name:string title..status experimental:boolean
    description..usage ${reviewDates} coverage topic contributor publisher:string contact:ModuleMetadata.Contact*
    copyright:string relatedResource`,
  'ModuleMetadata.Coverage': '<Element focus:Coding value',
  'ModuleMetadata.Contributor': '<Element type name:string contact:ModuleMetadata.Contact*',
  'ModuleMetadata.Contact': '<Element name:string telecom:ContactPoint*',
  'ModuleMetadata.RelatedResource': '<Element type document resource:Ref',

  TriggerDefinition: `<Element type:code eventName:string eventTiming:Timing|Ref|date|dateTime
    eventData:DataRequirement`,
  ParameterDefinition: '<Element name:code use:code min:integer max:string documentation:string type:code profile:Ref',
  DataRequirement: `<Element type:code profile:Ref mustSupport:string* codeFilter:DataRequirement.CodeFilter*
    dateFilter:DataRequirement.DateFilter*`,
  'DataRequirement.CodeFilter': `<Element path:string valueSet:string|Ref valueCode:code* valueCoding:Coding*
    valueCodeableConcept:CC*`,
  'DataRequirement.DateFilter': '<Element path:string value:dateTime|Period',

  ActionDefinition: `<Element ${action} documentation:Attachment* relatedAction:ActionDefinition.RelatedAction
    participantType:code* ${actionEffect} customization:DecisionSupportRule.Customization* action:ActionDefinition*`,
  'ActionDefinition.RelatedAction': 'actionIdentifier:Identifier relationship:code offset:Quantity|Range anchor:code',
  'ActionDefinition.Behavior': 'type:Coding value:Coding',

  Library: `moduleMetadata:ModuleMetadata model:ModuleDefinition.Named* library:ModuleDefinition.Library*
    codeSystem:ModuleDefinition.Named* valueSet:ModuleDefinition.ValueSet* parameter:ParameterDefinition*
    dataRequirement:DataRequirement* document`,
  DecisionSupportServiceModule: `moduleMetadata:ModuleMetadata trigger:TriggerDefinition*
    parameter:ParameterDefinition* dataRequirement:DataRequirement*`,
  DecisionSupportRule: `moduleMetadata:ModuleMetadata library trigger:TriggerDefinition* condition
    action:ActionDefinition*`,
  GuidanceResponse: 'requestId..action dataRequirement:DataRequirement*',
  'GuidanceResponse.Action': `${action} relatedAction:ActionDefinition.RelatedAction documentation participant
    ${actionEffect} action:GuidanceResponse.Action*`,
};

const conformance: Overlay = {
  ValueSet: 'url..extensible compose expansion',
  CodeSystem: `<DomainResource url:uri identifier:Identifier version:string name:string status:code
    experimental:boolean publisher:string contact:ValueSet.Contact* date:dateTime description:string useContext:CC*
    requirements:string copyright:string caseSensitive:boolean valueSet:uri compositional:boolean versionNeeded:boolean
    content:code count:unsignedInt filter:CodeSystem.Filter* property:CodeSystem.Property* concept:CodeSystem.Concept*`,
  'CodeSystem.Filter': 'code:code description:string operator:code* value:string',
  'CodeSystem.Property': 'code:code description:string type:code',
  'CodeSystem.Concept': `code:code display:string definition:string designation:ValueSet.Designation*
    property:CodeSystem.ConceptProperty* concept:CodeSystem.Concept*`,
  'CodeSystem.ConceptProperty': 'code:code value:code|Coding|string|integer|boolean|dateTime',

  Conformance: 'url..experimental date publisher contact description useContext:CC* requirements..document',
  OperationDefinition: `url..experimental date publisher contact description useContext:CC* requirements..code
    comment:string base..parameter`,
  'OperationDefinition.Parameter': 'name..type searchType:code profile..part',
  'OperationOutcome.Issue': 'severity..location expression:string*',
  StructureDefinition: `url..kind abstract..context baseType:code baseDefinition:uri derivation:code snapshot
    differential`,
  ElementDefinition: 'path..base contentReference:uri type defaultValue..mapping',
  'ElementDefinition.Constraint': 'key..human expression:string xpath',
  'ElementDefinition.Type': 'code..aggregation versioning:code',
};

const requests: Overlay = {
  DiagnosticOrder: 'identifier status priority subject encounter orderer reason..specimen event..note',
  MedicationOrder: `identifier status medication patient encounter dateWritten prescriber reasonCode:CC*
    reasonReference:Ref* dateEnded reasonEnded note:Annotation* dosageInstruction..priorPrescription`,
  'MedicationOrder.DosageInstruction': 'text..dose rate:Ratio|Range|Quantity maxDosePerPeriod',
  ReferralRequest: `identifier basedOn:Ref* parent:Identifier status category:code type priority patient context:Ref
    fulfillmentTime authored:dateTime requester specialty recipient reason..supportingInformation`,
  'Timing.Repeat': `bounds count countMax:integer duration durationMax durationUnit:code frequency..periodMax
    periodUnit:code when offset:unsignedInt`,

  Questionnaire: 'url:uri identifier..telecom useContext:CC* title..item',
  'Questionnaire.Item': `linkId concept prefix:string text type enableWhen:Questionnaire.EnableWhen* required repeats
    readOnly:boolean maxLength:integer options option:Questionnaire.Option* initial:${answerTypes} item`,
  'Questionnaire.EnableWhen': `question:string answered:boolean answer:${answerTypes}`,
  'Questionnaire.Option': 'value:integer|date|time|string|Coding',
  QuestionnaireResponse: 'identifier..encounter item:QuestionnaireResponse.Item*',
  'QuestionnaireResponse.Item': `linkId:string text:string subject:Ref answer:QuestionnaireResponse.Answer*
    item:QuestionnaireResponse.Item*`,
  'QuestionnaireResponse.Answer': 'value item:QuestionnaireResponse.Item*',
};

const clinical: Overlay = {
  AllergyIntolerance: `identifier status type category criticality substance patient recordedDate recorder reporter
    onset lastOccurence note:Annotation* reaction`,
  'AllergyIntolerance.Reaction': 'substance..exposureRoute note:Annotation*',
  Basic: 'identifier..subject created author',
  Coverage: `issuer:Identifier|Ref bin:string period type planholder:Identifier|Ref beneficiary:Identifier|Ref
    relationship:Coding identifier..sequence exception:Coding* school:string network:string contract`,
  Device: `identifier udiCarrier:Identifier status type lotNumber manufacturer manufactureDate expirationDate:dateTime
    model version patient owner contact location url note`,
  'Medication.Content': 'item:CC|Ref amount',
  'Medication.Ingredient': 'item:CC|Ref amount',
  MedicationAdministration: `identifier status medication patient encounter effectiveTime practitioner
    prescription..reasonGiven device note:Annotation* dosage`,
  MedicationStatement: `identifier status medication patient effective informationSource supportingInformation
    dateAsserted wasNotTaken..reasonForUse note:Annotation* dosage`,
  Observation: 'identifier..interpretation comment:string bodySite..component',
  Practitioner: 'identifier active name:HumanName* telecom..communication',
  'Practitioner.PractitionerRole': `organization:Ref role specialty identifier:Identifier* telecom:ContactPoint*
    period..healthcareService`,
  Provenance: 'target..recorded reason:Coding* activity:Coding location..signature',
  Specimen: 'identifier accessionIdentifier status type subject receivedTime parent collection..container',
  'Specimen.Collection': 'collector comment:string collected..bodySite',
};

/** 1.4.0, on 1.2.0. */
export const may2016: Overlay = { ...knowledge, ...conformance, ...requests, ...clinical };
