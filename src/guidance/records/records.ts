import { LRUCache } from 'lru-cache';
import type { Resource } from '../../fhir/json.js';
import { conflict, notFound, unprocessable } from '../../fhir/outcome.js';
import { artifactOf, type Artifact } from '../../knowledge/artifact.js';
import { Catalog } from '../../knowledge/catalog.js';
import type { Builder } from '../../knowledge/compile/builder.js';
import { closureOf } from '../../knowledge/dependencies.js';
import { assembleProgram, type Program } from '../../knowledge/program.js';
import type { Decision } from '../../store/decisions.js';
import type { Store } from '../../store/store.js';
import { jobFile, type Pool } from '../pool.js';
import type explainJob from './explain-job.js';
import type { Explanation } from './explanation.js';
import type replayJob from './replay-job.js';

const explainFile = jobFile<typeof explainJob>('./explain-job.js', import.meta.url);
const replayFile = jobFile<typeof replayJob>('./replay-job.js', import.meta.url);

interface Restored {
  program: Program;
  artifacts: Artifact[];
}

/** The decisions that were made, with the knowledge as it was then. */
export class Records {
  readonly #restored = new LRUCache<string, Restored>({ max: 20 });

  constructor(
    private readonly store: Store,
    private readonly builder: Builder,
    private readonly pool: Pool,
  ) {}

  /** Called before a module's program makes its first decision. */
  async preserve(catalog: Catalog, module: Artifact, { key }: Program): Promise<void> {
    const members = [...closureOf(catalog, module)].map(({ hash, versionId, sequence, resource }) => ({
      hash,
      versionId,
      sequence,
      resource,
    }));
    await this.store.snapshots.write(key, members);
  }

  async read(id: string): Promise<Decision> {
    const decision = await this.store.decisions.read(id);
    if (!decision) throw notFound(`There is no GuidanceResponse/${id}.`);
    return decision;
  }

  async replay(id: string): Promise<Resource> {
    const recorded = await this.#completed(id);
    return this.pool.run(replayFile, recorded, [(await this.restore(recorded)).program]);
  }

  /** By running the record again, so that ordinary calls pay nothing for it. */
  async explain(id: string): Promise<Explanation> {
    const recorded = await this.#completed(id);
    const { program, artifacts } = await this.restore(recorded);
    const sources = new Map(
      artifacts.flatMap(({ content: { cql } }) => (cql ? [[cql.header.name ?? '', cql.text] as const] : [])),
    );
    const knowledge = artifacts.map(({ path, metadata: { name, url, version }, hash }) => ({
      reference: path,
      name: name ?? url,
      version,
      hash,
    }));
    return { ...(await this.pool.run(explainFile, { recorded, sources }, [program])), knowledge };
  }

  async #completed(id: string): Promise<Decision> {
    const decision = await this.read(id);
    if (decision.status === 'in-progress') throw conflict(`GuidanceResponse/${id} is still in progress. Try again.`);
    return decision;
  }

  /** The knowledge that a decision rested on, as it was then. */
  async restore({ id, snapshot }: Decision): Promise<Restored> {
    const known = this.#restored.get(snapshot);
    if (known) return known;
    const members = (await this.store.snapshots.read(snapshot)) ?? [];
    const artifacts = members.map(({ resource, versionId, sequence }) =>
      artifactOf(resource, { origin: 'stored', versionId, sequence, lastUpdated: '' }),
    );
    const catalog = new Catalog(artifacts);
    const module = catalog.get(artifacts[0]?.path ?? '');
    if (!module) throw unprocessable(`The knowledge behind GuidanceResponse/${id} was not kept.`);
    const restored = { program: await assembleProgram(this.builder, catalog, module), artifacts };
    this.#restored.set(snapshot, restored);
    return restored;
  }
}
