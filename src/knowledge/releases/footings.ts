import type { Release } from '../../store/revisions.js';
import { hasSources } from '../../terminology/expand.js';
import { isActive, profileTypes, type Artifact } from '../artifact.js';
import { Catalog, perCatalog, type Publications } from '../catalog.js';
import { closureOf, linksOf, needsOf, type Link } from '../dependencies.js';
import { expansionOf } from '../expansions.js';
import { compareVersions } from '../version-order.js';
import { substanceOf } from './status.js';

/** All that an artifact uses when it sees everything, as a draft does. */
function usedBy(catalog: Catalog, root: Artifact): Artifact[] {
  const closure = [...closureOf(catalog, root)];
  // `Library/x|2` finds version 2 by way of whichever version has the id x.
  const signposts = closure
    .flatMap((member) => needsOf(catalog, member))
    .flatMap(({ type, reference }) => (type === 'Library' && catalog.get(reference.replace(/\|.*/, ''))) || []);
  return [...new Set([...closure, ...signposts])].filter((used) => used !== root && catalog.get(used.path) === used);
}

const draftsAmong = (artifacts: Artifact[]) => artifacts.filter((used) => !isActive(used)).map(({ path }) => path);

/** The paths of the drafts that an artifact would rest on if it were activated now. */
export const draftsUnder = (catalog: Catalog, root: Artifact) => draftsAmong(usedBy(catalog.unfenced, root));

/** Equal for the versions of one thing. */
export const kinOf = ({ type, path, metadata: { name, url } }: Artifact) =>
  `${type} ${(type === 'Library' ? name : url) ?? path}`;

/** A view in which a draft is hidden by any version of the same thing that has a lower rank. */
function preferring(catalog: Catalog, rankOf: (artifact: Artifact) => number): Catalog {
  const best = new Map<string, number>();
  for (const held of catalog.all()) best.set(kinOf(held), Math.min(best.get(kinOf(held)) ?? lastRank, rankOf(held)));
  return catalog.showing(draftsAmong(catalog.all().filter((held) => rankOf(held) === best.get(kinOf(held)))));
}

/** Any higher is hidden even if it is the only version. */
const lastRank = 2;

/** What is active, the drafts that something active rests on, and files. */
export function publishedIn(catalog: Catalog): (artifact: Artifact) => boolean {
  const uploads = catalog.all().filter((root) => isActive(root) && root.origin === 'stored');
  const drafts = new Set(uploads.flatMap((root) => restsOn(catalog, root)));
  return (artifact) => isActive(artifact) || artifact.origin !== 'stored' || drafts.has(artifact.path);
}

/**
 * For a write that publishes just what it holds: its own versions come first, and then what is published. Anyone's
 * other draft is taken only where there is nothing else.
 */
export function draftsOfOwn(before: Catalog, after: Catalog, named: string[]): (root: Artifact) => readonly string[] {
  const [own, isPublished] = [new Set(named), publishedIn(before)];
  const view = preferring(after, (held) => {
    if (own.has(held.path)) return 0;
    // Its published version is the one that is built in.
    return isPublished(held) ? 1 : held.metadata.name === 'FHIRHelpers' ? Infinity : lastRank;
  });
  return (root) => withGapsFilled(after, root, draftsUnder(view, root));
}

const draftsOfPushed = perCatalog((catalog, draft) => {
  const sent = catalog.publications?.sentWith(draft);
  return sent && [draft.path, ...draftsOfOwn(catalog, catalog, sent)(draft)];
});

/** What was read from files at the start. It is published as a whole, so it needs no releases. */
export class Files {
  readonly #all: Catalog;
  readonly #activeFirst: Catalog;
  readonly #shipped: Catalog;
  readonly #drafts = new Map<string, readonly string[]>();

  /** The paths of the drafts that everything sees. */
  readonly onTrial: string[];

  constructor(artifacts: Artifact[], triesContent: boolean) {
    this.onTrial = triesContent ? draftsAmong(artifacts.filter(({ origin }) => origin === 'content')) : [];
    this.#all = Catalog.of(artifacts);
    this.#activeFirst = preferring(this.#all, (held) => Number(!isActive(held)));
    this.#shipped = Catalog.of(artifacts.filter(({ origin }) => origin === 'shipped'));
  }

