import { LRUCache } from 'lru-cache';
import { EventEmitter } from 'node:events';
import { configuredTokens, type TokenSettings } from '../ehr/backend-services.js';
import type { Tokens } from '../ehr/connection.js';
import type { Payload, Representation } from '../fhir/format.js';
import { clockAt } from '../fhir/time.js';
import type { Artifact } from '../knowledge/artifact.js';
import type { Catalog } from '../knowledge/catalog.js';
import { openKnowledge, type Knowledge } from '../knowledge/knowledge.js';
import { assembleProgram, type Program } from '../knowledge/program.js';
import { keepKnowledge, restoreKnowledge, type KeptKnowledge } from '../records/kept-knowledge.js';
import type { Decision } from '../store/decisions.js';
import { openStore, type Store } from '../store/store.js';
import type { AnsweredCall, Call } from './call.js';
import type { Limits } from './limits.js';
import { Pool, type JobFile, type PoolSettings } from './pool.js';

export interface EngineSettings extends PoolSettings, Limits, TokenSettings {
  /** The folder of the database. With neither this nor a URL, nothing outlives the engine. */
  data?: string;
  databaseUrl?: string;
  content: string[];
  /** For a command that tries a draft: one in the content reaches even what is active. */
  triesContent?: boolean;
  /** For calls that bring no clock of their own. */
  timeZone: string;
  /** The only origins that data is ever fetched from, with `fhirServer`. */
  allowFhirServer: string[];
  /** Where to fetch the data of calls that only name their patient. */
  fhirServer?: string;
  /** The types that the site's EHR does not serve. */
  absentType?: string[];
  /** The codes of its warnings that leave a search complete. */
  acceptWarning?: string[];
  /** How long records are kept. For ever, by default. */
  keepDays?: number;
  /** Whether nobody may activate what they wrote themselves. */
  secondAuthor?: boolean;
  /** For how long a card that a user has overridden is not shown to them again. */
  quietAfterOverrideHours?: number;
}

const longestLingerMs = 10;

/** The store, the knowledge and the workers that every operation runs on. It knows none of them. */
export class Engine {
  /** Each is told once it is stored: a decision, the id of a call that is to be decided later, or a whole call. */
  readonly events = new EventEmitter<{ decided: [Decision]; accepted: [string]; answered: [AnsweredCall] }>();
  readonly #programs = new WeakMap<Catalog, WeakMap<Artifact, Promise<Program>>>();
  readonly #restored = new LRUCache<string, KeptKnowledge>({ max: 20 });

  private constructor(
    readonly settings: EngineSettings,
    readonly store: Store,
    readonly knowledge: Knowledge,
    readonly pool: Pool,
    /** For `fhirServer`. */
    readonly tokens: Tokens | undefined,
  ) {}

  /** Each worker loads `preloaded` as it starts, so that the first call of that job need not wait. */
  static async open(settings: EngineSettings, preloaded: JobFile<unknown>): Promise<Engine> {
    const tokens = configuredTokens(settings);
    const store = await openStore(settings);
    try {
      return new Engine(
        settings,
        store,
        await openKnowledge(store, settings.content, settings, settings.triesContent),
        new Pool(settings, preloaded),
        tokens,
      );
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  get catalog(): Catalog {
    return this.knowledge.registry.catalog;
  }

  /** By id; a Library also by its CQL name. */
  find(type: string, id: string): Artifact {
    const named =
      type === 'Library' && !this.catalog.get(`${type}/${id}`) ? this.catalog.named(type, id)[0] : undefined;
    return named ?? this.knowledge.registry.read(type, id);
  }

  program(artifact: Artifact, catalog = this.catalog): Promise<Program> {
    let programs = this.#programs.get(catalog);
    if (!programs) this.#programs.set(catalog, (programs = new WeakMap()));
    let program = programs.get(artifact);
    if (!program) {
      programs.set(artifact, (program = this.#assemble(catalog, artifact)));
      program.catch(() => programs.delete(artifact));
    }
    return program;
  }

  async knowledgeBehind(decision: Decision): Promise<KeptKnowledge> {
    let kept = this.#restored.get(decision.snapshot);
    if (!kept) {
      kept = await restoreKnowledge(this.store, this.knowledge.builder, decision);
      this.#restored.set(decision.snapshot, kept);
    }
    return kept;
  }

  /** Stamps a request with the time of its arrival: the only reading of the host's clock that logic can see. */
  call(payload: Payload | undefined, answerAs: Representation, strict = false): Call {
    const { timeZone, absentType: absentTypes = [], acceptWarning: acceptedWarnings = [] } = this.settings;
    const receivedAt = clockAt(new Date(), timeZone);
    if (receivedAt === undefined) throw new Error(`"${timeZone}" is not a time zone.`);
    return { payload, answerAs, receivedAt, timeZone, strict, site: { absentTypes, acceptedWarnings } };
  }

  /** Resolves once its decisions are on disk. Nothing is sent before. */
  async conclude(call: Omit<AnsweredCall, 'modules'>, programs: Program[]): Promise<void> {
    const { decisions } = call;
    // While jobs are queuing more decisions are about to come, and a short wait for them saves most of the syncs.
    await this.store.decisions.write(decisions, Math.min(this.pool.waiting, longestLingerMs));
    for (const decision of decisions) this.events.emit('decided', decision);
    this.events.emit('answered', { ...call, modules: programs.flatMap(({ module }) => module?.path ?? []) });
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.close(), this.knowledge.compiler.close()]);
    await this.store.close();
  }

  async #assemble(catalog: Catalog, artifact: Artifact): Promise<Program> {
    const program = await assembleProgram(this.knowledge.builder, catalog, artifact);
    if (program.module) await keepKnowledge(this.store, catalog, artifact, program);
    return program;
  }
}
