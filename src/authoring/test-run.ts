import { branchCoverageOf, type BranchCoverage } from './branch-coverage.js';
import { contentRootOf, findCases } from './case-files.js';
import { diagnosticOfFault, type Diagnostic } from './places.js';
import { runCases, type CaseResult, type Runner } from './run-cases.js';
import { loadWorkspace, type ContentSettings } from './workspace.js';

export interface TestReport {
  ok: boolean;
  cases: CaseResult[];
  coverage?: BranchCoverage;
  /** Files that could not be loaded. */
  diagnostics: Diagnostic[];
  /** Why the run fails, other than by its cases. */
  shortfalls: string[];
}

export interface TestPlan {
  paths: string[];
  settings: ContentSettings;
  minCoverage?: number;
}

export async function runTests({ paths, settings, minCoverage }: TestPlan, runner: Runner): Promise<TestReport> {
  const entries = await findCases(paths);
  const workspace = await loadWorkspace([...new Set(await Promise.all(paths.map(contentRootOf)))], settings);
  const run = await runCases(workspace, entries, runner);
  const isMeasurable = runner.withBranches && run.results.every(({ result }) => result !== 'error');
  const coverage = isMeasurable ? await branchCoverageOf(workspace, runner.builder, run) : undefined;

  const diagnostics = workspace.faults.map(diagnosticOfFault);
  const silences = run.results
    .flatMap(({ degraded }) => degraded?.lapses ?? [])
    .filter(({ result }) => result === 'silent');
  const shortfalls = [
    entries.length === 0 && `There are no cases in ${paths.join(', ')}. Put them in a folder called "cases".`,
    diagnostics.length > 0 && 'Some of the content cannot be used.',
    silences.length > 0 && 'Worse data turns an action into silence.',
    coverage && coverage.percent < (minCoverage ?? 0) && `Branch coverage is below ${minCoverage}%.`,
  ].filter((shortfall) => typeof shortfall === 'string');
  const ok = shortfalls.length === 0 && run.results.every(({ result }) => result === 'passed');
  return { ok, cases: run.results, coverage, diagnostics, shortfalls };
}
