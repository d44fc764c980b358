import type { Engine } from '../../engine/engine.js';
import { liveModules } from '../../engine/live-modules.js';
import { jobFile } from '../../engine/pool.js';
import { answerCall } from '../../engine/run-fetching.js';
import type { Module } from '../../knowledge/module.js';
import type triggerJob from './job.js';
import type { TriggerCall, Triggered } from './job.js';

const triggerFile = jobFile<typeof triggerJob>('./job.js', import.meta.url);

const suits = ({ triggers }: Module) => triggers.length > 0;

/** `$trigger`. Resolves only once every module's decision is stored. */
export async function triggerModules(engine: Engine, call: TriggerCall): Promise<string> {
  const { answering } = await liveModules(engine, call.receivedAt, suits);
  const programs = answering.map(({ program }) => program);
  return (await answerCall<TriggerCall, Triggered>(engine, triggerFile, call, programs, { suits })).body;
}
