import { randomUUID } from 'node:crypto';
import type { PatientData } from '../chart/patient-data.js';
import type { Dialect } from '../fhir/dialect.js';
import { asObjects, asText, type Resource } from '../fhir/json.js';
import { restateResponse } from '../fhir/restate/restate.js';
import { nameOfAction } from '../guidance/actions.js';
import { evaluate, evaluateOrFail, readInputs } from '../guidance/evaluate.js';
import type { Guidance, GuidanceRequest } from '../guidance/guidance.js';
import type { LoadedModule } from '../guidance/loaded-program.js';
import { writeResponse, type Answered } from '../guidance/write-response.js';
import type { Decision } from '../store/decisions.js';
import { keepInputs, type Keep, type KeptInputs } from './kept-inputs.js';
import { patientKey } from './query.js';

export interface Decided {
  guidance: Guidance;
  response: Resource;
  /** To be stored before anything is sent. */
  decision: Decision;
}

export interface DecideOptions {
  keep: Keep;
  /** Of the GuidanceResponse. The module's own, by default. */
  dialect?: Dialect;
  /** The caller named the dialect, so what the response holds must be in it too. */
  restated?: boolean;
  /** For calls that consult several modules: a request that does not suit one is its failure, and hides no other's guidance. */
  amongOthers?: boolean;
  /** Of the `in-progress` response that this completes. */
  id?: string;
}

/** A patient who is only contained in an order has no reference, and is known by their identifier. */
function patientOf(subject: string | undefined, patientData: PatientData | undefined): string | null {
  const [identifier] = asObjects(patientData?.subject.patient?.identifier);
  if (subject !== undefined) return patientKey(subject);
  return identifier ? `${asText(identifier.system) ?? ''}|${asText(identifier.value)}` : null;
}

/** Evaluates a module and makes the record of it. Every protocol comes through here. */
export async function decide(
  program: LoadedModule,
  request: GuidanceRequest,
  options: DecideOptions,
): Promise<Decided> {
  const { keep, dialect = program.module.dialect, restated, amongOthers, id } = options;
  const began = performance.now();
  const { basis, ...guidance } = await (amongOthers ? evaluateOrFail : evaluate)(program, request);
  const durationMs = performance.now() - began;
  const { status } = guidance;
  const inputs = { ...keepInputs(program, request, { keep, dialect, status, basis }), restated };
  return {
    guidance,
    ...recorded(program, request, guidance, { id, inputs, durationMs, patientData: basis?.patientData }),
  };
}

/** The `in-progress` response, and its record, for a request that will be decided later. */
export function inProgress(
  program: LoadedModule,
  request: GuidanceRequest,
  dialect: Dialect,
): Omit<Decided, 'guidance'> {
  const { patientData } = readInputs(program, request);
  const nothing = { actions: [], outputs: [], requirements: [], messages: [], citations: program.citations };
  const answered = { ...nothing, status: 'in-progress' as const, subject: patientData.subject.reference };
  const inputs = { kept: 'none' as const, now: request.now, dialect };
  return recorded(program, request, answered, { inputs, durationMs: 0, patientData });
}

function recorded(
  { module, key }: LoadedModule,
  request: GuidanceRequest,
  answered: Answered,
  how: { id?: string; inputs: KeptInputs; durationMs: number; patientData?: PatientData },
): Omit<Decided, 'guidance'> {
  const stamp = { id: how.id ?? randomUUID(), written: new Date().toISOString() };
  const { dialect, restated } = how.inputs;
  const written = writeResponse(module, request, answered, dialect, stamp);
  const response = restated ? restateResponse(written, dialect) : written;
  const decision = {
    ...stamp,
    module: module.path,
    patient: patientOf(answered.subject, how.patientData),
    status: answered.status,
    response: JSON.stringify(response),
    snapshot: key,
    actions: JSON.stringify(answered.actions.map(nameOfAction)),
    inputs: JSON.stringify(how.inputs),
    duration_ms: how.durationMs,
  };
  return { response, decision };
}
