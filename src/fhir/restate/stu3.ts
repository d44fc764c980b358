import { asTexts } from '../json.js';
import { translate, unchanged, type Move, type Moves } from '../lift/convert.js';
import { firstThenKept, kept, neverForbidden, soleDose, someRepeats } from '../lift/lowered-parts.js';
import { conditions } from './conditions.js';
import { september2016 } from './drafts.js';
import { absent, byName, type Wording } from './wording.js';

const definition: Move = (urls) => ({ definition: asTexts(urls).map((reference) => ({ reference })) });

const requestMoves: Moves = { encounter: 'context', requester: (agent) => ({ requester: { agent } }) };
const definedMoves: Moves = { ...requestMoves, instantiatesCanonical: definition, instantiatesUri: definition };

const requestStatuses = {
  ...unchanged('draft active completed entered-in-error unknown'),
  'on-hold': 'suspended',
  revoked: 'cancelled',
};

const requestIntents = unchanged('proposal plan order original-order reflex-order filler-order instance-order option');

const medicationIntents = {
  ...unchanged('proposal plan order instance-order'),
  ...{ 'original-order': 'order', 'reflex-order': 'order', 'filler-order': 'order' },
};

const { parts } = september2016;

export const stu3: Wording = {
  resources: {
    ...byName('Basic Patient Practitioner Organization Medication'),
    ServiceRequest: {
      becomes: 'ProcedureRequest',
      moves: {
        ...definedMoves,
        ...kept(
          'ServiceRequest',
          `orderDetail quantityQuantity quantityRatio quantityRange locationCode locationReference insurance
          patientInstruction`,
        ),
        performer: firstThenKept('performer', 'ServiceRequest.performer', 'Reference'),
      },
      derive: ({ status, intent, code = absent('unknown') }, path) => ({
        status: translate(requestStatuses, status, `${path}.status`),
        intent: translate(requestIntents, intent, `${path}.intent`),
        code,
      }),
    },
    MedicationRequest: {
      moves: {
        ...definedMoves,
        ...kept(
          'MedicationRequest',
          'statusReason reportedBoolean reportedReference performer performerType courseOfTherapyType insurance',
        ),
        doNotPerform: neverForbidden,
        category: firstThenKept('category', 'MedicationRequest.category', 'CodeableConcept'),
      },
      derive: ({ intent }, path) => ({ intent: translate(medicationIntents, intent, `${path}.intent`) }),
    },
    CommunicationRequest: {
      moves: {
        ...requestMoves,
        ...kept('CommunicationRequest', 'statusReason'),
        doNotPerform: neverForbidden,
        about: 'topic',
      },
      derive: ({ status }, path) => ({ status: translate(requestStatuses, status, `${path}.status`) }),
    },
    Condition: conditions.STU3,
    Observation: { moves: { encounter: 'context' } },
    Questionnaire: { moves: kept('Questionnaire', 'derivedFrom') },
  },
  parts: {
    Meta: { source: null },
    Reference: { type: null },
    Dosage: { doseAndRate: soleDose },
    'MedicationRequest.DispenseRequest': {
      ...kept('MedicationRequest.DispenseRequest', 'dispenseInterval'),
      numberOfRepeatsAllowed: someRepeats,
    },
    'MedicationRequest.Substitution': { allowedBoolean: 'allowed' },
    'Questionnaire.Item': { ...parts['Questionnaire.Item'], definition: 'definition', code: 'code' },
    'Questionnaire.Option': { initialSelected: null },
    'Questionnaire.EnableWhen': { ...parts['Questionnaire.EnableWhen'] },
  },
};
