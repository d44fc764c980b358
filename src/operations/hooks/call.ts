import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { runFetching } from '../../engine/run-fetching.js';
import { notFound } from '../../fhir/outcome.js';
import { callableModules } from '../../knowledge/active-modules.js';
import type { HookAnswer } from './answer.js';
import { isService } from './definition.js';
import type hookJob from './job.js';
import type { HookCall } from './job.js';
import { templatesOf } from './prefetch.js';

const hookFile = jobFile<typeof hookJob>('./job.js', import.meta.url);

/** Resolves only once the decisions and their cards are stored. */
export async function callService(engine: Engine, id: string, call: Call, origin: string): Promise<HookAnswer> {
  const modules = callableModules(engine.catalog, id, call.receivedAt).filter(isService);
  if (modules.length === 0)
    throw notFound(`There is no service "${id}". /cds-services lists the active modules that name a hook.`);
  const programs = await Promise.all(modules.map(({ artifact }) => engine.program(artifact)));
  const templates = new Map(programs.map((program) => [program.key, templatesOf(program)]));
  const answer = await runFetching<HookCall, HookAnswer>(engine, hookFile, { ...call, origin, templates }, programs);
  await engine.record(answer.decisions);
  return answer;
}
