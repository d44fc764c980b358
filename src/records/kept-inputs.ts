import { matchesOf } from '../chart/completeness.js';
import type { Search } from '../chart/searches.js';
import type { SuppliedData } from '../chart/supplied-data.js';
import type { Run } from '../cql/logic.js';
import type { ChartEntry } from '../fhir/chart.js';
import { readRequirement, writeRequirement, type Requirement } from '../fhir/data-requirement.js';
import type { Dialect } from '../fhir/dialect.js';
import type { JsonObject } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { readArguments, type Argument } from '../fhir/parameters.js';
import type { Basis } from '../guidance/evaluate.js';
import type { GuidanceRequest } from '../guidance/guidance.js';
import type { LoadedModule } from '../guidance/loaded-program.js';
import { entryOf, valueOfArgument } from '../guidance/value-parameters.js';
import { vocabularyKey } from '../knowledge/program.js';

/** How much patient data a decision's record holds. */
export type Keep = 'read' | 'request' | 'none';

export interface Retrieval {
  type: string;
  /** Equal for retrieves that return the same. Absent for a whole type. */
  filter?: string;
}

/** The `inputs` of a stored decision. This is a storage format: add to it, but never change it. */
export interface KeptInputs {
  kept: Keep;
  now: string;
  dialect: Dialect;
  /** The types that the site had said its EHR lacks. */
  absentTypes?: string[];
  /** The caller named the dialect, so what the response holds is in it too. */
  restated?: boolean;
  /** Absent when nothing was kept. */
  request?: Pick<GuidanceRequest, 'clockIsOurs' | 'requestId' | 'patient' | 'encounter' | 'event'> & {
    /** As entries of a Parameters resource. */
    parameters: JsonObject[];
    context: JsonObject[];
    entries: SuppliedData['entries'];
    /** As R4 DataRequirements. */
    undeclared?: JsonObject[];
    /** Where it is absent, as in the first format, the data was gathered if there is an `undeclared`. */
    gathered?: boolean;
    searches: Search[];
    retrievals: Retrieval[];
    /** The types of which something was sent but not kept, and those that the module declared. */
    dropped: string[];
    declared: string[];
  };
}

export function retrievalsOf(runs: Run[], { vocabulary }: LoadedModule): Retrieval[] {
  return runs
    .flatMap((run) => run.retrieves())
    .map(({ type, filter, valueSet }) => {
      const held =
        valueSet &&
        vocabulary.get(vocabularyKey({ type: 'ValueSet', reference: valueSet.url, version: valueSet.version }));
      return { type, filter: typeof held === 'object' ? `${filter} ${held.hash.slice(0, 16)}` : filter };
    });
}

/** The entries, as they were sent, that the logic read or that met a requirement. */
function entriesRead(
  { module }: LoadedModule,
  request: GuidanceRequest,
  { patientData, terminology, undeclared }: Basis,
  status: string,
): ChartEntry[] {
  const { sent, chart } = patientData;
  const witnessOf = (requirement: Requirement) =>
    matchesOf(requirement, patientData, { terminology, now: request.now }).find(
      (match) => !patientData.incidental.has(match),
    );
  // After a failure, a filter may be just what failed.
  const witnesses = status === 'failure' ? [] : [...module.requirements, ...undeclared].map(witnessOf);
  const read = new Set([...[...chart.consulted(), ...sent.consulted()].map(({ resource }) => resource), ...witnesses]);
  const sources = new Set([...read].map((resource) => resource && patientData.liftedFrom(resource)));
  return request.data.entries.filter(
    ({ resource }) => read.has(resource) || resource.resourceType === 'Patient' || sources.has(resource),
  );
}

export function keepInputs(
  program: LoadedModule,
  request: GuidanceRequest,
  how: { keep: Keep; dialect: Dialect; status: string; basis?: Basis },
): KeptInputs {
  const { keep, dialect, status, basis } = how;
  const { now, clockIsOurs, requestId, patient, encounter, event, data } = request;
  const always = { kept: keep, now, dialect, absentTypes: data.absentTypes?.length ? data.absentTypes : undefined };
  if (keep === 'none') return always;

  const entries = keep === 'request' ? data.entries : basis ? entriesRead(program, request, basis, status) : [];
  const kept = new Set(entries);
  const dropped = new Set<string>();
  for (const entry of data.entries) if (!kept.has(entry)) dropped.add(entry.resource.resourceType);
  // Another patient's data is no part of this record, but a replay must know that there was some.
  const strangers = keep === 'read' ? (basis?.patientData.chart.strangers ?? []).map((resource) => ({ resource })) : [];
  const asEntries = (given: Argument[]) => given.map((argument) => entryOf(argument.name, valueOfArgument(argument)));
  return {
    ...always,
    request: {
      ...{ clockIsOurs, requestId, patient, encounter, event },
      entries: [...entries, ...strangers],
      parameters: asEntries(request.parameters),
      context: asEntries(request.context),
      searches: data.searches,
      undeclared: basis?.undeclared.map((requirement) => writeRequirement(requirement, 'R4')),
      gathered: data.gathered ?? false,
      retrievals: retrievalsOf(basis?.runs ?? [], program),
      dropped: [...dropped].flatMap(liftedTypes),
      declared: program.module.requirements.flatMap(({ type }) => liftedTypes(type)),
    },
  };
}

export function requestOf({ now, absentTypes }: KeptInputs, kept: NonNullable<KeptInputs['request']>): GuidanceRequest {
  const { clockIsOurs, requestId, patient, encounter, event, entries, searches } = kept;
  const read = (parameter: JsonObject[]) => readArguments({ resourceType: 'Parameters', parameter });
  const undeclared = (kept.undeclared ?? []).map((json) => readRequirement(json, 'DataRequirement'));
  const gathered = kept.gathered ?? kept.undeclared !== undefined;
  const data: SuppliedData = { entries, searches, undeclared, gathered, absentTypes, warnings: [] };
  return {
    now,
    clockIsOurs,
    requestId,
    patient,
    encounter,
    event,
    data,
    parameters: read(kept.parameters),
    context: read(kept.context),
    strict: false,
  };
}

/** The types that a new run read, and that the record cannot answer for: dropped, or never asked of the caller. */
export function typesNotKept(kept: NonNullable<KeptInputs['request']>, retrievals: Retrieval[]): string[] {
  const wasRead = ({ type, filter }: Retrieval) =>
    type === 'Patient' ||
    kept.retrievals.some((old) => old.type === type && (old.filter === undefined || old.filter === filter));
  const isAllThere = (type: string) => {
    if (kept.dropped.includes(type)) return false;
    const searches = kept.searches.filter((search) => liftedTypes(search.type).includes(type));
    const isWhole = ({ complete, query }: Search) =>
      complete && query.every(([name]) => /^(patient|subject|_count|_include|_sort)\b/.test(name));
    if (searches.length > 0) return searches.some(isWhole);
    return (
      kept.declared.includes(type) ||
      kept.entries.some(({ resource }) => liftedTypes(resource.resourceType).includes(type))
    );
  };
  return [
    ...new Set(
      retrievals.filter((retrieval) => !wasRead(retrieval) && !isAllThere(retrieval.type)).map(({ type }) => type),
    ),
  ];
}
