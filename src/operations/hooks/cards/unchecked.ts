import type { Doubt } from '../../../fhir/doubt.js';
import { liftedTypes } from '../../../fhir/lift/lift.js';

const everydayWords = new Map([
  ['AllergyIntolerance', 'allergies'],
  ['Appointment', 'appointments'],
  ['CarePlan', 'care plans'],
  ['Condition', 'conditions'],
  ['DiagnosticReport', 'reports'],
  ['Encounter', 'encounters'],
  ['FamilyMemberHistory', 'family history'],
  ['ImagingStudy', 'imaging studies'],
  ['Immunization', 'immunizations'],
  ['Medication', 'drug details'],
  ['MedicationDispense', 'dispensed medications'],
  ['MedicationRequest', 'prescriptions'],
  ['MedicationStatement', 'reported medications'],
  ['Observation', 'results'],
  ['Patient', 'age and sex'],
  ['Procedure', 'procedures'],
  ['ServiceRequest', 'other orders'],
]);

/** A card lists this many single things. The record has them all. */
const mostListed = 5;

const wordsFor = (type: string) => everydayWords.get(type) ?? type;

/** Each kind of data once, with why it is not known. */
const kindsOf = (doubts: Doubt[]) =>
  new Map(
    doubts.flatMap((doubt) =>
      doubt.about === 'kind' ? liftedTypes(doubt.type).map((type) => [type, doubt.why] as const) : [],
    ),
  );

/** For a summary: "allergies, prescriptions". */
export const nameUnchecked = (doubts: Doubt[]) =>
  [...kindsOf(doubts).keys()].map(wordsFor).join(', ') || 'some data could not be used';

/** The same with their FHIR types and why each is missing, and then what could not be used. Empty if there is no doubt. */
export function explainUnchecked(doubts: Doubt[]): string {
  const byCause = new Map<string, string[]>();
  for (const [type, cause] of kindsOf(doubts)) {
    const name = everydayWords.has(type) ? `${wordsFor(type)} (${type})` : type;
    byCause.set(cause, [...(byCause.get(cause) ?? []), name]);
  }
  const kinds = [...byCause].map(([cause, names]) => `${names.join(', ')}: ${cause}`).join('; ');
  const contents = [...new Set(doubts.flatMap(({ about, why }) => (about === 'content' ? why : [])))];
  const more = contents.length > mostListed ? [`There are ${contents.length - mostListed} more in the record.`] : [];
  return [...(kinds === '' ? [] : [`${kinds}.`]), ...contents.slice(0, mostListed), ...more].join(' ');
}

/** What the logic looked for in a complete search and did not find. It is a fact about the patient, and no doubt. */
export const explainNotOnRecord = (things: string[]) =>
  things.length === 0 ? '' : `The record has no usable ${[...new Set(things)].join(', and no ')}.`;
