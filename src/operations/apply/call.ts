import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { answerCall } from '../../engine/run-fetching.js';
import type { Artifact } from '../../knowledge/artifact.js';
import type applyJob from './job.js';
import type { Applied, ApplyCall } from './job.js';

const applyFile = jobFile<typeof applyJob>('./job.js', import.meta.url);

/** `$apply`. Resolves only once the decision is stored, whether or not it gave guidance. */
export async function applyDefinition(engine: Engine, definition: Artifact, call: ApplyCall): Promise<Applied> {
  return answerCall<ApplyCall, Applied>(engine, applyFile, call, [await engine.program(definition)]);
}
