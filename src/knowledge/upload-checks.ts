import { isDeepStrictEqual } from 'node:util';
import { asObject, asObjects, type JsonObject, type Resource } from '../fhir/json.js';
import { fitOf } from '../fhir/model/fit.js';
import { conflict, errorIssue, FhirError, unprocessable, unreadable, type Issue } from '../fhir/outcome.js';
import { describeArtifact, isId, moduleTypes, type Artifact } from './artifact.js';
import type { Catalog } from './catalog.js';
import type { Builder } from './compile/builder.js';
import { closureOf } from './dependencies.js';
import { headerOf } from './includes.js';
import { statuses } from './metadata.js';
import { readModule } from './module.js';

/** The checks that need no other knowledge. */
export function checkShape(resource: Resource): void {
  const { resourceType: type, id = '' } = resource;
  if (!isId(id))
    throw unreadable(`"${id}" is not an id: use up to 64 letters, digits, hyphens and dots.`, `${type}.id`);
  const errors = fitOf(resource).issues.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new FhirError('unreadable', errors);
}

export function checkMeaning(artifact: Artifact): void {
  const { type, metadata, content, resource } = artifact;
  if (metadata.statusCode !== undefined && !statuses.has(metadata.statusCode)) {
    throw unprocessable(`"${metadata.statusCode}" is not a status. Use draft, active or retired.`, `${type}.status`);
  }
  if (resource.modifierExtension !== undefined) {
    throw unprocessable(
      'A modifier extension changes the meaning in a way that Cairn cannot know.',
      `${type}.modifierExtension`,
    );
  }
  if (content.problem) throw unprocessable(content.problem, 'Library.content');
  if (moduleTypes.includes(type)) readModule(artifact);
}

function withoutStatus({ meta: _, status: __, ...rest }: JsonObject): JsonObject {
  const holder = asObject(rest.moduleMetadata);
  const contained = asObjects(rest.contained).map((part) =>
    part.resourceType === 'ModuleMetadata' ? withoutStatus(part) : part,
  );
  return { ...rest, contained, moduleMetadata: holder && withoutStatus(holder) };
}

const isActive = (artifact: Artifact | undefined) => artifact?.metadata.status === 'active';

/** The artifacts that would be taken for this one. */
function rivalsOf(catalog: Catalog, artifact: Artifact): Artifact[] {
  const { type, path, metadata } = artifact;
  const header = headerOf(artifact);
  const namesakes = header?.name === undefined ? [] : catalog.named(type, header.name);
  const sameUrl = metadata.url === undefined ? [] : catalog.versionsOf(type, metadata.url);
  return [...namesakes.filter((other) => headerOf(other)?.namespace === header?.namespace), ...sameUrl].filter(
    (other) => other.path !== path && other.metadata.version === metadata.version,
  );
}

/** An active version, and all that it depends on, may not be changed, deleted or displaced. It may be retired. */
export function checkVersionRules(before: Catalog, after: Catalog, paths: string[]): void {
  const stillActive = before.all().filter((artifact) => isActive(artifact) && isActive(after.get(artifact.path)));
  const holderOf = (artifact: Artifact) =>
    stillActive.find((root) => root !== artifact && closureOf(before, root).has(artifact));
  const whyFrozen = (artifact: Artifact) => {
    const holder = holderOf(artifact);
    if (holder) return `the active ${describeArtifact(holder)} depends on it`;
    return isActive(artifact) ? 'it is active' : undefined;
  };

  for (const path of paths) {
    const [old, next] = [before.get(path), after.get(path)];
    const statusOnly = old && next && isDeepStrictEqual(withoutStatus(old.resource), withoutStatus(next.resource));
    const activates = statusOnly && isActive(next);
    const retires = statusOnly && next.metadata.status === 'retired' && !holderOf(old);
    const reason = old && !activates && !retires && whyFrozen(old);
    if (reason) {
      const remedy = next ? 'Publish a new version under another id.' : 'Retire what is active first.';
      throw conflict(`${describeArtifact(old)} cannot be ${next ? 'changed' : 'deleted'}: ${reason}. ${remedy}`);
    }
    if (!next || statusOnly) continue;
    for (const rival of rivalsOf(after, next)) {
      const earlier = before.get(rival.path);
      const frozen = isActive(rival) ? 'it is active' : earlier && whyFrozen(earlier);
      if (!frozen) continue;
      throw conflict(
        `${describeArtifact(rival)} is this same version already, and ${frozen}. Give ${path} a new version.`,
      );
    }
  }
}

/**
 * Compiles the uploaded libraries, and those in active use that the upload would change: a reference with no version
 * follows the newest. Returns the warnings, by path.
 */
export async function checkLogic(
  builder: Builder,
  before: Catalog,
  after: Catalog,
  paths: string[],
): Promise<Map<string, Issue[]>> {
  const warnings = new Map<string, Issue[]>();
  const uploaded = paths.flatMap((path) => after.get(path) ?? []).filter(({ type }) => type === 'Library');
  for (const library of uploaded.filter(headerOf)) {
    const build = await builder.build(after, library);
    if (!build.ok) throw new FhirError('unprocessable', build.errors);
    warnings.set(library.path, [...build.parts.flatMap(({ notice }) => notice ?? []), ...build.warnings]);
  }
  if (uploaded.length === 0) return warnings;

  const inUse = new Set(after.all().flatMap((root) => (isActive(root) ? [...closureOf(after, root)] : [])));
  for (const library of [...inUse].filter(headerOf)) {
    const earlier = before.get(library.path);
    const closure = closureOf(after, library);
    if (!earlier || !uploaded.some((changed) => closure.has(changed))) continue;
    const build = await builder.build(after, library);
    if (build.ok || !(await builder.build(before, earlier)).ok) continue;
    const message = `${describeArtifact(library)} is in active use, and would no longer compile with this upload.`;
    throw new FhirError('conflict', [errorIssue('conflict', message), ...build.errors]);
  }
  return warnings;
}
