import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../fhir/outcome.js';
import type { Artifact } from '../knowledge/artifact.js';
import { Catalog } from '../knowledge/catalog.js';
import { Builder } from '../knowledge/compile/builder.js';
import { Compiler } from '../knowledge/compile/compiler.js';
import { loadContent, shippedContent, type Content } from '../knowledge/content/load.js';
import type { KnowledgeLimits } from '../knowledge/limits.js';
import { openStore } from '../store/store.js';
import { version } from '../version.js';

/** An author's files, laid over the other content and what is shipped, as a server would see them. */
export interface Workspace extends Pick<Content, 'faults' | 'sources'> {
  catalog: Catalog;
  /** What the author's own paths hold. */
  own: Artifact[];
}

export type ContentSettings = KnowledgeLimits & { content?: string[] };

export async function loadWorkspace(paths: string[], { content = [], ...limits }: ContentSettings): Promise<Workspace> {
  const own = await loadContent(paths, 'content', limits);
  const layers = [await loadContent(shippedContent, 'shipped'), await loadContent(content, 'content', limits), own];
  const catalog = Catalog.of(layers.flatMap(({ artifacts }) => artifacts));
  return {
    catalog,
    own: own.artifacts.flatMap(({ path }) => catalog.get(path) ?? []),
    faults: layers.flatMap(({ faults }) => faults),
    sources: new Map(layers.flatMap(({ sources }) => [...sources])),
  };
}

export function requireKnowledge({ own, faults }: Workspace, paths: string[]): void {
  if (own.length + faults.length === 0)
    throw new Error(`There is no module, library or value set in ${paths.join(', ')}.`);
}

function cacheFolder(): string {
  const { CAIRN_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(CAIRN_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'cairn'), version);
}

const keepCompilationsMs = 30 * 24 * 3600 * 1000;

/** Lends a compiler that remembers its ELM between runs. Nothing else is ever written to its store. */
export async function withBuilder<T>(
  limits: KnowledgeLimits,
  warn: (message: string) => void,
  use: (builder: Builder, compiler: Compiler) => Promise<T>,
): Promise<T> {
  const store = await openStore({ data: cacheFolder() }).catch((error: unknown) => {
    warn(`Compiling without a cache. ${messageOf(error)}`);
    return openStore();
  });
  const compiler = new Compiler(store.compilations, limits);
  try {
    await store.compilations.prune(new Set(), new Date(Date.now() - keepCompilationsMs).toISOString());
    return await use(new Builder(compiler), compiler);
  } finally {
    await compiler.close();
    await store.close();
  }
}
