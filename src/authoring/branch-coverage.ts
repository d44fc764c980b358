import { branchesOf, branchKey } from '../cql/observer.js';
import type { Artifact } from '../knowledge/artifact.js';
import type { Builder } from '../knowledge/compile/builder.js';
import { closureOf } from '../knowledge/dependencies.js';
import { headerOf } from '../knowledge/includes.js';
import { placeInCql, type Place } from './places.js';
import type { Workspace } from './workspace.js';

export interface BranchCoverage {
  taken: number;
  total: number;
  /** Rounded down, so that it never claims a threshold that was missed. */
  percent: number;
  untaken: Place[];
}

/** Of the author's own libraries, even those that no case reaches; with none, of those that the cases' subjects use. */
export async function branchCoverageOf(
  workspace: Workspace,
  builder: Builder,
  { subjects, taken }: { subjects: Artifact[]; taken: ReadonlySet<string> },
): Promise<BranchCoverage> {
  const own = workspace.own.filter(headerOf);
  const used = new Set(subjects.flatMap((subject) => [...closureOf(workspace.catalog, subject)]));
  const untaken: Place[] = [];
  let total = 0;
  for (const library of own.length > 0 ? own : [...used].filter(headerOf)) {
    const build = await builder.build(workspace.catalog, library);
    if (!build.ok) throw new Error(`Coverage is unknown, since ${library.path} does not compile. Run "cairn check".`);
    const name = headerOf(library)?.name ?? '';
    const branches = branchesOf(build.compiled).filter((branch) => branch.library === name);
    total += branches.length;
    const missed = branches
      .filter((branch) => !taken.has(branchKey(branch)))
      .map(({ locator }) => {
        const [line = 1, column = 1] = locator.split(/[:-]/).map(Number);
        return { line, column };
      })
      .sort((a, b) => a.line - b.line || a.column - b.column);
    untaken.push(...missed.map((position) => placeInCql(workspace, library, position)));
  }
  const count = total - untaken.length;
  return { taken: count, total, percent: total === 0 ? 100 : Math.floor((count * 1000) / total) / 10, untaken };
}
