import type { Release } from '../../store/revisions.js';
import { artifactOf, asId, describeArtifact, isActive, isModule, type Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import { closureOf } from '../dependencies.js';
import { headerOf, resolveInclude } from '../includes.js';
import { metadataReference } from '../metadata.js';
import { draftsUnder, hasGap, releaseOn, restsOn, withGapsFilled } from './footings.js';
import { serviceOf } from './services.js';

/** The first format kept no releases, so they are worked out from the order of the uploads. */
function releaseOfEarlierUpload(catalog: Catalog, root: Artifact): Release {
  const uploads = catalog.all().filter(({ origin }) => origin === 'stored');
  const own = [root, catalog.get(metadataReference(root.resource) ?? '')].map((held) => held?.lastUpdated);
  // The revisions of one transaction have one time.
  const last = uploads.reduce(
    (most, held) => (own.includes(held.lastUpdated) ? Math.max(most, held.sequence) : most),
    0,
  );
  const then = catalog.showing(catalog.all().flatMap(({ path, sequence }) => (sequence <= last ? path : [])));
  const drafts = withGapsFilled(catalog, root, draftsUnder(then, root));
  const modules = uploads.filter((held) => held !== root && isModule(held) && own.includes(held.lastUpdated));
  return {
    ...releaseOn(catalog, root, drafts),
    service: isModule(root) ? serviceOf(catalog, root)?.id : undefined,
    cameWith: modules.map(({ path }) => path),
  };
}

/** Content and what is shipped can change between starts, and a file and an upload may each supply what the other lacks. */
function releaseAcrossOrigins(catalog: Catalog, root: Artifact): Release[] {
  const isOfOtherKind = ({ origin }: Artifact) => (origin === 'stored') !== (root.origin === 'stored');
  if (!isModule(root) || !catalog.all().some(isOfOtherKind) || !hasGap(catalog, root)) return [];
  const drafts = restsOn(catalog, root);
  const filled = withGapsFilled(catalog, root, drafts, isOfOtherKind);
  return filled.length > drafts.length ? [releaseOn(catalog, root, filled)] : [];
}

/** The releases that the database lacks. */
export function releasesAtStart(catalog: Catalog): Release[] {
  return catalog
    .all()
    .filter((root) => isActive(root) && root.origin !== 'shipped')
    .flatMap((root) =>
      root.origin === 'stored' && !catalog.publications?.releaseOf(root)
        ? releaseOfEarlierUpload(catalog, root)
        : releaseAcrossOrigins(catalog, root),
    );
}

/** Under the first format, an include that named no namespace took the last upload of its name in any namespace. */
function namesakesTaken(catalog: Catalog, closure: Set<Artifact>): { taken: Artifact; meant: Artifact }[] {
  return [...closure]
    .flatMap((library) => headerOf(library) ?? [])
    .flatMap((header) =>
      header.includes.flatMap((include) => {
        const { name, version, namespace = header.namespace } = include;
        const taken = catalog
          .named('Library', name)
          .find((held) => (version ?? held.metadata.version) === held.metadata.version);
        const meant = resolveInclude(catalog, include, header);
        return namespace === undefined && taken && meant && headerOf(taken)?.namespace && taken !== meant
          ? { taken, meant }
          : [];
      }),
    );
}

/** The active modules that followed a later draft under the first format, where everything saw everything. */
export function mendedByUpgrade(catalog: Catalog): { module: Artifact; message: string }[] {
  const unfenced = catalog.unfenced;
  const names = (some: Set<Artifact>, but: Set<Artifact>) =>
    [...some].filter((held) => !but.has(held)).map(describeArtifact);
  return catalog
    .all()
    .filter((artifact) => isActive(artifact) && isModule(artifact))
    .flatMap((module) => {
      const [was, is] = [closureOf(unfenced, module), closureOf(catalog, module)];
      const namesakes = namesakesTaken(unfenced, was);
      const dropped = [...names(was, is), ...namesakes.map(({ taken }) => describeArtifact(taken))];
      const restored = [
        ...names(is, was),
        ...namesakes.flatMap(({ meant }) => (is.has(meant) ? describeArtifact(meant) : [])),
      ];
      if (dropped.length === 0) return [];
      const message =
        `Upgrade: ${describeArtifact(module)} had come to use ${dropped.join(', ')}, which nobody published. ` +
        `It now uses ${restored.join(', ') || 'nothing in its place'}. Activate the draft if it was meant.`;
      return { module, message };
    });
}

/** A draft file does not take the id of a shipped library or value set that is active. It may take a module's. */
export function besideShipped(content: Artifact[], shipped: Artifact[]): { artifacts: Artifact[]; notes: string[] } {
  const active = new Set(shipped.filter(isActive).map(({ path }) => path));
  const notes: string[] = [];
  const artifacts = content.map((artifact) => {
    if (artifact.metadata.status !== 'draft' || !active.has(artifact.path)) return artifact;
    if (isModule(artifact)) {
      notes.push(
        `The draft ${artifact.path} in the content takes the place of the shipped one, which gives no advice now.`,
      );
      return artifact;
    }
    const id = asId(`${artifact.id}-draft`);
    notes.push(`${artifact.path} in the content is a draft, so the shipped one stays in use. It has the id ${id}.`);
    return artifactOf({ ...artifact.resource, id }, artifact);
  });
  return { artifacts, notes };
}
