import type { Fetched } from '../../ehr/wanted.js';
import type { Chart } from '../../fhir/chart.js';
import type { Requirement } from '../../fhir/data-requirement.js';
import { liftedTypes } from '../../fhir/lift/lift.js';
import { intercepted, type LoadedModule } from '../../guidance/loaded-program.js';

const everydayWords = new Map([
  ['AllergyIntolerance', 'allergies'],
  ['Condition', 'conditions'],
  ['DiagnosticReport', 'reports'],
  ['Encounter', 'encounters'],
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

const typesOf = (requirements: Requirement[]) => [...new Set(requirements.flatMap(({ type }) => liftedTypes(type)))];

const wordsFor = (type: string) => everydayWords.get(type) ?? type;

/** For a summary: "allergies, prescriptions". */
export const nameUnchecked = (requirements: Requirement[]) => typesOf(requirements).map(wordsFor).join(', ');

/** The same with their FHIR types, and why each is missing. */
export function explainUnchecked(requirements: Requirement[], failures: Fetched['failures']): string {
  const byCause = new Map<string, string[]>();
  for (const type of typesOf(requirements)) {
    const failure = failures.findLast((held) => liftedTypes(held.type).includes(type));
    const cause = failure?.cause ?? 'not received, or not in full';
    const name = everydayWords.has(type) ? `${wordsFor(type)} (${type})` : type;
    byCause.set(cause, [...(byCause.get(cause) ?? []), name]);
  }
  return [...byCause].map(([cause, names]) => `${names.join(', ')}: ${cause}`).join('; ') + '.';
}

/** Which of `needs` the logic goes on to look for. Data that it never looks for cannot have mattered. */
export function watchingRetrieves(program: LoadedModule, needs: Requirement[]) {
  const needed = [...needs.map(({ type }) => type), ...typesOf(needs)];
  // Without CQL there is nothing to watch, and any of it may be read.
  const retrieved = new Set(needed);
  let started = false;
  const watched = (chart: Chart) =>
    new Proxy(chart, {
      get(_, name): unknown {
        // The logic asks only for types that the chart says it has.
        if (name === 'types') return () => [...new Set([...chart.types(), ...needed])];
        if (name === 'ofType') return (type: string) => retrieved.add(type) && chart.ofType(type);
        // A Chart has private fields, which its methods cannot reach through a proxy.
        const member: unknown = Reflect.get(chart, name);
        return typeof member === 'function' ? member.bind(chart) : member;
      },
    });
  const watching = intercepted(program, (logic, inputs) => {
    if (!started) retrieved.clear();
    started = true;
    return logic.start({ ...inputs, chart: watched(inputs.chart) });
  });
  return { watching, retrieved };
}
