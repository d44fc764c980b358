import { nearestTo } from '../../../fhir/model/near-miss.js';
import { describeIssue, FhirError } from '../../../fhir/outcome.js';
import { lintActions } from '../../../guidance/lint-actions.js';
import { loadProgram } from '../../../guidance/loaded-program.js';
import { lintPlan } from '../../../guidance/plan/lint-plan.js';
import type { Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import type { Builder } from '../../../knowledge/compile/builder.js';
import { closureOf, moduleOf } from '../../../knowledge/dependencies.js';
import { headerOf } from '../../../knowledge/includes.js';
import { outputsOf, type Module } from '../../../knowledge/module.js';
import { assembleProgram } from '../../../knowledge/program.js';
import { hooksOf, standardHooks } from '../../hooks/definition.js';
import { disagreements } from './agreement.js';
import { failing, fault, inQuotes, type Fault } from './finding.js';
import { codeFaults } from './vocabulary.js';

/** A site may have events of its own, so only a name that is nearly a hook's is a fault. */
const hookFaults = (module: Module): Fault[] =>
  hooksOf(module).flatMap((name) => {
    const reversed = name
      .split(/[\s_-]/)
      .reverse()
      .join('-');
    const isReversed = !standardHooks.includes(name) && standardHooks.includes(reversed);
    const meant = isReversed ? reversed : nearestTo(name, standardHooks);
    const message = `No EHR calls the hook "${name}", so the module would never run. Did you mean "${meant}"?`;
    return meant === undefined ? [] : fault('error', message, ...inQuotes(name));
  });

const filterFaults = ({ requirements, triggers }: Module): Fault[] =>
  [...requirements, ...triggers.flatMap(({ data }) => data)]
    .flatMap(({ codeFilters }) => codeFilters)
    .flatMap(({ codes }) => codeFaults(codes));

export async function moduleFaults(catalog: Catalog, builder: Builder, artifact: Artifact): Promise<Fault[]> {
  const written = moduleOf(catalog, artifact);
  // Whoever loaded it has said why.
  if (written instanceof FhirError) return [];
  const own = [...hookFaults(written), ...filterFaults(written)];
  const program = await assembleProgram(builder, catalog, artifact);
  const { module = written } = program;
  const { logic, errors } = loadProgram(program);
  const library = module.library === undefined ? undefined : catalog.resolve('Library', module.library);
  if (!logic) {
    // A library's own errors are told at the library.
    const build = library && headerOf(library) ? await builder.build(catalog, library) : undefined;
    const clues = inQuotes(module.library ?? artifact.type);
    return [...own, ...(build?.ok === false ? [] : errors.map((issue) => failing(describeIssue(issue), ...clues)))];
  }
  const used = [...closureOf(catalog, artifact)];
  const { plan, logic: compiled } = program;
  const issues = plan ? lintPlan(plan, module.dialect) : compiled ? lintActions(compiled, outputsOf(module)) : [];
  const ofActions = issues.map((issue) => ({
    ...issue,
    artifact: used.find((held) => issue.position && headerOf(held)?.name === issue.position.library) ?? artifact,
    fails: issue.severity === 'error' && issue.code === 'structure',
  }));
  return [...own, ...disagreements(catalog, program, module, logic), ...ofActions];
}
