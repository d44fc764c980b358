import { withoutDuplicates } from '../fhir/json.js';
import { describeIssue, FhirError, type Issue } from '../fhir/outcome.js';
import { moduleTypes, type Artifact } from '../knowledge/artifact.js';
import type { Builder } from '../knowledge/compile/builder.js';
import { closureOf, needsOf, resolveNeed } from '../knowledge/dependencies.js';
import { expansionOf } from '../knowledge/expansions.js';
import { headerOf } from '../knowledge/includes.js';
import { checkShape } from '../knowledge/upload-checks.js';
import { checkModule } from './check-module.js';
import { diagnosticOfFault, placeInCql, placeInResource, type Diagnostic } from './places.js';
import type { Workspace } from './workspace.js';

/** All that would be refused on upload, or would fail or mislead on a call, as far as it shows without a patient. */
export async function check(workspace: Workspace, builder: Builder): Promise<Diagnostic[]> {
  const found = workspace.faults.map(diagnosticOfFault);
  // What the author's files rest on can break them, wherever it comes from.
  const used = new Set(workspace.own.flatMap((artifact) => [...closureOf(workspace.catalog, artifact)]));
  for (const artifact of used) {
    const ofArtifact = [
      ...shapeFaults(workspace, artifact),
      ...vocabularyFaults(workspace, artifact),
      ...(headerOf(artifact) ? await compilerFaults(workspace, builder, artifact) : []),
      ...(moduleTypes.includes(artifact.type) ? await checkModule(workspace, builder, artifact) : []),
    ];
    found.push(...ofArtifact.filter(({ severity }) => severity === 'error' || workspace.own.includes(artifact)));
  }
  return withoutDuplicates(found).sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
}

function shapeFaults(workspace: Workspace, artifact: Artifact): Diagnostic[] {
  try {
    if (workspace.own.includes(artifact)) checkShape(artifact.resource);
    return [];
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    return error.issues.map((issue) => {
      // Only an element that is named once can be found by its name.
      const name = /\.(\w+)$/.exec(issue.element ?? '')?.[1];
      const isUnique = JSON.stringify(artifact.resource).split(`"${name}":`).length === 2;
      const place = placeInResource(workspace, artifact, ...(isUnique ? [`"${name}"`, `<${name}`] : []));
      return { ...place, severity: 'error', message: describeIssue(issue) };
    });
  }
}

function vocabularyFaults(workspace: Workspace, artifact: Artifact): Diagnostic[] {
  const { catalog } = workspace;
  if (artifact.type === 'ValueSet') {
    const { problem, caveats } = expansionOf(catalog, artifact);
    const severity = problem === undefined ? 'warning' : 'error';
    const messages = problem === undefined ? caveats : [problem];
    return messages.map((message) => ({ ...placeInResource(workspace, artifact), severity, message }));
  }
  const isLogic = artifact.type === 'Library';
  return needsOf(catalog, artifact)
    .filter((need) => need.type === 'ValueSet' && !resolveNeed(catalog, need))
    .map(({ type, reference, version }) => ({
      ...(isLogic
        ? placeInCql(workspace, artifact, `'${reference}'`)
        : placeInResource(workspace, artifact, reference)),
      // A profile's binding that cannot be checked stops no evaluation.
      severity: isLogic || moduleTypes.includes(artifact.type) ? 'error' : 'warning',
      message: catalog.explainMissing(type, reference, version),
    }));
}

async function compilerFaults(workspace: Workspace, builder: Builder, library: Artifact): Promise<Diagnostic[]> {
  let build = await builder.build(workspace.catalog, library);
  // Where ELM stands in for CQL that does not compile, the CQL's errors are still wanted.
  if (build.ok && build.parts[0]?.notice)
    build = await builder.build(workspace.catalog, { ...library, content: { cql: library.content.cql } });
  const isOwn = ({ position }: Issue) =>
    position?.library === undefined || position.library === headerOf(library)?.name;
  return (build.ok ? build.warnings : build.errors)
    .filter((issue) => issue.severity !== 'information' && isOwn(issue))
    .map(({ severity, message, position }) => ({
      ...(position ? placeInCql(workspace, library, position) : placeInResource(workspace, library)),
      severity: severity === 'error' ? 'error' : 'warning',
      message,
    }));
}
