import { whyUnknown } from '../chart/completeness.js';
import { usesPatient } from '../chart/gaps.js';
import { assemblePatientData, type PatientData } from '../chart/patient-data.js';
import { unresolved } from '../chart/references.js';
import { isSameKind } from '../chart/searches.js';
import type { Source } from '../chart/supplied-data.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { FhirError } from '../fhir/outcome.js';
import { Consultation } from '../guidance/consultation.js';
import type { GuidanceRequest } from '../guidance/guidance.js';
import { expectsR4, type LoadedModule } from '../guidance/loaded-program.js';
import { followedTypes } from '../guidance/needs.js';
import { merged, needsOf, type Need } from './searches.js';

export interface FhirServer {
  base: string;
  token?: string;
}

/** What a worker asks the main thread to fetch. */
export interface Wanted {
  patientId: string;
  /** One for each type. Where there are `pages`, they would complete a search that was sent in part. */
  searches: { need: Need; pages: string[] }[];
  /** References. */
  reads: string[];
  /** The types that references in what is fetched are followed to. */
  followed: string[];
}

/** A job's answer when it would rather have more data first. The server is the configured one unless it is named. */
export interface Wanting {
  wanted: Wanted;
  server?: FhirServer;
}

/** What a job that can ask for data is told. */
export interface Gathering {
  /** The base URL of `--fhir-server`. */
  configuredServer?: string;
  /** Present on the second run, which must answer. */
  fetched?: Source[];
}

export interface PlannedEvaluation {
  program: LoadedModule;
  request: GuidanceRequest;
}

/** Only this may go into a URL: a comma would add a second patient to a search, and dots alone leave the path. */
export const isPlainId = (id: string) => /^[\w.-]+$/.test(id) && !/^\.+$/.test(id);

function patientDataOf({ program, request }: PlannedEvaluation): PatientData | undefined {
  try {
    return assemblePatientData(request, expectsR4(program.logic));
  } catch (error) {
    // The evaluation meets the same fault, and reports it.
    if (error instanceof FhirError) return undefined;
    throw error;
  }
}

/** For calls that name their patient without sending the Patient. */
export function wantedFromConfigured(call: Gathering, evaluations: PlannedEvaluation[]): Wanted | undefined {
  if (call.fetched || call.configuredServer === undefined) return undefined;
  const subject = evaluations.map(patientDataOf).find(Boolean)?.subject;
  const own = `${call.configuredServer.replace(/\/+$/, '')}/`;
  const reference = subject?.reference?.startsWith(own) ? subject.reference.slice(own.length) : subject?.reference;
  // Another server's Patient/1 is not this one's.
  const id = /^Patient\/([^/]+)(\/_history\/[^/]+)?$/.exec(reference ?? '')?.[1];
  return subject?.patient || id === undefined || !isPlainId(id) ? undefined : wantedBy(evaluations, id);
}

/** What the evaluations need and their data leaves unknown. Undefined if that is nothing. */
export function wantedBy(evaluations: PlannedEvaluation[], patientId: string): Wanted | undefined {
  const each = evaluations.flatMap((evaluation) => {
    const patientData = evaluation.program.logic && patientDataOf(evaluation);
    return patientData ? wantedByOne(evaluation, patientData, patientId) : [];
  });
  const all = <T>(list: (wanted: (typeof each)[number]) => T[]) => [...new Set(each.flatMap(list))];
  const nextPages = evaluations[0]?.request.data.nextPages ?? [];
  const beyondPages = all(({ evenIfPaged }) => evenIfPaged.map(({ type }) => type));
  const searches = merged(all(({ needs }) => needs)).map((need) => {
    const pages = beyondPages.includes(need.type) ? [] : nextPages.filter(({ type }) => isSameKind(type, need.type));
    return { need, pages: pages.map(({ url }) => url) };
  });
  const reads = all((wanted) => wanted.reads);
  return searches.length + reads.length > 0
    ? { patientId, searches, reads, followed: all(({ followed }) => followed) }
    : undefined;
}

function wantedByOne(
  { program, request: { data, now } }: PlannedEvaluation,
  patientData: PatientData,
  patientId: string,
) {
  const terminology = new Consultation(program.vocabulary);
  const requirements = [...program.module.requirements, ...program.undeclared];
  const { absentTypes, nextPages = [] } = data;
  const needsLeftBy = (known: PatientData) => {
    const isUnknown = (requirement: Requirement) => {
      try {
        return whyUnknown(requirement, known, { terminology, now }) !== undefined;
      } catch {
        // A value set is missing, which the evaluation reports. Until then nothing is known.
        return true;
      }
    };
    return needsOf(requirements.filter(isUnknown), { terminology, now, toR4: known.isR4, absentTypes });
  };
  const needs = needsLeftBy(patientData);
  const searches = data.searches.map((search) =>
    nextPages.some(({ type }) => type === search.type) ? { ...search, complete: true } : search,
  );
  const evenIfPaged = nextPages.length === 0 ? needs : needsLeftBy({ ...patientData, searches });
  const followed = followedTypes(requirements).filter((type) => !absentTypes?.includes(type));
  const patient =
    patientData.subject.patient || !usesPatient(program.module, program.readsData) ? [] : [`Patient/${patientId}`];
  return { needs, evenIfPaged, followed, reads: [...patient, ...unresolved(patientData.sent, followed)] };
}
