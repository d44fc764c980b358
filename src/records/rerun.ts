import type { Resource } from '../fhir/json.js';
import { FhirError } from '../fhir/outcome.js';
import { restateResponse } from '../fhir/restate/restate.js';
import { evaluateOrFail } from '../guidance/evaluate.js';
import type { Guidance } from '../guidance/guidance.js';
import type { LoadedModule } from '../guidance/loaded-program.js';
import { writeResponse } from '../guidance/write-response.js';
import type { Decision } from '../store/decisions.js';
import { substanceOf, type Substance } from './differences.js';
import { requestOf, retrievalsOf, typesNotKept, type KeptInputs } from './kept-inputs.js';

export type Recorded = Pick<Decision, 'id' | 'written' | 'response' | 'inputs' | 'actions'>;

export interface Rerun {
  /** Why it cannot be exact. */
  reservations: string[];
  /** Absent when nothing was kept to run on. */
  result?: { guidance: Guidance; response: Resource; before: Substance; after: Substance };
}

/** Runs a program on a record's inputs and clock. Nothing is fetched, and nothing is stored. */
export async function rerun(program: LoadedModule, { inputs, response: recorded, written }: Recorded): Promise<Rerun> {
  const kept = JSON.parse(inputs) as KeptInputs;
  if (!kept.request) return { reservations: ['No patient data was kept with this decision.'] };

  const request = requestOf(kept, kept.request);
  const { basis, ...evaluated } = await evaluateOrFail(program, request);
  const write = (given: Guidance) => writeResponse(program.module, request, given, kept.dialect, { id: '', written });
  const [guidance, answer] = asAnswered(evaluated, write, kept);
  // As the stored one did, it passes through JSON. It is no new decision, so it has no id.
  const response = JSON.parse(JSON.stringify({ ...answer, id: undefined, meta: undefined })) as Resource;
  const [before, after] = [substanceOf(JSON.parse(recorded) as Resource), substanceOf(response)];
  const reservations = typesNotKept(kept.request, retrievalsOf(basis?.runs ?? [], program)).map(
    (type) => `The logic needs ${type} data that was not kept.`,
  );
  if (before.status === 'failure' && after.status !== 'failure' && kept.request.dropped.length > 0) {
    reservations.push('The recorded run failed, perhaps on data that was not kept.');
  }
  return { reservations, result: { guidance, response, before, after } };
}

/** A draft may propose what the caller's version cannot say. The call would have been refused, so it counts as failed. */
function asAnswered(
  guidance: Guidance,
  write: (guidance: Guidance) => Resource,
  { dialect, restated }: KeptInputs,
): [Guidance, Resource] {
  const response = write(guidance);
  try {
    return [guidance, restated ? restateResponse(response, dialect) : response];
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    const nothing = { actions: [], outputs: [], requirements: [] };
    const failed: Guidance = { ...guidance, ...nothing, status: 'failure', messages: error.issues };
    return [failed, write(failed)];
  }
}
