import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import type { Dialect } from '../../fhir/dialect.js';
import { asObjects, isResource, type Resource } from '../../fhir/json.js';
import { restateResponse } from '../../fhir/restate/restate.js';
import { readCompletedRecord } from '../../records/read-record.js';
import { demandDialect } from '../../records/stored-response.js';
import type replayJob from './replay-job.js';

const replayFile = jobFile<typeof replayJob>('./replay-job.js', import.meta.url);

/** `$replay`. The new response is in the record's version, so only that one can be asked for. */
export async function replayDecision(engine: Engine, id: string, asked?: Dialect): Promise<Resource> {
  const recorded = await readCompletedRecord(engine.store, id);
  const isAsAsked = asked === undefined || demandDialect(recorded, asked).restated;
  const replayed = await engine.pool.run(replayFile, recorded, [(await engine.knowledgeBehind(recorded)).program]);
  if (isAsAsked) return replayed;
  const parameter = asObjects(replayed.parameter).map((entry) =>
    isResource(entry.resource) ? { ...entry, resource: restateResponse(entry.resource, asked) } : entry,
  );
  return { ...replayed, parameter };
}
