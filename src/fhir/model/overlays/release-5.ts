import type { Overlay } from '../overlay.js';

/** R5, on R4: only the resources that Cairn answers with. */
export const release5Guidance: Overlay = {
  CodeableReference: '<Element concept:CC reference:Ref',
  RelatedArtifact: `type classifier:CC* label display citation document resource resourceReference:Ref
    publicationStatus:code publicationDate:date`,
  GuidanceResponse: `requestIdentifier..performer reason:CodeableReference* note evaluationMessage:Ref outputParameters
    result:Ref* dataRequirement`,
  RequestGroup: null,
  RequestOrchestration: `<DomainResource identifier:Identifier* instantiatesCanonical:canonical* instantiatesUri:uri*
    basedOn:Ref* replaces:Ref* groupIdentifier:Identifier status:code intent:code priority:code code:CC subject:Ref
    encounter:Ref authoredOn:dateTime author:Ref reason:CodeableReference* goal:Ref* note:Annotation*
    action:RequestGroup.Action*`,
  'RequestGroup.Action': `linkId:string prefix..documentation goal:Ref* condition input:RequestGroup.Action.Data*
    output:RequestGroup.Action.Data* relatedAction timing location:CodeableReference
    participant:RequestGroup.Action.Participant* type..resource definition:canonical|uri transform:canonical
    dynamicValue:RequestGroup.Action.DynamicValue* action`,
  'RequestGroup.Action.Data': 'title:string requirement:DataRequirement relatedData:string',
  'RequestGroup.Action.RelatedAction': 'targetId:id relationship endRelationship:code offset',
  'RequestGroup.Action.Participant': `type:code typeCanonical:canonical typeReference:Ref role:CC function:CC
    actor:canonical|Ref`,
  'RequestGroup.Action.DynamicValue': 'path:string expression:Expression',
};

/** R5, on those: what a response may hold, with the elements that R4's can become. */
export const release5: Overlay = {
  ServiceRequest: `identifier..doNotPerform code:CodeableReference
    quantity..performer location:CodeableReference* reason:CodeableReference* insurance
    supportingInfo:CodeableReference* specimen..note patientInstruction:ServiceRequest.PatientInstruction*
    relevantHistory`,
  'ServiceRequest.PatientInstruction': 'instruction:markdown|Ref',
  MedicationRequest: `identifier basedOn priorPrescription groupIdentifier status..doNotPerform
    medication:CodeableReference subject informationSource:Ref* encounter..requester reported:boolean performerType
    performer:Ref* recorder reason:CodeableReference* courseOfTherapyType..substitution eventHistory`,
  'MedicationRequest.DispenseRequest': 'initialFill..expectedSupplyDuration dispenser:Ref',
  Dosage: `sequence..timing asNeeded:boolean asNeededFor:CC* site..doseAndRate maxDosePerPeriod:Ratio*
    maxDosePerAdministration maxDosePerLifetime`,
  Medication: 'identifier..status doseForm:CC ingredient batch',
  'Medication.Ingredient': 'item:CodeableReference isActive strength:Ratio|CC|Quantity',
  'Questionnaire.Item': 'linkId..maxLength answerConstraint:code answerValueSet..item',
  QuestionnaireResponse: 'identifier:Identifier* basedOn..item',
  Practitioner: 'identifier..telecom gender birthDate address photo qualification communication:Patient.Communication*',
  Organization: 'identifier..alias contact:ExtendedContactDetail* partOf endpoint',
  ExtendedContactDetail: '<Element purpose:CC name:HumanName* telecom:ContactPoint* address:Address',
  Condition: 'identifier..recordedDate stage evidence:CodeableReference* note',
  DeviceUseStatement: null,
  DocumentManifest: null,
  Media: null,
};

/** 5.0.0-snapshot3, on R5's guidance: two cardinalities were still R4's. */
export const release5Snapshot: Overlay = {
  GuidanceResponse: 'requestIdentifier..note evaluationMessage:Ref* outputParameters result:Ref dataRequirement',
};
