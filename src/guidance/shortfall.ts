import { isAbsent } from '../chart/completeness.js';
import { doubtsOfChart } from '../chart/doubts.js';
import type { PatientData } from '../chart/patient-data.js';
import { typeReferredTo } from '../chart/references.js';
import { isSameKind } from '../chart/searches.js';
import type { Run } from '../cql/logic.js';
import type { Requirement } from '../fhir/data-requirement.js';
import type { Doubt } from '../fhir/doubt.js';
import { withoutDuplicates } from '../fhir/json.js';
import { warningIssue, type Issue } from '../fhir/outcome.js';
import { vocabularyKey } from '../knowledge/program.js';
import type { Consultation } from './consultation.js';
import type { LoadedProgram } from './loaded-program.js';

/** What one run of the logic had to do without. Every protocol goes by this. */
export interface Shortfall {
  /** Whether the logic looked for the data of a requirement. What it never looked for cannot have mattered. */
  wasRead: (requirement: Requirement) => boolean;
  /** What it could not use, of the data and of the terminology. */
  doubts: Doubt[];
  warnings: Issue[];
}

const isDoubt = ({ code }: Issue) => code === 'incomplete';

export function shortfallOf(
  { mentions }: LoadedProgram,
  patientData: PatientData,
  terminology: Consultation,
  runs: Run[],
  said: readonly Issue[],
): Shortfall {
  const types = new Set([
    ...runs.flatMap((run) => run.retrieves()).map(({ type }) => type),
    ...[...patientData.chart.missed].flatMap((reference) => typeReferredTo(reference) ?? []),
  ]);
  const { doubts, warnings } = doubtsOfChart(patientData, { types, mentions });
  const ofLogic = [...said.filter(isDoubt), ...terminology.caveats()];
  return {
    wasRead: ({ type }) => [...types].some((read) => read.endsWith('Resource') || isSameKind(read, type)),
    doubts: withoutDuplicates([
      ...ofLogic.map(({ message, remedy }): Doubt => ({ about: 'content', why: message, remedy })),
      ...doubts,
    ]),
    warnings: [...said.filter((issue) => !isDoubt(issue)), ...warnings],
  };
}

export function notesOfAbsence(requirements: Requirement[], patientData: PatientData): Issue[] {
  const types = new Set(requirements.map(({ type }) => type).filter((type) => isAbsent(type, patientData)));
  return [...types].map((type) =>
    warningIssue('not-supported', `This site's EHR serves no ${type} (--absent-type), so none was looked for.`),
  );
}

/** For a clinician: "HbA1c since 2025-06-15". */
export function inWords({ type, codeFilters, dateFilters }: Requirement, { vocabulary }: LoadedProgram): string {
  const names = codeFilters.flatMap(({ valueSet, codes }) => {
    const held =
      valueSet === undefined ? undefined : vocabulary.get(vocabularyKey({ type: 'ValueSet', reference: valueSet }));
    return [
      ...(typeof held === 'object' && held.title ? [held.title] : []),
      ...codes.map(({ code, display }) => display ?? code),
    ];
  });
  const when = dateFilters.flatMap(({ period, duration }) => {
    if (duration) return `in the last ${duration.value} ${duration.unit}`;
    return period?.start === undefined ? [] : `since ${period.start.slice(0, 10)}`;
  });
  return [names.length > 0 ? `"${names.join('" or "')}"` : type, ...when].join(' ');
}
