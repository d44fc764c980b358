import { fitOf } from '../fhir/model/fit.js';
import { describeIssue } from '../fhir/outcome.js';
import type { Store } from '../store/store.js';
import { describeArtifact, isActive, moduleTypes, type Artifact } from './artifact.js';
import type { Catalog } from './catalog.js';
import { Builder, type Build } from './compile/builder.js';
import { Compiler } from './compile/compiler.js';
import { loadContent, shippedContent } from './content/load.js';
import { viewsUnder } from './dependencies.js';
import { headerOf } from './includes.js';
import type { KnowledgeLimits } from './limits.js';
import { besideShipped } from './releases/at-start.js';
import { Registry } from './registry.js';

export interface Knowledge {
  registry: Registry;
  builder: Builder;
  compiler: Compiler;
  /** What was wrong with the content. None of it stops the rest from being served. */
  problems: string[];
}

/** With `triesContent`, as on the command line, a draft in the content reaches even what is active. */
export async function openKnowledge(
  store: Store,
  contentPaths: readonly string[],
  limits?: KnowledgeLimits,
  triesContent = false,
): Promise<Knowledge> {
  const loaded = [
    await loadContent(shippedContent, 'shipped'),
    await loadContent(contentPaths, 'content', limits),
  ] as const;
  const [shipped, content] = [loaded[0].artifacts, loaded[1].artifacts];
  const laid = triesContent ? { artifacts: content, notes: [] } : besideShipped(content, shipped);
  const compiler = new Compiler(store.compilations, limits);
  const builder = new Builder(compiler);
  const registry = await Registry.open(store.revisions, builder, [...shipped, ...laid.artifacts], triesContent);
  return {
    registry,
    builder,
    compiler,
    problems: [
      ...loaded.flatMap(({ problems }) => problems),
      ...laid.notes,
      ...misshapenModules(registry.catalog),
      ...registry.clashes,
    ],
  };
}

/** An upload would be refused for these. Content is served, but a misspelt `dataRequirement` must not pass unremarked. */
function misshapenModules(catalog: Catalog): string[] {
  return catalog
    .ofType(...moduleTypes)
    .filter(({ origin }) => origin === 'content')
    .flatMap(({ path, resource }) => fitOf(resource).issues.map((issue) => `${path}: ${describeIssue(issue)}`));
}

export interface Progress {
  library: Artifact;
  done: number;
  total: number;
  /** False if it came from a cache. */
  compiled: boolean;
  problem?: string;
}

function problemOf(library: Artifact, build: Build): string | undefined {
  if (build.ok) return build.parts[0]?.notice?.message;
  return `${describeArtifact(library)} does not compile. ${build.errors.slice(0, 3).map(describeIssue).join(' ')}`;
}

/**
 * Builds every library, one at a time so that one which a request needs gets the compiler next.
 * Returns the keys of the compilations in use.
 */
export async function buildAll(
  { registry, builder, compiler }: Knowledge,
  report: (progress: Progress) => void,
): Promise<Set<string>> {
  const { catalog } = registry;
  const libraries = catalog.ofType('Library').filter(headerOf);
  const viewOf = viewsUnder(catalog, catalog.ofType(...moduleTypes).filter(isActive));
  const inUse = new Set<string>();
  for (const [index, library] of libraries.entries()) {
    const before = compiler.compiled;
    const build = await builder.build(viewOf(library), library);
    for (const key of build.ok ? build.parts.flatMap(({ keys }) => keys) : build.keys) inUse.add(key);
    const compiled = compiler.compiled > before;
    report({ library, done: index + 1, total: libraries.length, compiled, problem: problemOf(library, build) });
  }
  return inUse;
}
