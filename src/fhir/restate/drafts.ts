import { asObjects } from '../json.js';
import { isSet, translate, unchanged, type Moves } from '../lift/convert.js';
import { loweredStatus, lowerings, questionnaireMoves, questionnaireStatuses } from '../lift/lower.js';
import { firstThenKept, kept, may2016 as parts140 } from '../lift/lowered-parts.js';
import { unprocessable } from '../outcome.js';
import { conditions } from './conditions.js';
import { absent, byName, joinedNotes, type Restatement, type Wording } from './wording.js';

const procedureRequest: Restatement = {
  becomes: 'ProcedureRequest',
  moves: { ...lowerings.ProcedureRequest.moves, ...kept('ServiceRequest', 'intent') },
  derive: (request) => ({
    status: loweredStatus(request, 'ProcedureRequest'),
    code: request.code ?? absent('unknown'),
  }),
};

const medicationOrder = (moves: Moves = {}): Restatement => ({
  becomes: 'MedicationOrder',
  moves: { ...lowerings.MedicationOrder.moves, ...kept('MedicationRequest', 'intent'), ...moves },
  derive: (request) => ({ status: loweredStatus(request, 'MedicationOrder') }),
});

const questionnaire = (moves: Moves = {}): Restatement => ({
  moves: { ...questionnaireMoves, ...moves },
  // One of the drafts' own can have R4's shape.
  derive: ({ status = 'draft' }, path) => ({
    status: translate({ ...questionnaireStatuses, ...unchanged('published') }, status, `${path}.status`),
  }),
});

const partsOf = (type: string, moves: Moves) => ({ [type]: { ...parts140.moves[type], ...moves } });

export const may2016: Wording = {
  resources: {
    ...byName('Basic Patient Practitioner Organization Medication'),
    Condition: conditions.until140,
    ServiceRequest: procedureRequest,
    MedicationRequest: medicationOrder(),
    Questionnaire: questionnaire(),
  },
  parts: { ...parts140.moves, Reference: { type: null, ...kept('Reference', 'identifier') } },
};

export const september2016: Wording = {
  resources: {
    ...may2016.resources,
    Condition: conditions['1.6.0'],
    MedicationRequest: medicationOrder(kept('MedicationRequest', 'statusReason')),
  },
  parts: {
    ...may2016.parts,
    'Timing.Repeat': {},
    ...partsOf('MedicationOrder.DosageInstruction', {
      additionalInstruction: 'additionalInstructions',
      maxDosePerAdministration: 'maxDosePerAdministration',
      maxDosePerLifetime: 'maxDosePerLifetime',
    }),
    'MedicationOrder.Substitution': { allowedBoolean: 'allowed' },
    ...partsOf('Questionnaire.EnableWhen', {
      answerBoolean: (answer, path, { operator }) => ({
        [operator === 'exists' ? 'hasAnswer' : 'answerBoolean']: isSet(answer, path),
      }),
    }),
  },
};

/** Also for 1.0.2, whose orders are the same. Its Questionnaire has no items, and so is refused. */
export const january2016: Wording = {
  resources: {
    ...may2016.resources,
    MedicationRequest: medicationOrder({
      reasonCode: firstThenKept('reasonCodeableConcept', 'MedicationRequest.reasonCode', 'CodeableConcept'),
      note: joinedNotes('note'),
    }),
    Questionnaire: questionnaire(kept('Questionnaire', 'url')),
  },
  parts: {
    ...may2016.parts,
    ...partsOf('Timing.Repeat', { durationUnit: 'durationUnits', periodUnit: 'periodUnits' }),
    ...partsOf('Questionnaire.Item', {
      ...kept('Questionnaire.Item', 'prefix maxLength'),
      answerOption: (options, path) => ({
        option: asObjects(options).map(({ valueCoding }) => {
          if (valueCoding === undefined) throw unprocessable('An option must be a Coding.', path);
          return valueCoding;
        }),
      }),
    }),
  },
};
