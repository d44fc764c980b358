import { isMet } from '../chart/completeness.js';
import { usesPatient } from '../chart/gaps.js';
import { assemblePatientData, type EventData, type PatientData } from '../chart/patient-data.js';
import { isOnlyReferredTo, unresolved } from '../chart/references.js';
import type { Search } from '../chart/supplied-data.js';
import { requirementFor, type Requirement } from '../fhir/data-requirement.js';
import { withoutDuplicates, type Resource } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { FhirError } from '../fhir/outcome.js';
import { Consultation } from '../guidance/consultation.js';
import type { GuidanceRequest } from '../guidance/guidance.js';
import { expectsR4, type LoadedModule } from '../guidance/loaded-program.js';
import { followedTypes, searchesFor } from './searches.js';

export interface FhirServer {
  base: string;
  token?: string;
}

/** The rest of a search whose first page was sent. */
export interface NextPage {
  type: string;
  url: string;
}

/** What a worker asks the main thread to fetch. */
export interface Wanted {
  patientId: string;
  /** Relative URLs. */
  searches: string[];
  pages: NextPage[];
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

export interface Fetched {
  /** Searchset Bundles and single resources. An OperationOutcome stands where something could not be had. */
  resources: Resource[];
  /** Why data of a type could not be had. */
  failures: { type: string; cause: string }[];
}

/** What a job that can ask for data is told. */
export interface Gathering {
  /** By program key. */
  undeclared: Map<string, Requirement[]>;
  /** The base URL of `--fhir-server`. */
  configuredServer?: string;
  /** Present on the second run, which must answer. */
  fetched?: Fetched;
}

export interface PlannedEvaluation {
  program: LoadedModule;
  request: GuidanceRequest;
}

export const fetchedData = ({ fetched }: Gathering) =>
  (fetched?.resources ?? []).map((json) => ({ json, path: 'fetched' }));

/** All that a module reads beyond its declarations, the Medications behind its drug filters included. */
export function undeclaredBy({ key, module }: LoadedModule, { undeclared }: Gathering): Requirement[] {
  const reads = undeclared.get(key) ?? [];
  const all = [...module.requirements, ...reads];
  const implied = followedTypes(all).filter((type) => !all.some((requirement) => requirement.type === type));
  return [...reads, ...implied.map((type) => requirementFor(type))];
}

/** A caller who sends the data is held to what is declared. Once Cairn has fetched it, all that is read counts. */
export const withUndeclared = (data: EventData, program: LoadedModule, call: Gathering): EventData =>
  call.fetched ? { ...data, undeclared: undeclaredBy(program, call) } : data;

/** Only this may go into a URL: a comma would add a second patient to a search, and dots alone leave the path. */
export const isPlainId = (id: string) => /^[\w.-]+$/.test(id) && !/^\.+$/.test(id);

function patientDataOf({ program, request }: PlannedEvaluation): PatientData | undefined {
  try {
    return assemblePatientData(request.data, request.parameters, request.patient, expectsR4(program.logic));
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
  return subject?.patient || id === undefined || !isPlainId(id) ? undefined : wantedBy(call, evaluations, id, []);
}

/** What the evaluations need and their data leaves unknown. Undefined if that is nothing. */
export function wantedBy(
  call: Gathering,
  evaluations: PlannedEvaluation[],
  patientId: string,
  nextPages: NextPage[],
): Wanted | undefined {
  const each = evaluations.flatMap((evaluation) => {
    const patientData = evaluation.program.logic && patientDataOf(evaluation);
    return patientData ? wantedByOne(call, evaluation, patientData, patientId, nextPages) : [];
  });
  const all = <T>(list: (wanted: Wanted) => T[]) => withoutDuplicates(each.flatMap(list));
  const wanted = {
    patientId,
    searches: all(({ searches }) => searches),
    pages: all(({ pages }) => pages),
    reads: all(({ reads }) => reads),
    followed: all(({ followed }) => followed),
  };
  return wanted.searches.length + wanted.pages.length + wanted.reads.length > 0 ? wanted : undefined;
}

function wantedByOne(
  call: Gathering,
  { program, request: { data, now } }: PlannedEvaluation,
  patientData: PatientData,
  patientId: string,
  nextPages: NextPage[],
): Wanted {
  const terminology = new Consultation(program.vocabulary);
  const needs = [...program.module.requirements, ...undeclaredBy(program, call)];
  const isKnown = (requirement: Requirement, searches: Search[]) => {
    try {
      return isMet(requirement, patientData, searches, { terminology, now });
    } catch {
      // A value set is missing, which the evaluation reports. Until then nothing is known.
      return false;
    }
  };
  const unknown = needs.filter((need) => !isOnlyReferredTo(need.type) && !isKnown(need, data.searches));
  const pages = nextPages.filter((page) =>
    unknown.some(({ type }) => liftedTypes(type).some((lifted) => liftedTypes(page.type).includes(lifted))),
  );
  const oncePaged = data.searches.map((search) =>
    pages.some(({ type }) => type === search.type) ? { ...search, complete: true } : search,
  );
  const followed = followedTypes(needs);
  const searches = searchesFor(
    unknown.filter((need) => !isKnown(need, oncePaged)),
    { patient: patientId, terminology, now, toR4: expectsR4(program.logic), followed },
  );
  const patient =
    patientData.subject.patient || !usesPatient(program.module, program.readsData) ? [] : [`Patient/${patientId}`];
  const reads = [...patient, ...unresolved(patientData.sent, followed)];
  return { patientId, searches: [...searches.values()], pages, reads, followed };
}
