/** More than can be queued at once. */
export const stopwatchCount = 8192;

/** Stands for a program while a job has begun none: it is reading the request, or checking it against profiles. */
export const noProgram = -1;

/**
 * Shared memory in which a worker notes when it began which program's logic. The time limit counts from there,
 * so that waiting in the queue or loading a large library is never taken for a runaway rule.
 */
export class Stopwatches {
  readonly #cells: BigInt64Array;

  constructor(readonly memory = new SharedArrayBuffer(stopwatchCount * 16)) {
    this.#cells = new BigInt64Array(memory);
  }

  reset(watch: number): void {
    Atomics.store(this.#cells, watch * 2, 0n);
  }

  /** Several runs of one program, as for the items of an order, share one time limit. */
  start(watch: number, program: number): void {
    if (this.read(watch)?.program === program) return;
    Atomics.store(this.#cells, watch * 2 + 1, BigInt(program));
    Atomics.store(this.#cells, watch * 2, process.hrtime.bigint());
  }

  read(watch: number): { program: number; elapsedMs: number } | undefined {
    const began = Atomics.load(this.#cells, watch * 2);
    if (began === 0n) return undefined;
    return {
      program: Number(Atomics.load(this.#cells, watch * 2 + 1)),
      elapsedMs: Number(process.hrtime.bigint() - began) / 1e6,
    };
  }
}
