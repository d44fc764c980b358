import { conflict, notFound } from '../../fhir/outcome.js';
import { describeArtifact, isActive, isModule, knowledgeTypes, type Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import type { Builder } from '../compile/builder.js';
import { closureOf } from '../dependencies.js';
import { metadataReference, type Status } from '../metadata.js';
import type { Change } from '../registry.js';
import { compareVersions } from '../version-order.js';
import { kinOf, restsOn } from './footings.js';
import { newestAnswering } from './publication.js';
import { inEffect, servicesNamed, servicesOf, type Service } from './services.js';
import { substanceOf, withStatus } from './status.js';

export function changeOfStatus(catalog: Catalog, artifact: Artifact, status: Status): Change {
  const { type, id, resource } = catalog.get(metadataReference(artifact.resource) ?? '') ?? artifact;
  return { type, id, resource: withStatus(resource, status) };
}

function serviceNamed(catalog: Catalog, name: string): Service {
  const [service, other] = servicesNamed(catalog, name);
  if (service && !other) return service;
  if (other) throw conflict(`Several services have the id "${name}". Name one as Type/id.`);
  const known = servicesOf(catalog).map(({ id }) => id);
  throw notFound(`There is no published service "${name}". The services are: ${known.join(', ')}.`);
}

export interface Rollback {
  service: string;
  from: Artifact;
  to: Artifact;
  /** The active versions after `to`. */
  newer: Artifact[];
  /** What was published with them and reaches `to` as well. */
  companions: Artifact[];
  /** Those of them that no module published since rests on. */
  retirable: Artifact[];
}

/** A version that was retired comes back only as it was, but for files, which it would have followed while active too. */
function checkIntact(catalog: Catalog, version: Artifact): void {
  const release = catalog.publications?.releaseOf(version);
  const isIntact = ([path, substance]: [string, string]) => {
    const held = catalog.get(path);
    return held !== undefined && (held.origin !== 'stored' || substanceOf(held) === substance);
  };
  const changed = release ? Object.entries(release.restsOn).find((held) => !isIntact(held))?.[0] : version.path;
  if (changed === undefined) return;
  throw conflict(`${describeArtifact(version)} cannot be brought back, since ${changed} has been changed or deleted.`);
}

/** Libraries, value sets and nested plans that `to` has followed, and that came with a version that is taken back. */
function companionsOf(catalog: Catalog, newer: Artifact[], to: Artifact): Artifact[] {
  const isTakenBack = (held: Artifact) => {
    const paths = catalog.publications?.releaseOf(held)?.cameWith ?? [];
    if (held.origin !== 'stored' || paths.length === 0 || paths.includes(to.path)) return false;
    if (newer.some(({ path }) => paths.includes(path))) return true;
    // It outlasted the rollback of its own module only because these versions needed it.
    const wasKeptFor = (module?: Artifact) =>
      module && !isActive(module) && newer.some(({ lastUpdated }) => lastUpdated < module.lastUpdated);
    return isLaterThan(to, held) && paths.every((path) => wasKeptFor(catalog.get(path)));
  };
  const drafts = restsOn(catalog, to);
  const followed = [...closureOf(catalog.showing(drafts), to)].slice(1);
  return followed.filter((held) => isActive(held) && isTakenBack(held) && !drafts.includes(held.path));
}

const isLaterThan = (version: Artifact, held: Artifact) =>
  version.origin !== 'stored' || held.lastUpdated > version.lastUpdated;

/** The uploads that a version has moved to since it was last written. */
export function followedSince(catalog: Catalog, version: Artifact): Artifact[] {
  const now = catalog.get(version.path) ?? version;
  return [...closureOf(catalog, now)]
    .slice(1)
    .filter((held) => isActive(held) && held.origin === 'stored' && isLaterThan(version, held));
}

/** The drafts that only the version taken back used in its service, each with an active module that uses it still. */
export function keptByOthers(catalog: Catalog, { from, to }: Rollback): { draft: Artifact; user: Artifact }[] {
  const used = closureOf(catalog, catalog.get(to.path) ?? to);
  const modules = catalog.all().filter((held) => isActive(held) && isModule(held));
  return restsOn(catalog, from)
    .flatMap((path) => catalog.get(path) ?? [])
    .filter((draft) => !used.has(draft) && [...used].some((held) => kinOf(held) === kinOf(draft)))
    .flatMap((draft) => modules.filter((user) => closureOf(catalog, user).has(draft)).map((user) => ({ draft, user })));
}

/** Back to the version that was live before the one that is. Throws if there is none. */
export async function planRollback(builder: Builder, catalog: Catalog, name: string, now: string): Promise<Rollback> {
  const service = serviceNamed(catalog, name);
  const current = inEffect(service, now).map(({ artifact }) => artifact);
  // Even one that is held out: it is the release to take back, and the version under it is sound.
  const [from] = current;
  if (!from) throw conflict(`No version of ${service.id} is active.`);
  const older = service.versions
    .map(({ artifact }) => artifact)
    .filter(({ metadata }) => compareVersions(metadata.version, from.metadata.version) < 0);
  const replaced = older.find(({ path }) => path === catalog.publications?.releaseOf(from)?.replaced);
  const to =
    replaced ??
    (await newestAnswering(
      builder,
      catalog,
      current.filter((held) => older.includes(held)),
    )) ??
    older.find((held) => !isActive(held) && catalog.publications?.releaseOf(held));
  if (!to)
    throw conflict(`No version was live before ${describeArtifact(from)}. To stop its advice, use "cairn retire".`);
  if (!isActive(to)) checkIntact(catalog, to);

  const newer = current.filter(({ metadata }) => compareVersions(metadata.version, to.metadata.version) > 0);
  // A nested plan is a module too, and comes and goes with the one that it is part of.
  const parts = closureOf(catalog, from);
  const others = catalog
    .all()
    .filter((held) => isActive(held) && isModule(held) && held.origin === 'stored' && !newer.includes(held))
    .filter((held) => held !== to && !parts.has(held));
  const isNeeded = (held: Artifact) =>
    others.some((module) => module.lastUpdated >= held.lastUpdated && closureOf(catalog, module).has(held));
  const companions = companionsOf(catalog, newer, to);
  return { service: service.id, from, to, newer, companions, retirable: companions.filter((held) => !isNeeded(held)) };
}

/** What a name stands for: a version of a service, all of them, or any other resource as `Type/id`. */
export function toRetire(catalog: Catalog, name: string, wanted: { version?: string; all: boolean }): Artifact[] {
  const one = catalog.get(name);
  if (!one && knowledgeTypes.some((type) => name.startsWith(`${type}/`))) throw notFound(`There is no ${name}.`);
  if (one && wanted.version === undefined && !(wanted.all && isModule(one))) return [one];
  const service = serviceNamed(catalog, name);
  const active = service.versions.map(({ artifact }) => artifact).filter(isActive);
  const isMeant = ({ id, metadata: { url, version } }: Artifact) =>
    wanted.version === undefined ? wanted.all || [service.id, url, id].includes(name) : version === wanted.version;
  const meant = active.filter(isMeant);
  const versions = active.map(({ metadata, id }) => metadata.version ?? id).join(', ') || 'none';
  if (meant.length === 0) throw conflict(`That version of ${service.id} is not active. Those that are: ${versions}.`);
  if (meant.length > 1 && !wanted.all)
    throw conflict(`${service.id} has several active versions: ${versions}. Name one, or ask for all.`);
  return meant;
}
