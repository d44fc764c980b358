import { asList, type Json } from '../json.js';
import { kept } from '../lift/lowered-parts.js';
import type { Move, Moves } from '../lift/convert.js';
import { conditions } from './conditions.js';
import type { Wording } from './wording.js';

/** Each value inside a new element, as the `concept` of a CodeableReference. */
const inside =
  (name: string, part: string): Move =>
  (values) => ({ [name]: asList(values).map((value) => ({ [part]: value })) });

const reasons: Moves = { reasonCode: inside('reason', 'concept'), reasonReference: inside('reason', 'reference') };

const itemTypes = new Map<Json, Record<string, string>>([
  ['choice', { type: 'coding' }],
  ['open-choice', { type: 'coding', answerConstraint: 'optionsOrString' }],
]);

export const r5: Wording = {
  resources: {
    ServiceRequest: {
      moves: {
        ...reasons,
        code: inside('code', 'concept'),
        // R5 wants a name for each detail, which R4 does not give.
        ...kept('ServiceRequest', 'orderDetail'),
        locationCode: inside('location', 'concept'),
        locationReference: inside('location', 'reference'),
        supportingInfo: inside('supportingInfo', 'reference'),
        patientInstruction: inside('patientInstruction', 'instructionMarkdown'),
      },
    },
    MedicationRequest: {
      moves: {
        ...reasons,
        ...kept('MedicationRequest', 'instantiatesCanonical instantiatesUri detectedIssue'),
        medicationCodeableConcept: inside('medication', 'concept'),
        medicationReference: inside('medication', 'reference'),
        reportedBoolean: 'reported',
        reportedReference: (informationSource) => ({ reported: true, informationSource }),
      },
    },
    Medication: { moves: { form: 'doseForm', ...kept('Medication', 'manufacturer amount') } },
    Practitioner: { moves: { communication: inside('communication', 'language') } },
    Organization: {
      moves: { telecom: (telecom) => ({ contact: { telecom } }), address: inside('contact', 'address') },
    },
    Condition: conditions.R5,
    Questionnaire: {},
    QuestionnaireResponse: {},
  },
  parts: {
    Dosage: {
      asNeededBoolean: 'asNeeded',
      asNeededCodeableConcept: (asNeededFor) => ({ asNeeded: true, asNeededFor }),
    },
    'MedicationRequest.DispenseRequest': { performer: 'dispenser' },
    'Medication.Ingredient': {
      itemCodeableConcept: inside('item', 'concept'),
      itemReference: inside('item', 'reference'),
      strength: 'strengthRatio',
    },
    'Questionnaire.Item': { type: (type) => itemTypes.get(type) ?? { type } },
  },
  alike: ['Basic', 'Flag', 'Observation', 'OperationOutcome', 'Patient', 'RequestOrchestration'],
};
