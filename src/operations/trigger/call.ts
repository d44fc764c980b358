import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { runFetching } from '../../engine/run-fetching.js';
import { newestActiveModules } from '../../knowledge/active-modules.js';
import type triggerJob from './job.js';
import type { TriggerCall, Triggered } from './job.js';

const triggerFile = jobFile<typeof triggerJob>('./job.js', import.meta.url);

/** `$trigger`. Resolves only once every module's decision is stored. */
export async function triggerModules(engine: Engine, call: TriggerCall): Promise<string> {
  const modules = newestActiveModules(engine.catalog, call.receivedAt).filter(
    ({ module }) => module.triggers.length > 0,
  );
  const programs = await Promise.all(modules.map(({ artifact }) => engine.program(artifact)));
  const { body, decisions } = await runFetching<TriggerCall, Triggered>(engine, triggerFile, call, programs);
  await engine.record(decisions);
  return body;
}
