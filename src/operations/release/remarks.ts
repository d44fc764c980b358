import { asText } from '../../fhir/json.js';
import { errorIssue, warningIssue, type Issue } from '../../fhir/outcome.js';
import { describeArtifact, isActive, isModule, type Artifact } from '../../knowledge/artifact.js';
import type { Catalog } from '../../knowledge/catalog.js';
import { closureOf, needsOf } from '../../knowledge/dependencies.js';
import { kinOf, publishedIn } from '../../knowledge/releases/footings.js';
import type { Publication } from '../../knowledge/releases/publication.js';
import { inEffect, serviceOf, servicesOf, stemOf } from '../../knowledge/releases/services.js';
import { isSameButForStatus } from '../../knowledge/releases/status.js';
import { hooksOf } from '../hooks/definition.js';

export const note = (message: string): Issue => ({ severity: 'information', code: 'informational', message });

/** What becomes of the service's address. */
export function successionOf(catalog: Catalog, root: Artifact, replaced: Artifact | undefined): Issue[] {
  const active =
    (isModule(root) && serviceOf(catalog, root)?.versions.filter(({ artifact }) => isActive(artifact))) || [];
  const [newest] = active;
  if (newest && newest.artifact !== root)
    return [
      warningIssue(
        'business-rule',
        `${describeArtifact(newest.artifact)} is newer and active, so it comes first. To go back, use "cairn rollback".`,
      ),
    ];
  const old = active.find(({ artifact }) => artifact.path === replaced?.path);
  if (!newest || !old) return [];
  const dropped = hooksOf(old.module).filter((hook) => !hooksOf(newest.module).includes(hook));
  const start =
    inEffect({ id: '', versions: [newest] }, new Date().toISOString()).length === 0 &&
    asText(root.metadata.effectivePeriod?.start);
  return [
    ...dropped.map((hook) =>
      warningIssue('business-rule', `It does not answer "${hook}", so an EHR that calls it on that hook is refused.`),
    ),
    note(`It takes over from ${describeArtifact(old.artifact)}${start ? ` on ${start}` : ''}.`),
  ];
}

/** A module with the id of a new version and another URL would answer beside the old one, and not in its place. */
export function strayOf(catalog: Catalog, root: Artifact): Issue[] {
  const own = isModule(root) ? serviceOf(catalog, root) : undefined;
  const { url } = root.metadata;
  if (own?.versions.length !== 1 || url === undefined || stemOf(root) === root.id) return [];
  const other = servicesOf(catalog)
    .filter(({ id }) => id === stemOf(root))
    .flatMap(({ versions }) => versions.map(({ artifact }) => artifact))
    .find((held) => isActive(held) && held.type === root.type && held.metadata.url !== url);
  if (!other) return [];
  const message = `Its url is not that of ${describeArtifact(other)}, so it is a service of its own, "${own.id}", and both give advice. Give it the url ${other.metadata.url}, or another id.`;
  return [errorIssue('business-rule', message)];
}

/** Where a module that a write holds or activates uses another version than its author may think. */
export function choicesOf({ before, after, named, activated }: Publication, module: Artifact): Issue[] {
  const used = [...closureOf(after, module)].slice(1);
  const kinAmong = (others: Artifact[], held: Artifact) =>
    others.find((other) => kinOf(other) === kinOf(held) && !used.some(({ path }) => path === other.path));
  const sent = named.flatMap((path) => after.get(path) ?? []);
  const isNew = activated.includes(module);
  const isPublished = isNew ? publishedIn(before) : () => true;
  const published = isNew ? before.all().filter(isPublished) : [];
  const asDraft =
    isNew && before.get(module.path)?.metadata.status !== 'retired' ? [...closureOf(after.unfenced, module)] : [];

  return used.flatMap((held, index) => {
    const uses = `${describeArtifact(module)} uses ${describeArtifact(held)}`;
    const [own, tried, live] = [sent, asDraft, published].map((others) => kinAmong(others, held));
    if (own && !sent.includes(held))
      return warningIssue('business-rule', `${uses}, and not ${describeArtifact(own)}, which came with it.`);
    if (tried) return note(`${uses}. As a draft it would use ${describeArtifact(tried)}, which did not come with it.`);
    // That its own library is new is no surprise.
    if (!live || sent.includes(held) || isPublished(held) || (index === 0 && held.type === 'Library')) return [];
    return warningIssue('business-rule', `${uses}, a draft, in place of the published ${describeArtifact(live)}.`);
  });
}

/** Two authors can give their drafts of one thing the same version, and so the same id. */
export function overwrittenOf({ before, named }: Publication, upload: Artifact): Issue[] {
  const old = before.get(upload.path);
  if (!old || isSameButForStatus(old, upload)) return [];
  return before
    .all()
    .filter((held) => held.metadata.status === 'draft' && !named.includes(held.path))
    .filter((draft) => before.publications?.sentWith(draft)?.includes(old.path) && closureOf(before, draft).has(old))
    .map((draft) =>
      warningIssue(
        'business-rule',
        `It replaces the one that the draft ${describeArtifact(draft)} was pushed with, and so changes that draft.`,
      ),
    );
}

/** A draft that is published under one module reaches no other. */
export function laggardsOf({ before, after }: Publication, module: Artifact): Issue[] {
  const isPublished = publishedIn(before);
  const fresh = [...closureOf(after, module)].filter((held) => !isActive(held) && !isPublished(held));
  const others = servicesOf(after).filter((service) => service !== serviceOf(after, module));
  const live = others.flatMap(({ versions }) => versions.find(({ artifact }) => isActive(artifact))?.artifact ?? []);
  return fresh.flatMap((draft) => {
    const usesOld = (other: Artifact) =>
      [...closureOf(after, other)].some((held) => held.path !== draft.path && kinOf(held) === kinOf(draft));
    const ids = live.filter(usesOld).map(({ id }) => id);
    if (ids.length === 0) return [];
    return note(
      `${describeArtifact(draft)} is a draft, so these keep the version that they have: ${ids.join(', ')}. Activate it to move them.`,
    );
  });
}

/** `Library/x` means an id where there is one, and so does not move to a new version. */
export function stayersOf({ after, named }: Publication, library: Artifact): Issue[] {
  const modules = library.type === 'Library' ? after.all().filter((held) => isActive(held) && isModule(held)) : [];
  return modules
    .filter(({ path }) => !named.includes(path))
    .flatMap((module) => {
      const byId = needsOf(after.seenBy(module), module).flatMap(({ reference }) => after.get(reference) ?? []);
      const old = byId.find((held) => held !== library && kinOf(held) === kinOf(library));
      if (!old) return [];
      return note(
        `${describeArtifact(module)} names ${describeArtifact(old)} by its id, and stays with it. Publish a new version of the module to move it.`,
      );
    });
}
