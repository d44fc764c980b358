import { LRUCache } from 'lru-cache';
import type { Engine } from '../../engine/engine.js';
import { withoutDuplicates, type Resource } from '../../fhir/json.js';
import { FhirError, warningIssue, type Issue } from '../../fhir/outcome.js';
import { describeArtifact, isActive, isModule, type Artifact } from '../../knowledge/artifact.js';
import { perCatalog, type Catalog } from '../../knowledge/catalog.js';
import type { Builder } from '../../knowledge/compile/builder.js';
import { moduleOf } from '../../knowledge/dependencies.js';
import { hashOf } from '../../knowledge/hash.js';
import { assembleProgram } from '../../knowledge/program.js';
import { whyHeldOut } from '../../knowledge/releases/held-out.js';
import { runStoredCases } from './cases/call.js';
import { casesStoredFor } from './cases/stored.js';
import type { Finding } from './checks/finding.js';
import { findingsIn } from './checks/findings.js';
import { withFindings } from './tags.js';

const known = perCatalog((): { findings?: Finding[] } => ({}));

async function heldOutFaults(builder: Builder, catalog: Catalog, artifact: Artifact): Promise<Finding[]> {
  const module = moduleOf(catalog, artifact);
  if (module instanceof FhirError) return module.issues.map((issue) => ({ ...issue, artifact, fails: true }));
  const cause = isActive(artifact) && whyHeldOut(await assembleProgram(builder, catalog, artifact));
  const message = `It can give no answer, so it is held out of discovery, the joint services, $trigger and GAO. ${cause}`;
  return cause ? [{ ...warningIssue('business-rule', message), artifact }] : [];
}

/** What is wrong with an artifact and with all that it rests on, as it sees them. */
export async function findingsOf(builder: Builder, catalog: Catalog, root: Artifact): Promise<Finding[]> {
  return (known(catalog, root).findings ??= [
    ...(isModule(root) ? await heldOutFaults(builder, catalog, root) : []),
    ...(await findingsIn(catalog.seenBy(root), builder, [root], ({ origin }) => origin !== 'shipped')),
  ]);
}

/** Each says which resource it is in, unless its position does. */
export const issuesOf = (findings: Finding[]): Issue[] =>
  withoutDuplicates(
    findings.map(({ severity, code, message, position, element, artifact }) => ({
      severity,
      code,
      position,
      element,
      message: position?.library === undefined ? `${describeArtifact(artifact)}: ${message}` : message,
    })),
  );

/** `$check`: the findings, and what the stored cases make of the module. */
export async function checkModule(engine: Engine, module: Artifact): Promise<Issue[]> {
  const { catalog, knowledge } = engine;
  const found = issuesOf(await findingsOf(knowledge.builder, catalog, module));
  const { cases, failures } = await runStoredCases(engine, catalog, module);
  const message = `Findings: ${found.length}. Stored cases: ${cases}, of which ${cases - failures.length} passed.`;
  return [...found, ...failures.map(({ issue }) => issue), { severity: 'information', code: 'informational', message }];
}

const failuresByKey = new LRUCache<string, Issue[]>({ max: 1000 });

/** Reading a module runs its cases only if they or its program have changed. */
async function failingCases(engine: Engine, catalog: Catalog, module: Artifact): Promise<Issue[]> {
  const stored = casesStoredFor(catalog, module).map(({ hash }) => hash);
  if (stored.length === 0) return [];
  const key = hashOf((await assembleProgram(engine.knowledge.builder, catalog, module)).key, ...stored);
  try {
    const issues =
      failuresByKey.get(key) ?? (await runStoredCases(engine, catalog, module)).failures.map(({ issue }) => issue);
    failuresByKey.set(key, issues);
    return issues;
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    return [warningIssue('business-rule', `Its stored cases could not be run. ${error.message}`)];
  }
}

/** An active module that was uploaded shows its findings and its failing cases to whoever reads it. */
export async function resourceAsShown(engine: Engine, artifact: Artifact): Promise<Resource> {
  const { catalog, knowledge } = engine;
  if (artifact.origin !== 'stored' || !isActive(artifact) || !isModule(artifact)) return artifact.resource;
  const findings = issuesOf(await findingsOf(knowledge.builder, catalog, artifact));
  return withFindings(artifact.resource, [...findings, ...(await failingCases(engine, catalog, artifact))]);
}
