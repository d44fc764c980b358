import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import type { Resource } from '../../fhir/json.js';
import { unprocessable } from '../../fhir/outcome.js';
import { programOfProfiles } from '../../knowledge/program.js';
import type validateJob from './job.js';
import type { ValidateCall } from './job.js';

const validateFile = jobFile<typeof validateJob>('./job.js', import.meta.url);

/** `$validate`. Only the worker reads the request, so it says which profiles it needs, and runs again with them. */
export async function validateResource(engine: Engine, call: Omit<ValidateCall, 'sought'>): Promise<Resource> {
  const { catalog } = engine;
  const sought = new Set<string>();
  for (;;) {
    const reply = await engine.pool.run(validateFile, { ...call, sought }, [programOfProfiles(catalog, [...sought])]);
    if ('outcome' in reply) return reply.outcome;
    // An outcome with no errors would read as a pass.
    if ('absent' in reply) throw unprocessable(catalog.explainMissing('StructureDefinition', reply.absent), 'profile');
    for (const reference of reply.wanted) sought.add(reference);
  }
}
