import { LRUCache } from 'lru-cache';
import { FhirError, type Issue, type Refusal } from '../fhir/outcome.js';
import { intercepted, loadProgram, type LoadedModule, type LoadedProgram } from '../guidance/loaded-program.js';
import type { Program } from '../knowledge/program.js';
import type { Keep } from '../records/kept-inputs.js';
import { noProgram, Stopwatches } from './stopwatches.js';
import { workerSettings } from './worker-settings.js';

export interface Task<Input> {
  input: Input;
  keys: string[];
  /** Sent only after a worker has said that it lacks them. */
  programs?: Program[];
  /** The programs, by index, that had to be stopped on an earlier try of this task. */
  stopped: Map<number, Issue>;
  stopwatch: number;
}

export type Reply<Output> =
  | { kind: 'done'; output: Output }
  | { kind: 'refused'; refusal: Refusal; issues: Issue[] }
  | { kind: 'lacks-programs' };

export type Job<Input, Output> = (task: Task<Input>) => Promise<Reply<Output>>;

const loaded = new LRUCache<string, LoadedProgram>({ max: 200 });
const stopwatches = new Stopwatches(workerSettings.stopwatches);

/** Makes work that runs in the pool. It gets its programs loaded and what a record is to keep, and may throw a FhirError. */
export function job<Input, Output>(
  work: (input: Input, programs: LoadedProgram[], keep: Keep) => Promise<Output> | Output,
): Job<Input, Output> {
  return async ({ input, keys, programs: sent, stopped, stopwatch }) => {
    const found = keys.map((key, index) => {
      const program = sent?.[index];
      if (program && !loaded.has(key)) loaded.set(key, loadProgram(program));
      return loaded.get(key);
    });
    if (!found.every((program) => program !== undefined)) return { kind: 'lacks-programs' };

    const programs = found.map((program, index) => {
      const cause = stopped.get(index);
      if (cause) return { ...program, logic: undefined, errors: [cause] };
      return intercepted(program, (logic, inputs) => {
        stopwatches.start(stopwatch, index);
        return logic.start(inputs);
      });
    });
    stopwatches.start(stopwatch, noProgram);
    try {
      return { kind: 'done', output: await work(input, programs, workerSettings.keepData) };
    } catch (error) {
      if (error instanceof FhirError) return { kind: 'refused', refusal: error.refusal, issues: error.issues };
      throw error;
    } finally {
      stopwatches.reset(stopwatch);
    }
  };
}

export const modulesAmong = (programs: LoadedProgram[]) =>
  programs.filter((program): program is LoadedModule => program.module !== undefined);

export function onlyModule(programs: LoadedProgram[]): LoadedModule {
  const [program] = modulesAmong(programs);
  if (!program) throw new Error('The job was given no module.');
  return program;
}
