import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import type { Resource } from '../../fhir/json.js';
import { readCompletedRecord } from '../../records/read-record.js';
import type replayJob from './replay-job.js';

const replayFile = jobFile<typeof replayJob>('./replay-job.js', import.meta.url);

/** `$replay`. */
export async function replayDecision(engine: Engine, id: string): Promise<Resource> {
  const recorded = await readCompletedRecord(engine.store, id);
  return engine.pool.run(replayFile, recorded, [(await engine.knowledgeBehind(recorded)).program]);
}
