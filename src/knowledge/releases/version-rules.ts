import { conflict } from '../../fhir/outcome.js';
import { describeArtifact, isActive, isModule, type Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import { closureOf, linksOf } from '../dependencies.js';
import { headerOf } from '../includes.js';
import { restsOn } from './footings.js';
import { isSameButForStatus } from './status.js';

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

const dependsOnIt = (root: Artifact) => `the active ${describeArtifact(root)} depends on it`;

function remedyFor(frozen: Artifact): string {
  const remedy = `Give it a ${frozen.metadata.version === undefined ? '' : 'new '}version. It then needs another id, which "cairn push" gives it.`;
  if (frozen.content.cql) return `${remedy} A library's version is the one in its CQL.`;
  return isModule(frozen)
    ? `${remedy} A module changes too when the library that it names gets a new version.`
    : remedy;
}

/** An active version, and each draft that it rests on, may not be changed, deleted or displaced. It may be retired. */
export function checkFrozen(before: Catalog, after: Catalog, paths: string[]): void {
  const stillActive = before.all().filter((artifact) => isActive(artifact) && isActive(after.get(artifact.path)));
  const whyHeld = (artifact: Artifact) => {
    const { path } = artifact;
    // A draft that has since been activated can be retired like any other version, where the holder has another.
    const stillNeeds = (root: Artifact) =>
      !isActive(artifact) || [...closureOf(after, root)].some((used) => used.path === path);
    const holder = stillActive.find((root) => restsOn(before, root).includes(path) && stillNeeds(root));
    return holder && dependsOnIt(holder);
  };
  const whyFrozen = (artifact: Artifact) => (isActive(artifact) ? 'it is active' : whyHeld(artifact));

  for (const path of paths) {
    const [old, next] = [before.get(path), after.get(path)];
    const statusOnly = isSameButForStatus(old, next);
    const status = statusOnly ? next?.metadata.status : undefined;
    const reason = old && status !== 'active' && (status === 'retired' ? whyHeld(old) : whyFrozen(old));
    if (reason) {
      const remedy = next ? remedyFor(old) : 'Retire what is active first.';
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

/** A reference of something active may move to another version, but not to nothing, nor to a twin of the same version. */
export function checkMoves(before: Catalog, after: Catalog, root: Artifact): void {
  const old = before.get(root.path) ?? root;
  for (const member of closureOf(after, root)) {
    const earlier = linksOf(before.seenBy(old), before.get(member.path) ?? member);
    for (const { name, target } of linksOf(after.seenBy(root), member)) {
      const was = earlier.find((link) => link.name === name)?.target;
      if (!was || was.path === target?.path || !before.get(was.path)) continue;
      if (!target)
        throw conflict(`${describeArtifact(was)} cannot be retired: ${dependsOnIt(root)}, and has no other version.`);
      if (was.metadata.version !== target.metadata.version || !after.seenBy(root).get(was.path)) continue;
      throw conflict(
        `${target.path} would take the place of ${describeArtifact(was)}, and ${dependsOnIt(root)}. Give it a new version.`,
      );
    }
  }
}