  /** A draft is used only where no version is active, and reaches what is shipped only by taking the id of a draft. */
  draftsUnder({ path, origin }: Artifact): readonly string[] {
    let drafts = this.#drafts.get(path);
    if (!drafts) {
      const root = (origin === 'shipped' ? this.#shipped : this.#all).get(path);
      if (!root) drafts = [];
      else if (origin !== 'shipped') drafts = withGapsFilled(this.#all, root, draftsUnder(this.#activeFirst, root));
      else drafts = draftsAmong(usedBy(this.#shipped, root).flatMap((used) => this.#all.get(used.path) ?? []));
      this.#drafts.set(path, drafts);
    }
    return drafts;
  }
}

/** Which drafts each active artifact rests on. Never mutated. */
export class Footings implements Publications {
  constructor(
    private readonly files: Files,
    private readonly releases: ReadonlyMap<string, Release> = new Map(),
    private readonly pushes: ReadonlyMap<string, Release> = new Map(),
  ) {}

  with(releases: Release[]): Footings {
    const [published, pushes] = [new Map(this.releases), new Map(this.pushes)];
    for (const release of releases) (release.sent ? pushes : published).set(release.path, release);
    return new Footings(this.files, published, pushes);
  }

  sentWith(artifact: Artifact): string[] | undefined {
    const push = this.pushes.get(artifact.path);
    return push && push.substance === substanceOf(artifact) ? push.sent : undefined;
  }

  draftsSeenBy(catalog: Catalog, artifact: Artifact): readonly string[] | undefined {
    if (isActive(artifact)) return this.restsOn(artifact);
    return artifact.metadata.status === 'draft' ? draftsOfPushed(catalog, artifact) : undefined;
  }

  releaseOf(artifact: Artifact): Release | undefined {
    const release = this.releases.get(artifact.path);
    // An active upload cannot have changed since its release. Anything else may have.
    const isFrozen = artifact.origin === 'stored' && isActive(artifact);
    return release && (isFrozen || release.substance === substanceOf(artifact)) ? release : undefined;
  }

  restsOn(artifact: Artifact): string[] {
    const released = Object.keys(this.releaseOf(artifact)?.restsOn ?? {});
    const filed = artifact.origin === 'stored' ? [] : this.files.draftsUnder(artifact);
    return [...new Set([...released, ...filed, ...this.files.onTrial])];
  }
}

export const restsOn = (catalog: Catalog, root: Artifact) => catalog.publications?.restsOn(root) ?? [];

export function releaseOn(catalog: Catalog, root: Artifact, drafts: readonly string[]): Release {
  const hashed = drafts.flatMap((path) => catalog.get(path) ?? []).map((draft) => [draft.path, substanceOf(draft)]);
  return {
    ...catalog.publications?.releaseOf(root),
    path: root.path,
    substance: substanceOf(root),
    restsOn: Object.fromEntries(hashed) as Release['restsOn'],
  };
}

/** Whether it, or something that it uses, refers to logic or a value set that it cannot have. */
export function hasGap(catalog: Catalog, root: Artifact): boolean {
  const view = catalog.seenBy(root);
  const isMissing = ({ name, target }: Link) => !target && !/^(CodeSystem|StructureDefinition) /.test(name);
  return [...closureOf(view, root)].some((used) => linksOf(view, used).some(isMissing) || lacksCodes(view, used));
}

const lacksCodes = (view: Catalog, used: Artifact) =>
  used.type === 'ValueSet' && hasSources(used.resource) && expansionOf(view, used).problem !== undefined;

/** The drafts of an artifact that a retirement would leave with a gap: its own, and the published version before. */
export function withEarlierVersions(before: Catalog, after: Catalog, root: Artifact, retired: Artifact[]) {
  const isPublished = publishedIn(before);
  const isLater = (held: Artifact) =>
    retired.some(
      (gone) => kinOf(gone) === kinOf(held) && compareVersions(held.metadata.version, gone.metadata.version) >= 0,
    );
  const earlier = draftsAmong(before.all().filter((held) => isPublished(held) && !isLater(held)));
  return withGapsFilled(after.showing(earlier), root, restsOn(before, root));
}

/** These drafts, and any that supplies logic or codes that the artifact lacks. None takes the place of anything. */
export function withGapsFilled(
  catalog: Catalog,
  root: Artifact,
  drafts: readonly string[],
  mayUse: (draft: Artifact) => boolean = () => true,
): readonly string[] {
  const view = catalog.showing(drafts);
  const used = closureOf(view, root);
  const needsCodes = () => [...used].some((held) => lacksCodes(view, held));
  const fillsGap = (draft: Artifact) => {
    if (used.has(draft) || isActive(draft) || !mayUse(draft) || drafts.includes(draft.path)) return false;
    // Logic runs without its profiles, and without the code systems that it only names.
    if (profileTypes.includes(draft.type) || (draft.type === 'CodeSystem' && !needsCodes())) return false;
    const widened = closureOf(catalog.showing([...drafts, draft.path]), root);
    return widened.has(draft) && [...used].every((held) => widened.has(held));
  };
  const found = usedBy(catalog.unfenced, root).find(fillsGap);
  return found ? withGapsFilled(catalog, root, [...drafts, found.path], mayUse) : drafts;
}
