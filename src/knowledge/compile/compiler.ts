import { LRUCache } from 'lru-cache';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import type { Compilation } from '../../cql/library.js';
import { errorIssue } from '../../fhir/outcome.js';
import type { Compilations } from '../../store/compilations.js';
import { codeOf } from '../../store/database.js';
import { knowledgeLimits, type KnowledgeLimits } from '../limits.js';
import type { CompileTask } from './compile-job.js';

/** `npm run build` leaves the shipped libraries here, compiled, so that a first start need not wait for the compiler. */
export const precompiledDirectory = fileURLToPath(new URL('../../precompiled', import.meta.url));

const precompiledFile = (key: string) => join(precompiledDirectory, `${key}.json`);

export const ranOutOfMemory = (error: unknown) => codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY';

const heapMb = 2048;

/** Not the compiler's verdict, so it is never stored: with other limits, or on a quieter machine, the text may compile. */
class PastLimit extends Error {}

/** Runs the CQL compiler off the request thread, and never twice on the same text. */
export class Compiler {
  /** How many libraries were really compiled, not found in a cache. */
  compiled = 0;
  readonly #recent = new LRUCache<string, Promise<Compilation>>({ max: 500 });
  readonly #thread = new Piscina<CompileTask, Compilation>({
    filename: new URL('./compile-job.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    // A warm compiler is many times quicker than a cold one, but holds hundreds of megabytes.
    idleTimeout: 60_000,
    recordTiming: false,
    resourceLimits: { stackSizeMb: 16, maxOldGenerationSizeMb: heapMb },
  });

  #lastRun: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly stored: Compilations,
    private readonly limits: KnowledgeLimits = knowledgeLimits,
  ) {}

  /** With `keep` false the result is not written to the database: for expressions, which may quote patient data. */
  compile(task: CompileTask, keep: boolean): Promise<Compilation> {
    const { key } = task.source;
    let result = this.#recent.get(key);
    if (!result) {
      this.#recent.set(key, (result = this.#findOrCompile(task, keep)));
      result.catch(() => this.#recent.delete(key));
    }
    return result.catch((error: unknown) => {
      if (error instanceof PastLimit) return { issues: [errorIssue('too-costly', error.message)] };
      throw error;
    });
  }

  /** Writes all that has been compiled to the precompiled directory. */
  async savePrecompiled(): Promise<string[]> {
    await mkdir(precompiledDirectory, { recursive: true });
    for (const [key, result] of this.#recent) await writeFile(precompiledFile(key), JSON.stringify(await result));
    return [...this.#recent.keys()].map(precompiledFile);
  }

  close(): Promise<void> {
    return this.#thread.destroy();
  }

  async #findOrCompile(task: CompileTask, keep: boolean): Promise<Compilation> {
    const { key } = task.source;
    if (existsSync(precompiledFile(key)))
      return JSON.parse(await readFile(precompiledFile(key), 'utf8')) as Compilation;
    const known = await this.stored.read(key);
    if (known) return known;
    const { language, text } = task.source;
    const { maxCqlKb } = this.limits;
    if (language === 'cql' && Buffer.byteLength(text) > maxCqlKb * 1024)
      throw new PastLimit(`The CQL is over the limit of ${maxCqlKb} kB (--max-cql-kb). Split the library.`);
    // One at a time, so that the time limit does not count the wait.
    const running = this.#lastRun.then(() => this.#run(task));
    this.#lastRun = running.catch(() => undefined);
    const result = await running;
    this.compiled += 1;
    if (keep) await this.stored.write(key, result);
    return result;
  }

  async #run(task: CompileTask): Promise<Compilation> {
    const { compileTimeoutMs } = this.limits;
    const signal = AbortSignal.timeout(compileTimeoutMs);
    try {
      return await this.#thread.run(task, { signal });
    } catch (error) {
      if (signal.aborted)
        throw new PastLimit(`Compiling took more than ${compileTimeoutMs} ms (--compile-timeout-ms), and was stopped.`);
      if (ranOutOfMemory(error)) throw new PastLimit(`Compiling needed more than ${heapMb} MB, and was stopped.`);
      throw error;
    }
  }
}
