import type { Release } from '../../store/revisions.js';
import { hasSources } from '../../terminology/expand.js';
import { isActive, profileTypes, type Artifact } from '../artifact.js';
import { Catalog, type Publications } from '../catalog.js';
import { closureOf, linksOf, needsOf, type Link } from '../dependencies.js';
import { expansionOf } from '../expansions.js';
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

/** What was read from files at the start. It is published as a whole, so it needs no releases. */
export class Files {
  readonly all: Catalog;
  readonly #shipped: Catalog;
  readonly #drafts = new Map<string, string[]>();

  constructor(artifacts: Artifact[]) {
    this.all = Catalog.of(artifacts);
    this.#shipped = Catalog.of(artifacts.filter(({ origin }) => origin === 'shipped'));
  }

  /** A file reaches what is shipped only if it is active, or takes the id of something that was used. */
  draftsUnder({ path, origin }: Artifact): string[] {
    let drafts = this.#drafts.get(path);
    if (!drafts) {
      const layer = origin === 'shipped' ? this.#shipped : this.all;
      const root = layer.get(path);
      drafts = root ? draftsAmong(usedBy(layer, root).flatMap((used) => this.all.get(used.path) ?? [])) : [];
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
  ) {}

  with(releases: Release[]): Footings {
    const added = releases.map((release) => [release.path, release] as const);
    return new Footings(this.files, new Map([...this.releases, ...added]));
  }

  releaseOf(artifact: Artifact): Release | undefined {
    const release = this.releases.get(artifact.path);
    // An active upload cannot have changed since its release. Anything else may have.
    const isFrozen = artifact.origin === 'stored' && isActive(artifact);
    return release && (isFrozen || release.substance === substanceOf(artifact)) ? release : undefined;
  }

  restsOn(artifact: Artifact): string[] {
    const released = Object.keys(this.releaseOf(artifact)?.restsOn ?? {});
    return artifact.origin === 'stored' ? released : [...new Set([...released, ...this.files.draftsUnder(artifact)])];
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
