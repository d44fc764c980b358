import { asList, asObjects, asText, type Json } from '../json.js';
import { sole, translate, unchanged, type Moves } from '../lift/convert.js';
import { terminologyBase } from '../lift/datatypes.js';
import { firstThenKept, kept } from '../lift/lowered-parts.js';
import { joinedNotes, type Restatement } from './wording.js';

/** A status that is only text stays a concept, which `translate` refuses. */
const codeOf = (concept: Json | undefined) => sole(sole(concept).coding).code ?? concept;

const verifications = {
  ...unchanged('provisional differential confirmed refuted entered-in-error'),
  unconfirmed: 'unknown',
};

/** Before R4 the statuses are codes. */
const older = (clinical: Record<string, string>, moves: Moves): Restatement => ({
  moves: { ...kept('Condition', 'recorder'), ...moves },
  derive: ({ clinicalStatus, verificationStatus }, path) => ({
    clinicalStatus: translate(clinical, codeOf(clinicalStatus), `${path}.clinicalStatus`),
    verificationStatus: translate(verifications, codeOf(verificationStatus), `${path}.verificationStatus`) ?? 'unknown',
  }),
});

const of2016 = (moves: Moves) =>
  older(
    { ...unchanged('active relapse remission resolved'), recurrence: 'relapse' },
    {
      category: firstThenKept('category', 'Condition.category', 'CodeableConcept'),
      recordedDate: (time) => ({ dateRecorded: asText(time)?.slice(0, 10) }),
      ...moves,
    },
  );

/** An order often contains the Condition that is its reason. */
export const conditions = {
  until140: of2016({ subject: 'patient', note: joinedNotes('notes') }),
  '1.6.0': of2016({ encounter: 'context' }),
  STU3: older(
    { ...unchanged('active recurrence inactive remission resolved'), relapse: 'recurrence' },
    { encounter: 'context', recordedDate: 'assertedDate' },
  ),
  R5: {
    moves: {
      ...kept('Condition', 'recorder asserter'),
      evidence: (all) => ({
        evidence: asObjects(all).flatMap(({ code, detail }) => [
          ...asList(code).map((concept) => ({ concept })),
          ...asList(detail).map((reference) => ({ reference })),
        ]),
      }),
    },
    derive: ({ clinicalStatus }) => ({
      clinicalStatus: clinicalStatus ?? {
        coding: [{ system: `${terminologyBase}condition-clinical`, code: 'unknown' }],
      },
    }),
  },
} satisfies Record<string, Restatement>;
