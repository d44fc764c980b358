import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { AnsweredCall } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { liveVersion } from '../../engine/live-modules.js';
import { Pool } from '../../engine/pool.js';
import type { Resource } from '../../fhir/json.js';
import { conflict, unprocessable } from '../../fhir/outcome.js';
import { describeArtifact, moduleTypes, type Artifact } from '../../knowledge/artifact.js';
import { whyHeldOut } from '../../knowledge/releases/held-out.js';
import { serviceOf } from '../../knowledge/releases/services.js';
import type { Actor } from '../../store/audit.js';
import { summed, type ShadowReport } from './report.js';
import { runTrial, trialOf, type Trial } from './run-call.js';

/** Past either, a call is skipped and counted. */
const [mostWaiting, mostWaitingBytes] = [1000, 64 * 2 ** 20];

const pauseMs = 20;

const isDraft = ({ metadata }: Artifact) => metadata.status === 'draft';

const bytesOf = ({ call }: Trial) => call.input.payload?.bytes.length ?? 0;

/** Runs drafts on calls that have been answered, in a thread of their own, so that not even a runaway delays a live one. */
export class Shadowing {
  #paths: string[] = [];
  #pool?: Pool;
  #draining?: Promise<void>;
  #isClosed = false;
  readonly #waiting: Trial[] = [];
  readonly #skipped = new Map<string, number>();

  constructor(
    private readonly engine: Engine,
    private readonly log: Logger,
  ) {
    engine.events.on('answered', (call) => this.#hear(call));
  }

  /** Takes in what other nodes have started and stopped. */
  async refresh(): Promise<void> {
    const { store, catalog } = this.engine;
    this.#paths = await store.shadows.running();
    for (const [path, calls] of this.#skipped) {
      this.#skipped.delete(path);
      await store.shadows.countSkipped(path, calls);
    }
    if (this.#draining || this.#paths.some((path) => catalog.get(path)?.metadata.status === 'draft')) return;
    const idle = this.#pool;
    this.#pool = undefined;
    await idle?.close();
  }

  /** A service's id stands for its draft, if it has just one. */
  meantBy(module: Artifact): Artifact {
    const isAddress = !isDraft(module) && serviceOf(this.engine.catalog, module)?.id === module.id;
    const [only, other] = isAddress ? this.#draftsBeside(module) : [];
    return only && !other ? only : module;
  }

  async start(module: Artifact, actor: Actor): Promise<void> {
    if (!isDraft(module)) {
      const drafts = this.#draftsBeside(module).map(({ id }) => id);
      const remedy = drafts.length > 0 ? `Name one of: ${drafts.join(', ')}.` : 'Push a new version as a draft.';
      throw conflict(
        `${describeArtifact(module)} is ${module.metadata.status}, and only a draft runs in shadow. ${remedy}`,
      );
    }
    const cause = whyHeldOut(await this.engine.program(module));
    if (cause !== undefined) throw unprocessable(`${describeArtifact(module)} can give no answer. ${cause}`);
    await this.#set(module, true, actor);
  }

  async stop(module: Artifact, actor: Actor): Promise<void> {
    await this.#set(module, false, actor);
  }

  /** Of the draft as it is now. With `decision`, also what it would have said in place of that one. */
  async report(module: Artifact, withDetail: boolean, decision?: string): Promise<ShadowReport> {
    const { engine } = this;
    const { catalog, store } = engine;
    const waiting = this.#waiting.filter(({ draft }) => draft.path === module.path).length;
    const shadow = await store.shadows.read(module.path);
    const key = await this.#keyOf(module);
    const { actions, ...totals } = summed(await store.shadows.tally(module.path, key));
    const service = serviceOf(catalog, module);
    const live = service && (await liveVersion(engine, catalog, service, new Date().toISOString()));
    const lists = withDetail && decision !== undefined ? await store.shadows.responses(module.path, key, decision) : [];
    return {
      ...totals,
      module: describeArtifact(module),
      state: !shadow ? 'never-started' : !isDraft(module) ? 'ended' : shadow.stopped === null ? 'running' : 'stopped',
      started: shadow?.started,
      live: live && describeArtifact(live.artifact),
      waiting,
      skipped: shadow?.skipped ?? 0,
      actions: withDetail ? actions : [],
      responses: lists.flatMap((list) => JSON.parse(list) as Resource[]),
    };
  }

  /** What is still waiting is dropped. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#pool?.close();
    await this.#draining;
  }

  #draftsBeside(published: Artifact): Artifact[] {
    const { catalog } = this.engine;
    const service = serviceOf(catalog, published);
    return catalog.ofType(...moduleTypes).filter((other) => isDraft(other) && serviceOf(catalog, other) === service);
  }

  /** Activation changes a module's program, and what was found of the draft still stands. */
  async #keyOf(module: Artifact): Promise<string> {
    const last = isDraft(module) ? undefined : await this.engine.store.shadows.lastProgram(module.path);
    return last ?? (await this.engine.program(module)).key;
  }

  async #set({ path }: Artifact, runs: boolean, actor: Actor): Promise<void> {
    const { shadows } = this.engine.store;
    if ((await shadows.running()).includes(path) !== runs) await shadows.set(path, runs, actor);
    await this.refresh();
  }

  #hear(call: AnsweredCall): void {
    const { catalog } = this.engine;
    for (const path of this.#paths) {
      const draft = catalog.get(path);
      const trial = draft && isDraft(draft) && trialOf(catalog, draft, call);
      if (!trial) continue;
      const bytes = this.#waiting.reduce((sum, held) => sum + bytesOf(held), 0);
      if (this.#waiting.length < mostWaiting && bytes < mostWaitingBytes) this.#waiting.push(trial);
      else this.#skip(trial);
    }
    this.#wake();
  }

  #wake(): void {
    if (this.#draining || this.#isClosed || this.#waiting.length === 0) return;
    this.#draining = this.#drain().finally(() => {
      this.#draining = undefined;
      this.#wake();
    });
  }

  #skip({ draft: { path } }: Trial): void {
    this.#skipped.set(path, (this.#skipped.get(path) ?? 0) + 1);
  }

  async #drain(): Promise<void> {
    const { engine } = this;
    // The live answer is sent in this turn.
    await setImmediate();
    for (let trial; !this.#isClosed && (trial = this.#waiting[0]);) {
      if (engine.pool.waiting > 0) {
        await setTimeout(pauseMs);
        continue;
      }
      this.#pool ??= new Pool(
        { ...engine.settings, workers: 1, keepData: 'none', yields: true },
        { url: trial.call.job },
      );
      try {
        await runTrial(engine, this.#pool, trial);
      } catch (error) {
        this.#skip(trial);
        if (!this.#isClosed) this.log.error({ err: error }, 'A run in shadow failed');
      }
      this.#waiting.shift();
    }
  }
}
