import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { answerCall } from '../../engine/run-fetching.js';
import type { Module } from '../../knowledge/module.js';
import type { HookAnswer } from './answer.js';
import { hooksOf } from './definition.js';
import type hookJob from './job.js';
import type { HookCall } from './job.js';
import { withoutRepeats } from './repeats.js';
import { addressNamed } from './service-call.js';

const hookFile = jobFile<typeof hookJob>('./job.js', import.meta.url);

/** Resolves only once the decisions and their cards are stored. */
export async function callService(engine: Engine, id: string, call: Call, origin: string): Promise<HookAnswer> {
  const { byHook, isJoint, heldOut } = await addressNamed(engine, id, call.receivedAt);
  const programs = [...new Set([...byHook.values()].flatMap((answerer) => answerer.programs))];
  const templates = new Map([...byHook].map(([hook, answerer]) => [hook, answerer.templates]));
  const { quietAfterOverrideHours: hours } = engine.settings;
  const input = { ...call, origin, templates, isJoint, heldOut, remembersOverrides: hours !== undefined };
  return answerCall<HookCall, HookAnswer>(engine, hookFile, input, programs, {
    suits: (module: Module) => hooksOf(module).some((hook) => byHook.has(hook)),
    settle: hours === undefined ? undefined : (answer) => withoutRepeats(answer, engine.store.cards, hours),
  });
}
