import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { runFetching } from '../../engine/run-fetching.js';
import { notFound } from '../../fhir/outcome.js';
import type { Program } from '../../knowledge/program.js';
import type { HookAnswer } from './answer.js';
import { serviceNamed } from './definition.js';
import type hookJob from './job.js';
import type { HookCall } from './job.js';
import { templatesOf, type Templates } from './templates.js';

const hookFile = jobFile<typeof hookJob>('./job.js', import.meta.url);

/** Resolves only once the decisions and their cards are stored. */
export async function callService(engine: Engine, id: string, call: Call, origin: string): Promise<HookAnswer> {
  const service = serviceNamed(engine.catalog, id, call.receivedAt);
  if (!service) throw notFound(`There is no service "${id}". /cds-services lists the active modules that name a hook.`);
  const programs = new Set<Program>();
  const templates = new Map<string, Templates>();
  for (const [hook, modules] of service.modules) {
    const own = await Promise.all(modules.map(({ artifact }) => engine.program(artifact)));
    templates.set(hook, templatesOf(own, call.site?.absentTypes));
    for (const program of own) programs.add(program);
  }
  const input = { ...call, origin, templates, isJoint: service.isJoint };
  const answer = await runFetching<HookCall, HookAnswer>(engine, hookFile, input, [...programs]);
  await engine.record(answer.decisions);
  return answer;
}
