import { EventEmitter } from 'node:events';
import { Piscina } from 'piscina';
import { errorIssue, FhirError } from '../fhir/outcome.js';
import { ranOutOfMemory } from '../knowledge/compile/compiler.js';
import type { Program } from '../knowledge/program.js';
import type { Job, Reply, Task } from './job.js';
import { noProgram, stopwatchCount, Stopwatches } from './stopwatches.js';
import type { WorkerSettings } from './worker-settings.js';

/** Names a file whose default export is a job. The type parameter ties callers to its input and output. */
export interface JobFile<J> {
  url: string;
  job?: J;
}

export const jobFile = <J>(path: string, base: string): JobFile<J> => ({ url: new URL(path, base).href });

export interface PoolSettings extends Pick<WorkerSettings, 'keepData'> {
  workers: number;
  evaluationTimeoutMs: number;
  evaluationMemoryMb: number;
  /** Has the system give its threads only the time that others leave. */
  yields?: boolean;
}

/** Reading a request gets this much longer than logic does, since a worker's first one loads the FHIR models. */
const readingGraceMs = 5000;

/** Twice Node's default. A parsed request is all live while it is evaluated, so each collection that falls then copies it. */
const youngHeapMb = 96;

/** Runs evaluations in worker threads, and stops one that runs away without touching the others. */
export class Pool {
  /** How many workers have been ended for running away. */
  stopped = 0;
  readonly #stopwatches = new Stopwatches();
  readonly #free = Array.from({ length: stopwatchCount }, (_, index) => index);
  readonly #threads: Piscina;

  constructor(
    private readonly settings: PoolSettings,
    preloaded: JobFile<unknown>,
  ) {
    this.#threads = new Piscina({
      filename: preloaded.url,
      minThreads: settings.workers,
      maxThreads: settings.workers,
      idleTimeout: Infinity,
      recordTiming: false,
      niceIncrement: settings.yields ? 19 : 0,
      // Without it, the job at the head of a busy queue is sent to its tail.
      stricterFIFO: true,
      workerData: { keepData: settings.keepData, stopwatches: this.#stopwatches.memory } satisfies WorkerSettings,
      resourceLimits: { maxOldGenerationSizeMb: settings.evaluationMemoryMb, maxYoungGenerationSizeMb: youngHeapMb },
    });
  }

  async run<Input, Output>(file: JobFile<Job<Input, Output>>, input: Input, programs: Program[]): Promise<Output> {
    const stopwatch = this.#free.pop();
    if (stopwatch === undefined) {
      throw new FhirError('unavailable', [
        errorIssue('transient', `${stopwatchCount} evaluations are waiting. Try again.`),
      ]);
    }
    const task: Task<Input> = { input, keys: programs.map(({ key }) => key), stopped: new Map(), stopwatch };
    try {
      for (;;) {
        const reply = await this.#attempt<Output>(file.url, task, programs);
        if (reply?.kind === 'done') return reply.output;
        if (reply?.kind === 'refused') throw new FhirError(reply.refusal, reply.issues);
        task.programs = programs;
      }
    } finally {
      this.#free.push(stopwatch);
    }
  }

  /** How many jobs have no worker yet. */
  get waiting(): number {
    return this.#threads.queueSize;
  }

  close(): Promise<void> {
    return this.#threads.destroy();
  }

  /** Undefined if a program had to be stopped: the task then says so, and the next try reports it as a failure. */
  async #attempt<Output>(
    filename: string,
    task: Task<unknown>,
    programs: Program[],
  ): Promise<Reply<Output> | undefined> {
    const { evaluationTimeoutMs: limit, evaluationMemoryMb } = this.settings;
    const signal = new EventEmitter();
    let overdue: number | undefined;
    const check = () => {
      const { program, elapsedMs = 0 } = this.#stopwatches.read(task.stopwatch) ?? {};
      const left = limit + (program === noProgram ? readingGraceMs : 0) - elapsedMs;
      if (left > 0) return void (timer = setTimeout(check, Math.min(left, limit)));
      overdue = program;
      signal.emit('abort');
    };
    let timer = setTimeout(check, limit);
    this.#stopwatches.reset(task.stopwatch);

    try {
      return (await this.#threads.run(task, { filename, signal })) as Reply<Output>;
    } catch (error) {
      if (overdue === undefined && !ranOutOfMemory(error)) throw error;
      this.stopped += 1;
      const index = overdue ?? this.#stopwatches.read(task.stopwatch)?.program ?? noProgram;
      const program = programs[index];
      const subject = program ? nameOf(program) : 'Reading and checking the request';
      const issue =
        overdue === undefined
          ? errorIssue(
              'too-costly',
              `${subject} needed more than ${evaluationMemoryMb} MB and was stopped (--evaluation-memory-mb).`,
            )
          : errorIssue(
              'timeout',
              `${subject} ran for more than ${limit} ms and was stopped (--evaluation-timeout-ms).`,
            );
      if (!program) throw new FhirError('unprocessable', [issue]);
      task.stopped.set(index, issue);
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }
}

const nameOf = ({ citations, module }: Program) => citations[module ? 1 : 0]?.display ?? 'The logic';
