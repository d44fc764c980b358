import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { runFetching } from '../../engine/run-fetching.js';
import type { Artifact } from '../../knowledge/artifact.js';
import type evaluateJob from './job.js';
import type { EvaluateCall, Evaluated } from './job.js';

export const evaluateFile = jobFile<typeof evaluateJob>('./job.js', import.meta.url);

/** `$evaluate` on a module. Resolves only once the decision is stored. */
export async function evaluateModule(engine: Engine, module: Artifact, call: EvaluateCall): Promise<Evaluated> {
  const evaluated = await runFetching<EvaluateCall, Evaluated>(engine, evaluateFile, call, [
    await engine.program(module),
  ]);
  await engine.record([evaluated.decision]);
  return evaluated;
}
