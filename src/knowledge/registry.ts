import { isDeepStrictEqual } from 'node:util';
import { asObject, withoutDuplicates, type Resource } from '../fhir/json.js';
import { errorIssue, FhirError, notFound, unreadable, type Issue } from '../fhir/outcome.js';
import type { Actor, Deed } from '../store/audit.js';
import type { Release, Revision, Revisions } from '../store/revisions.js';
import { artifactOf, isModule, type Artifact } from './artifact.js';
import { Catalog } from './catalog.js';
import type { Builder } from './compile/builder.js';
import { mendedByUpgrade, releasesAtStart } from './releases/at-start.js';
import { Files, Footings } from './releases/footings.js';
import { publicationOf, type Gate, type Publication } from './releases/publication.js';
import { checkSecondAuthor } from './releases/second-author.js';
import { isSameButForStatus } from './releases/status.js';
import { checkFrozen, checkMoves } from './releases/version-rules.js';
import { checkLogic, checkMeaning, checkShape } from './upload-checks.js';

export interface Change {
  type: string;
  id: string;
  /** Absent to delete. */
  resource?: Resource;
  /** The versionId that the caller last saw. */
  ifMatch?: string;
}

export interface Written {
  effect: 'created' | 'updated' | 'unchanged' | 'deleted';
  artifact?: Artifact;
  warnings: Issue[];
}

const pathOf = ({ type, id }: { type: string; id: string }) => `${type}/${id}`;

export function withMeta(
  { resourceType, id, meta, ...rest }: Resource,
  versionId: string,
  lastUpdated: string,
): Resource {
  return { resourceType, id, meta: { ...asObject(meta), versionId, lastUpdated }, ...rest };
}

export interface Terms {
  actor: Actor;
  gate: Gate;
  /** Whether nobody may activate what they wrote themselves. */
  secondAuthor: boolean;
  /** Whether what is activated rests on the write's own drafts, and on others only for want of a published version. */
  takesOwn?: boolean;
}

function storedArtifact({ resource, sequence, version, written, author }: Revision): Artifact | undefined {
  const provenance = { sequence, versionId: String(version), lastUpdated: written, author };
  return resource && artifactOf(resource, { origin: 'stored', ...provenance });
}

const deedsOf = ({ activated, retired, reached }: Publication): Deed[] =>
  Object.entries({ $activate: activated, $retire: retired, $follow: reached.map(({ root }) => root) }).flatMap(
    ([action, artifacts]) => artifacts.filter(isModule).map(({ path }) => ({ action, entity: path })),
  );

/**
 * Owns the current catalog: the content read at start, with the uploads in the database laid over it.
 * Content is never written to the database, so it is free to change between starts.
 */
