import { inferRequirements } from '../../../cql/requirements.js';
import type { Engine } from '../../../engine/engine.js';
import { jobFile, type Pool } from '../../../engine/pool.js';
import { describeIssue, errorIssue, FhirError, messageOf, type Issue } from '../../../fhir/outcome.js';
import { isModule, type Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import { assembleProgram, type Program } from '../../../knowledge/program.js';
import { differencesOf } from './differences.js';
import type { Case } from './format.js';
import type caseJob from './job.js';
import { casesStoredFor, readStoredCases } from './stored.js';

export const caseFile = jobFile<typeof caseJob>('./job.js', import.meta.url);

/** Throws if the case cannot be judged. It has passed if there are no differences. */
export async function runCase(pool: Pool, program: Program, given: Case, withBranches = false) {
  // A case may expect logic to fail on its data, but not to be missing or broken.
  if (program.errors.length > 0) throw new FhirError('unprocessable', program.errors);
  const types = program.logic && !program.module ? inferRequirements(program.logic).parameters : [];
  const observed = await pool.run(caseFile, { given, types, withBranches }, [program]);
  return { observed, differences: differencesOf(given.expect, observed, program.module) };
}

export interface StoredRun {
  cases: number;
  /** One for each case that did not pass. */
  failures: { name: string; issue: Issue }[];
}

/** Runs a module's stored cases on what the module sees in this catalog. Nothing is recorded. */
export async function runStoredCases(
  { pool, knowledge }: Engine,
  catalog: Catalog,
  module: Artifact,
): Promise<StoredRun> {
  const cases = isModule(module) ? casesStoredFor(catalog, module).flatMap(readStoredCases) : [];
  const seen = catalog.seenBy(module);
  const programs = new Map<Artifact, Program>();

  async function causesOf(given: Case): Promise<string[]> {
    const subject = given.library === undefined ? module : seen.resolve('Library', given.library);
    if (!subject) return [seen.explainMissing('Library', given.library ?? '')];
    const program = programs.get(subject) ?? (await assembleProgram(knowledge.builder, seen, subject));
    programs.set(subject, program);
    const { observed, differences } = await runCase(pool, program, given);
    const errors = (observed.guidance?.messages ?? []).filter(({ severity }) => severity === 'error');
    const each = differences.map(
      ({ at, expected, actual }) => `It expects ${at} ${JSON.stringify(expected)}, and gets ${JSON.stringify(actual)}.`,
    );
    return each.length > 0 ? [...each, ...errors.map(describeIssue)] : [];
  }

  const failures: StoredRun['failures'] = [];
  for (const given of cases) {
    const causes = await causesOf(given).catch((error: unknown) => {
      if (error instanceof FhirError && error.refusal === 'unavailable') throw error;
      return [messageOf(error)];
    });
    const message = `The case "${given.name}" of ${module.path} fails. ${causes.join(' ')}`;
    if (causes.length > 0) failures.push({ name: given.name, issue: errorIssue('business-rule', message) });
  }
  return { cases: cases.length, failures };
}
