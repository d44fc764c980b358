import type { Issue } from '../../fhir/outcome.js';
import type { Release } from '../../store/revisions.js';
import { isActive, isModule, type Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import type { Builder } from '../compile/builder.js';
import { closureOf } from '../dependencies.js';
import { assembleProgram } from '../program.js';
import { compareVersions } from '../version-order.js';
import {
  draftsOfOwn,
  draftsUnder,
  hasGap,
  releaseOn,
  restsOn,
  withEarlierVersions,
  withGapsFilled,
  type Footings,
} from './footings.js';
import { whyHeldOut } from './held-out.js';
import { isTwin, serviceOf, versionOf } from './services.js';
import { isSameButForStatus, substanceOf } from './status.js';

/** Something active that would use other artifacts than it did. */
export interface Reached {
  root: Artifact;
  gained: Artifact[];
  lost: Artifact[];
}

/** What one write does to what is published. */
export interface Publication {
  before: Catalog;
  after: Catalog;
  /** What it stores, as `after` has it. */
  uploads: Artifact[];
  /** The paths of all that it holds, changed or not. */
  named: string[];
  activated: Artifact[];
  retired: Artifact[];
  reached: Reached[];
  releases: Release[];
}

interface Step extends Pick<Publication, 'before' | 'named'> {
  /** With the write's revisions, and none of its releases yet. */
  changed: Catalog;
  /** Of the revisions. */
  paths: string[];
}

/** Throws to refuse the write. Gives what is to be said of it, by the path that it is said of. */
export type Gate = (publication: Publication) => Promise<Map<string, Issue[]>>;

export async function canAnswer(builder: Builder, catalog: Catalog, module: Artifact): Promise<boolean> {
  if (!versionOf(catalog, module)) return false;
  return whyHeldOut(await assembleProgram(builder, catalog, module)) === undefined;
}

/** The first of these versions that is active and can answer. */
export async function newestAnswering(
  builder: Builder,
  catalog: Catalog,
  versions: Artifact[],
): Promise<Artifact | undefined> {
  for (const version of versions.filter(isActive)) if (await canAnswer(builder, catalog, version)) return version;
  return undefined;
}

async function releaseOfActivated(
  builder: Builder,
  { before, changed: after, named }: Step,
  root: Artifact,
  ownDrafts?: ReturnType<typeof draftsOfOwn>,
): Promise<Release> {
  const old = before.get(root.path);
  const isReturning = old?.metadata.status === 'retired' && isSameButForStatus(old, root);
  const earlier = isReturning ? before.publications?.releaseOf(old) : undefined;
  const sent = before.publications?.sentWith(root);
  const drafts =
    ownDrafts?.(root) ??
    // What comes back from retirement takes up no draft that has appeared since.
    (earlier && withGapsFilled(after, root, Object.keys(earlier.restsOn))) ??
    (sent ? draftsOfOwn(before, after, [...sent, ...named])(root) : draftsUnder(after, root));
  const { substance, restsOn: hashes } = releaseOn(after, root, drafts);
  const release = { path: root.path, substance, restsOn: hashes };
  if (!isModule(root)) return release;

  // A version that brings a service its first URL is known for one only once it is among the others.
  const kin = serviceOf(after, root)?.versions.flatMap(({ artifact }) =>
    artifact === root ? [] : (before.get(artifact.path) ?? []),
  );
  const service = serviceOf(before, isReturning ? old : root) ?? (kin?.[0] && serviceOf(before, kin[0]));
  const siblings = service?.versions.map(({ artifact }) => artifact) ?? [];
  if (siblings.some((other) => isActive(after.get(other.path)) && isTwin(other, root)))
    return { ...release, service: root.id };
  const older = siblings.filter(({ metadata }) => compareVersions(metadata.version, root.metadata.version) < 0);
  const live = await newestAnswering(builder, before, siblings);
  return {
    ...release,
    service: (service ?? serviceOf(after, root))?.id,
    replaced: live && older.includes(live) ? live.path : earlier?.replaced,
  };
}

/** A service that can give no answer is not live yet, so it may still be given what it lacks. */
async function releasesOfHeldOut(builder: Builder, before: Catalog, after: Catalog, written: Artifact[]) {
  const releases: Release[] = [];
  for (const root of after.all().filter((artifact) => isActive(artifact) && isModule(artifact))) {
    const old = before.get(root.path);
    if (!old || !isActive(old) || !hasGap(before, old)) continue;
    const drafts = restsOn(before, old);
    const filled = withGapsFilled(after, root, drafts);
    const isNews = written.some(({ path }) => filled.includes(path) && !drafts.includes(path));
    const versions = serviceOf(before, old)?.versions.map(({ artifact }) => artifact) ?? [];
    if (isNews && !(await newestAnswering(builder, before, versions))) releases.push(releaseOn(after, root, filled));
  }
  return releases;
}

/** What was published after a version has never rested on the one before, and goes back to it with the others. */
function releasesOfBereft({ before, changed }: Step, retired: Artifact[]): Release[] {
  return (retired.length > 0 ? changed.all() : []).filter(isActive).flatMap((root) => {
    const old = before.get(root.path);
    if (!old || !isActive(old) || !retired.some((gone) => closureOf(before, old).has(gone))) return [];
    const drafts = withEarlierVersions(before, changed, root, retired);
    return drafts.length > restsOn(before, old).length ? releaseOn(changed, root, drafts) : [];
  });
}

/** So that a pushed draft is tried, and activated, with what it came with. */
const pushesOf = ({ changed, named }: Step): Release[] =>
  named
    .flatMap((path) => changed.get(path) ?? [])
    .filter((held) => isModule(held) && held.metadata.status === 'draft')
    .map((draft) => ({ path: draft.path, substance: substanceOf(draft), restsOn: {}, sent: named }));

function reachOf(before: Catalog, after: Catalog, root: Artifact): Reached[] {
  const [was, is] = [closureOf(before, before.get(root.path) ?? root), closureOf(after, root)];
  const beyond = (some: Set<Artifact>, others: Set<Artifact>) => {
    const paths = new Set([...others].map(({ path }) => path));
    return [...some].filter(({ path }) => !paths.has(path));
  };
  const [gained, lost] = [beyond(is, was), beyond(was, is)];
  return gained.length + lost.length > 0 ? [{ root, gained, lost }] : [];
}

export async function publicationOf(
  builder: Builder,
  footings: Footings,
  step: Step,
  { fillsGaps, takesOwn }: { fillsGaps: boolean; takesOwn: boolean },
): Promise<Publication> {
  const { before, changed, paths, named } = step;
  const uploads = paths.flatMap((path) => changed.get(path) ?? []);
  // A module's status can be in another resource, so the paths do not tell.
  const activated = changed.all().filter((artifact) => isActive(artifact) && !isActive(before.get(artifact.path)));
  const retired = before.all().filter((artifact) => isActive(artifact) && !isActive(changed.get(artifact.path)));

  const releases = fillsGaps ? await releasesOfHeldOut(builder, before, changed, uploads) : [];
  const ownDrafts = takesOwn && activated.length > 0 ? draftsOfOwn(before, changed, named) : undefined;
  for (const root of activated) {
    const cameWith = activated.flatMap((other) => (other !== root && isModule(other) ? other.path : []));
    releases.push({ ...(await releaseOfActivated(builder, step, root, ownDrafts)), cameWith });
  }
  releases.push(
    ...releasesOfBereft(step, retired).filter(({ path }) => !releases.some((other) => other.path === path)),
  );
  // A file has had no release so far, and needs one to be brought back as it was.
  for (const root of retired.filter(({ origin }) => origin !== 'stored'))
    releases.push({ ...releaseOn(before, root, restsOn(before, root)), service: serviceOf(before, root)?.id });

  const pushes = takesOwn && paths.length > 0 ? pushesOf(step) : [];
  const after = changed.publishedAs(footings.with([...releases, ...pushes]));
  // No draft can reach what is active but through a release.
  const stillActive =
    releases.length + retired.length > 0
      ? after.all().filter((root) => isActive(root) && isActive(before.get(root.path)))
      : [];
  const reached = stillActive.flatMap((root) => reachOf(before, after, root));
  return { before, after, uploads, named, activated, retired, reached, releases: [...releases, ...pushes] };
}