export class Registry {
  catalog: Catalog;
  /** Where content and an upload claim the same id, which of them is served. */
  readonly clashes: string[] = [];
  readonly #content: Map<string, Artifact>;
  /** The last stored version number of each path, deletions included. */
  readonly #versions = new Map<string, number>();
  #footings: Footings;
  /** What was worked out at the start, and is not stored yet. */
  #unsettled: { sequence: number; releases: Release[] } = { sequence: 0, releases: [] };
  #sequence = 0;
  #lastWrite: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly revisions: Revisions,
    private readonly builder: Builder,
    content: Artifact[],
    triesContent: boolean,
  ) {
    this.#footings = new Footings(new Files(content, triesContent));
    this.catalog = Catalog.of(content, this.#footings);
    this.#content = new Map(content.map((artifact) => [artifact.path, artifact]));
  }

  static async open(
    revisions: Revisions,
    builder: Builder,
    content: Artifact[],
    triesContent: boolean,
  ): Promise<Registry> {
    const registry = new Registry(revisions, builder, content, triesContent);
    await registry.catchUp();
    const releases = releasesAtStart(registry.catalog);
    registry.#unsettled = { sequence: registry.#sequence, releases };
    registry.#takeIn([], releases);
    return registry;
  }

  /** For a starting server: stores what its content rests on, and finishes an upgrade. Says what that has changed. */
  async settle(): Promise<string[]> {
    const { sequence, releases } = this.#unsettled;
    const isUpgrade = await this.revisions.awaitsUpgrade();
    const mended = isUpgrade ? mendedByUpgrade(this.catalog) : [];
    const deeds = mended.map(({ module }) => ({ action: '$follow', entity: module.path }));
    if (isUpgrade || releases.length > 0)
      await this.revisions.settle(sequence, { releases, deeds }, { agent: 'upgrade' });
    return mended.map(({ message }) => message);
  }

  read(type: string, id: string): Artifact {
    const path = pathOf({ type, id });
    const artifact = this.catalog.get(path);
    if (artifact) return artifact;
    if (this.#versions.has(path)) throw new FhirError('gone', [errorIssue('not-found', `${path} was deleted.`)]);
    throw notFound(`There is no ${path}. Search /fhir/${type} to see what there is.`);
  }

  /** Applies all of the changes or none, as they are for the catalog of that moment. The next evaluation sees them. */
  apply(changesFor: (catalog: Catalog) => Change[] | Promise<Change[]>, terms: Terms): Promise<Written[]> {
    const write = async () => {
      // Whenever another node writes first, all that was checked has to be checked against its change.
      for (;;) {
        await this.catchUp();
        const { catalog } = this;
        const changes = await changesFor(catalog);
        const written = catalog === this.catalog && (await this.#apply(changes, terms));
        if (written) return written;
      }
    };
    const result = this.#lastWrite.then(write, write);
    this.#lastWrite = result;
    return result;
  }

  async #apply(changes: Change[], terms: Terms): Promise<Written[] | undefined> {
    const { actor, gate, secondAuthor, takesOwn = false } = terms;
    const before = this.catalog;
    const paths = changes.map(pathOf);
    const repeated = paths.find((path, index) => paths.indexOf(path) !== index);
    if (repeated) throw unreadable(`${repeated} is changed twice in one transaction.`);

    const written = new Date().toISOString();
    const revisions = changes
      .flatMap((change) => this.#revise(change, written, actor) ?? [])
      .map((revision, index) => ({ ...revision, sequence: this.#sequence + 1 + index }));
    const changed = revisions.map(pathOf);
    const next = before.with(new Map(revisions.map((revision) => [pathOf(revision), storedArtifact(revision)])));
    for (const artifact of changed.flatMap((path) => next.get(path) ?? [])) checkMeaning(artifact);
    checkFrozen(before, next, changed);

    // A draft that completed a module would go live with no second author.
    const step = { before, changed: next, paths: changed, named: paths };
    const publication = await publicationOf(this.builder, this.#footings, step, { fillsGaps: !secondAuthor, takesOwn });
    const { after, reached, releases } = publication;
    if (secondAuthor) checkSecondAuthor(publication, actor.agent);
    for (const { root } of reached) checkMoves(before, after, root);
    const compiled = await checkLogic(this.builder, publication);
    const findings = await gate(publication);

    const deeds = revisions.map((revision) => ({
      action: revision.resource ? (before.get(pathOf(revision)) ? 'update' : 'create') : 'delete',
      entity: pathOf(revision),
    }));
    deeds.push(...deedsOf(publication));
    if (!(await this.revisions.append({ revisions, releases, deeds }, actor))) return undefined;
    if ((revisions[0]?.sequence ?? 0) > this.#sequence) {
      this.#takeIn(revisions, releases);
      // The same knowledge, with all that the checks have derived from it.
      this.catalog = after;
    }

    return changes.map((change) => {
      const path = pathOf(change);
      const written = change.resource ? (before.get(path) ? 'updated' : 'created') : 'deleted';
      const effect = changed.includes(path) ? written : 'unchanged';
      const warnings = withoutDuplicates([...(compiled.get(path) ?? []), ...(findings.get(path) ?? [])]);
      return { effect, artifact: after.get(path), warnings };
    });
  }

  /** Undefined if the change would change nothing. */
  #revise(
    { type, id, resource, ifMatch }: Change,
    written: string,
    actor: Actor,
  ): Omit<Revision, 'sequence'> | undefined {
    const path = pathOf({ type, id });
    const current = this.catalog.get(path);
    if (resource) checkShape(resource);
    if (ifMatch !== undefined && !(current && ['*', current.versionId].includes(ifMatch))) {
      const state = current ? `is at version ${current.versionId}` : 'does not exist';
      const message = `If-Match names version ${ifMatch}, but ${path} ${state}. Read it again.`;
      throw new FhirError('stale', [errorIssue('conflict', message)]);
    }
    const comparable = (side?: Resource) => side && withMeta(side, '', '');
    if (isDeepStrictEqual(comparable(resource), comparable(current?.resource))) return undefined;
    const version = (this.#versions.get(path) ?? 0) + 1;
    const stamped = resource && withMeta(resource, String(version), written);
    const author = isSameButForStatus(current, resource && { resource }) ? current?.author : actor.agent;
    return { type, id, version, written, author, resource: stamped, overrides: this.#content.get(path)?.hash };
  }

  /** Takes in what other nodes have written. */
  async catchUp(): Promise<void> {
    const known = this.#sequence;
    const revisions = await this.revisions.latest(known);
    const last = revisions.at(-1)?.sequence;
    if (last === undefined) return;
    const releases = await this.revisions.releases(known, last);
    if (last > this.#sequence) this.#takeIn(revisions, releases);
  }

  #takeIn(revisions: Revision[], releases: Release[]): void {
    const changes = new Map<string, Artifact | undefined>();
    for (const revision of revisions.filter(({ sequence }) => sequence > this.#sequence)) {
      const path = pathOf(revision);
      this.#sequence = revision.sequence;
      this.#versions.set(path, revision.version);
      if (this.#outranksContent(revision)) changes.set(path, storedArtifact(revision));
    }
    this.#footings = this.#footings.with(releases);
    this.catalog = (changes.size > 0 ? this.catalog.with(changes) : this.catalog).publishedAs(this.#footings);
  }

  /** An upload stands until the content that it replaced changes. A new release never takes an id from its user. */
  #outranksContent(revision: Revision): boolean {
    const content = this.#content.get(pathOf(revision));
    if (!content || revision.overrides === content.hash) return true;
    if (!revision.resource) return false;
    const outranks = content.origin === 'shipped' && revision.overrides === undefined;
    this.clashes.push(
      outranks
        ? `${content.path} is served as uploaded, in place of the shipped one.`
        : `${content.path} is read from its file, by this process only. The upload stays in its history, as version ${revision.version}.`,
    );
    return outranks;
  }
}
