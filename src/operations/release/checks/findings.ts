import { LRUCache } from 'lru-cache';
import type { CompiledLibrary } from '../../../cql/library.js';
import { lintLibrary } from '../../../cql/lint/lint.js';
import { describeIssue, FhirError, type Issue } from '../../../fhir/outcome.js';
import { isModule, type Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import type { Builder } from '../../../knowledge/compile/builder.js';
import { closureOf } from '../../../knowledge/dependencies.js';
import { headerOf } from '../../../knowledge/includes.js';
import { checkShape } from '../../../knowledge/upload-checks.js';
import { fault, type Fault, type Finding } from './finding.js';
import { moduleFaults } from './module.js';
import { vocabularyFaults } from './vocabulary.js';

/**
 * All that would fail or mislead on a call, in these artifacts and in what they rest on. `cairn check` and the server
 * both go by this. Of what is not the author's own, only errors are told.
 */
export async function findingsIn(
  catalog: Catalog,
  builder: Builder,
  roots: Artifact[],
  isOwn: (artifact: Artifact) => boolean,
): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const artifact of new Set(roots.flatMap((root) => [...closureOf(catalog, root)]))) {
    const faults = [
      ...(isOwn(artifact) ? shapeFaults(artifact) : []),
      ...vocabularyFaults(catalog, artifact),
      ...(headerOf(artifact) ? await logicFaults(catalog, builder, artifact) : []),
      ...(isModule(artifact) ? await moduleFaults(catalog, builder, artifact) : []),
    ];
    const all = faults.map((held) => ({ artifact, ...held }));
    found.push(...all.filter(({ severity }) => severity === 'error' || isOwn(artifact)));
  }
  return found;
}

function shapeFaults({ resource }: Artifact): Fault[] {
  try {
    checkShape(resource);
    return [];
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    return error.issues.map((issue) => {
      // Only an element that is named once can be found by its name.
      const name = /\.(\w+)$/.exec(issue.element ?? '')?.[1];
      const isUnique = JSON.stringify(resource).split(`"${name}":`).length === 2;
      return fault('error', describeIssue(issue), ...(isUnique ? [`"${name}"`, `<${name}`] : []));
    });
  }
}

async function logicFaults(catalog: Catalog, builder: Builder, library: Artifact): Promise<Fault[]> {
  const running = await builder.build(catalog, library);
  // Where ELM stands in for CQL that does not compile, the CQL's errors are still wanted.
  const build =
    running.ok && running.parts[0]?.notice
      ? await builder.build(catalog, { ...library, content: { cql: library.content.cql } })
      : running;
  const isOwn = ({ position }: Issue) =>
    position?.library === undefined || position.library === headerOf(library)?.name;
  const ofCompiler = (build.ok ? build.warnings : build.errors)
    .filter((issue) => issue.severity !== 'information' && isOwn(issue))
    .map((issue) => ({ ...issue, fails: !running.ok }));
  return [...ofCompiler, ...(running.ok ? lintOnce(running.compiled) : [])];
}

const linted = new LRUCache<string, Issue[]>({ max: 500 });

function lintOnce(compiled: CompiledLibrary): Issue[] {
  let issues = linted.get(compiled.key);
  if (!issues) linted.set(compiled.key, (issues = lintLibrary(compiled)));
  return issues;
}
