import { isDeepStrictEqual } from 'node:util';
import { asObject, type Resource } from '../fhir/json.js';
import { errorIssue, FhirError, notFound, unreadable, type Issue } from '../fhir/outcome.js';
import type { Actor } from '../store/audit.js';
import type { Revision, Revisions } from '../store/revisions.js';
import { artifactOf, type Artifact } from './artifact.js';
import { Catalog } from './catalog.js';
import type { Builder } from './compile/builder.js';
import { checkLogic, checkMeaning, checkShape, checkVersionRules } from './upload-checks.js';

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

function storedArtifact({ resource, sequence, version, written }: Revision): Artifact | undefined {
  return (
    resource && artifactOf(resource, { origin: 'stored', sequence, versionId: String(version), lastUpdated: written })
  );
}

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
  #sequence = 0;
  #lastWrite: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly revisions: Revisions,
    private readonly builder: Builder,
    content: Artifact[],
  ) {
    this.catalog = new Catalog(content);
    this.#content = new Map(content.map((artifact) => [artifact.path, artifact]));
  }

  static async open(revisions: Revisions, builder: Builder, content: Artifact[]): Promise<Registry> {
    const registry = new Registry(revisions, builder, content);
    await registry.catchUp();
    return registry;
  }

  read(type: string, id: string): Artifact {
    const path = pathOf({ type, id });
    const artifact = this.catalog.get(path);
    if (artifact) return artifact;
    if (this.#versions.has(path)) throw new FhirError('gone', [errorIssue('not-found', `${path} was deleted.`)]);
    throw notFound(`There is no ${path}. Search /fhir/${type} to see what there is.`);
  }

  /** Applies all of the changes or none. The next evaluation sees them. */
  apply(changes: Change[], actor: Actor): Promise<Written[]> {
    const write = () => this.#apply(changes, actor);
    const result = this.#lastWrite.then(write, write);
    this.#lastWrite = result;
    return result;
  }

  async #apply(changes: Change[], actor: Actor): Promise<Written[]> {
    await this.catchUp();
    const before = this.catalog;
    const paths = changes.map(pathOf);
    const repeated = paths.find((path, index) => paths.indexOf(path) !== index);
    if (repeated) throw unreadable(`${repeated} is changed twice in one transaction.`);

    const written = new Date().toISOString();
    const revisions = changes
      .flatMap((change) => this.#revise(change, written) ?? [])
      .map((revision, index) => ({ ...revision, sequence: this.#sequence + 1 + index }));
    const changed = revisions.map(pathOf);
    const after = before.with(new Map(revisions.map((revision) => [pathOf(revision), storedArtifact(revision)])));
    for (const artifact of changed.flatMap((path) => after.get(path) ?? [])) checkMeaning(artifact);
    checkVersionRules(before, after, changed);
    const warnings = await checkLogic(this.builder, before, after, changed);

    const deeds = revisions.map((revision) => ({
      action: revision.resource ? (before.get(pathOf(revision)) ? 'update' : 'create') : 'delete',
      entity: pathOf(revision),
    }));
    // Another node wrote first, so all that was checked above has to be checked against its change.
    if (!(await this.revisions.append(revisions, actor, deeds))) return this.#apply(changes, actor);
    this.#takeIn(revisions);
    return changes.map((change) => {
      const path = pathOf(change);
      const written = change.resource ? (before.get(path) ? 'updated' : 'created') : 'deleted';
      const effect = changed.includes(path) ? written : 'unchanged';
      return { effect, artifact: after.get(path), warnings: warnings.get(path) ?? [] };
    });
  }

  /** Undefined if the change would change nothing. */
  #revise({ type, id, resource, ifMatch }: Change, written: string): Omit<Revision, 'sequence'> | undefined {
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
    return { type, id, version, written, resource: stamped, overrides: this.#content.get(path)?.hash };
  }

  /** Takes in what other nodes have written. */
  async catchUp(): Promise<void> {
    this.#takeIn(await this.revisions.latest(this.#sequence));
  }

  #takeIn(revisions: Revision[]): void {
    const changes = new Map<string, Artifact | undefined>();
    for (const revision of revisions.filter(({ sequence }) => sequence > this.#sequence)) {
      const path = pathOf(revision);
      this.#sequence = revision.sequence;
      this.#versions.set(path, revision.version);
      if (this.#outranksContent(revision)) changes.set(path, storedArtifact(revision));
    }
    if (changes.size > 0) this.catalog = this.catalog.with(changes);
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
