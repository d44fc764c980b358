import type { Resource } from '../fhir/json.js';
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
  const { basis, ...guidance } = await evaluateOrFail(program, request);
  // As the stored one did, it passes through JSON. It is no new decision, so it has no id.
  const unstored = {
    ...writeResponse(program.module, request, guidance, kept.dialect, { id: '', written }),
    id: undefined,
    meta: undefined,
  };
  const response = JSON.parse(JSON.stringify(unstored)) as Resource;
  const [before, after] = [substanceOf(JSON.parse(recorded) as Resource), substanceOf(response)];
  const reservations = typesNotKept(kept.request, retrievalsOf(basis?.runs ?? [], program)).map(
    (type) => `The logic needs ${type} data that was not kept.`,
  );
  if (before.status === 'failure' && after.status !== 'failure' && kept.request.dropped.length > 0) {
    reservations.push('The recorded run failed, perhaps on data that was not kept.');
  }
  return { reservations, result: { guidance, response, before, after } };
}
