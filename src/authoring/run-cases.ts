import { dirname, resolve, sep } from 'node:path';
import { jobFile, type Pool } from '../engine/pool.js';
import { describeIssue, FhirError, messageOf, type Issue } from '../fhir/outcome.js';
import { moduleTypes, type Artifact } from '../knowledge/artifact.js';
import type { Builder } from '../knowledge/compile/builder.js';
import { closureOf } from '../knowledge/dependencies.js';
import { assembleProgram, type Program } from '../knowledge/program.js';
import type { CaseEntry } from './case-files.js';
import type { Case } from '../operations/release/cases/format.js';
import { runCase } from '../operations/release/cases/call.js';
import type degradeJob from './degrade-job.js';
import type { Degraded } from './degrade-job.js';
import { type Difference } from '../operations/release/cases/differences.js';
import { describePlace, placeInCql } from './places.js';
import type { Workspace } from './workspace.js';

const degradeFile = jobFile<typeof degradeJob>('./degrade-job.js', import.meta.url);

export interface CaseResult {
  file: string;
  line?: number;
  name: string;
  /** An `error` is a case that could not be judged. */
  result: 'passed' | 'failed' | 'error';
  differences: Difference[];
  /** The error, or what the evaluation said of a case that failed. */
  messages: string[];
  ms: number;
  /** With `--degrade`, for a case that passed with an action. */
  degraded?: Degraded;
}

export interface CaseRun {
  results: CaseResult[];
  /** The modules and libraries that the cases were about. */
  subjects: Artifact[];
  taken: Set<string>;
}

export interface Runner {
  builder: Builder;
  pool: Pool;
  withBranches: boolean;
  degrade?: boolean;
}

export async function runCases(workspace: Workspace, entries: CaseEntry[], runner: Runner): Promise<CaseRun> {
  const programs = new Map<Artifact, Program>();
  const taken = new Set<string>();
  const results: CaseResult[] = [];

  for (const entry of entries) {
    const { file, line, name } = entry;
    let began = performance.now();
    let subject: Artifact | undefined;
    const describe = (issues: Issue[]) => issues.map((issue) => describeInFiles(workspace, subject, issue));
    const report = (
      result: CaseResult['result'],
      messages: string[],
      differences: Difference[] = [],
      degraded?: Degraded,
    ) =>
      results.push({
        file,
        line,
        name,
        result,
        differences,
        messages,
        ms: Math.round(performance.now() - began),
        degraded,
      });
    try {
      if ('error' in entry) throw new Error(entry.error);
      subject = subjectOf(workspace, entry.case, file);
      const program = programs.get(subject) ?? (await assembleProgram(runner.builder, workspace.catalog, subject));
      programs.set(subject, program);
      began = performance.now();
      const { observed, differences } = await runCase(runner.pool, program, entry.case, runner.withBranches);
      for (const branch of observed.branches) taken.add(branch);
      const isDegraded = runner.degrade && differences.length === 0 && observed.guidance?.actions.length;
      const degraded = isDegraded ? await runner.pool.run(degradeFile, entry.case, [program]) : undefined;
      if (differences.length === 0) report('passed', [], [], degraded);
      else report('failed', describe(observed.guidance?.messages ?? []), differences);
    } catch (error) {
      report('error', error instanceof FhirError ? describe(error.issues) : [messageOf(error)]);
    }
  }
  return { results, subjects: [...programs.keys()], taken };
}

function describeInFiles(workspace: Workspace, subject: Artifact | undefined, issue: Issue): string {
  const { position, message } = issue;
  const used = subject && position ? [...closureOf(workspace.catalog, subject)] : [];
  const library = used.find(({ content }) => content.cql && content.cql.header.name === position?.library);
  return library && position
    ? `${describePlace(placeInCql(workspace, library, position))}: ${message}`
    : describeIssue(issue);
}

/** What the case names, or else the one module in the nearest folder around it that has any. */
export function subjectOf({ catalog, own, sources }: Workspace, { module, library }: Case, file: string): Artifact {
  const named = library ?? module;
  if (named !== undefined) {
    const found = (library === undefined ? moduleTypes : ['Library'])
      .map((type) => catalog.resolve(type, named))
      .find(Boolean);
    if (!found)
      throw new Error(
        `There is no ${library === undefined ? 'module' : 'library'} "${named}". Add its folder with --content.`,
      );
    return found;
  }
  const modules = own.filter(({ type }) => moduleTypes.includes(type));
  for (let folder = dirname(resolve(file)); folder !== dirname(folder); folder = dirname(folder)) {
    const near = modules.filter(({ path }) => resolve(sources.get(path)?.file ?? '').startsWith(folder + sep));
    if (near.length > 1)
      throw new Error(`Say with "module" which this is a case of: ${near.map(({ id }) => id).join(', ')}.`);
    if (near[0]) return near[0];
  }
  throw new Error('No module is near this file. Name one with "module", or a library with "library".');
}
