import { asObject, asText, type Json, type JsonObject, type Resource } from '../fhir/json.js';
import { isActive, isModule, type Artifact } from '../knowledge/artifact.js';
import { closureOf } from '../knowledge/dependencies.js';
import { metadataReference, type Status } from '../knowledge/metadata.js';
import { withStatus } from '../knowledge/releases/status.js';
import type { Case } from '../operations/release/cases/format.js';
import { casesIdOf, libraryOfCases } from '../operations/release/cases/stored.js';
import type { Handling } from '../operations/release/gate-call.js';
import { noteOfKept, placementsOf, type Placement } from './placement.js';
import { diagnosticsOf, sendBundle, type Destination } from './remote.js';
import type { Workspace } from './workspace.js';

export interface Pushed {
  path: string;
  /** The status of its entry, such as `201 Created`. */
  status: string;
  notes: string[];
  /** How many are stored with a module. */
  cases?: number;
}

/** An artifact's closure holds that of everything it depends on, so the smaller closure goes first. */
function inDependencyOrder({ catalog, own }: Workspace): Artifact[] {
  const sizes = new Map(own.map((artifact) => [artifact, closureOf(catalog, artifact).size]));
  return own.toSorted((a, b) => (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0));
}

/** Without the stamp that the loader gave it. */
function asWritten({ meta, ...resource }: Resource): Resource {
  const { versionId: _, lastUpdated: __, ...rest } = asObject(meta) ?? {};
  return Object.keys(rest).length > 0 ? { ...resource, meta: rest } : resource;
}

/** Its file goes on saying `draft` after it was published. */
const isPublishedDraft = ({ artifact, held }: Placement) => isActive(held) && artifact.metadata.status === 'draft';

/** By path: the status that an artifact is stored with, where that is not its file's. */
function statusesFor({ catalog }: Workspace, uploads: Placement[], activate: boolean) {
  const statuses = new Map<string | undefined, { status: Status; notes?: string[] }>();
  const modules = uploads.filter(({ artifact }) => isModule(artifact));
  const isTrial = !activate && modules.length > 0 && !modules.some(({ artifact }) => isActive(artifact));
  const live = activate ? modules.filter(({ held }) => isActive(held)) : [];
  const underLive = new Set(live.flatMap(({ artifact }) => [...closureOf(catalog, artifact)]));

  for (const { artifact, held, hasKin } of uploads.filter((upload) => !modules.includes(upload))) {
    const { path } = artifact;
    const isDraft = artifact.metadata.status === 'draft';
    if (isActive(held)) {
      if (isDraft) statuses.set(path, { status: 'active' });
    } else if (hasKin && isTrial && isActive(artifact)) {
      const notes = ['It is stored as a draft, since it could change published advice. --activate publishes it.'];
      statuses.set(path, { status: 'draft', notes });
    } else if (hasKin && !held && isDraft && underLive.has(artifact)) {
      // No draft reaches a module that is published already.
      statuses.set(path, { status: 'active' });
    }
  }
  // A folder with no module is a library or a value set that others share.
  const shared = uploads.filter(({ artifact }) => artifact.metadata.status !== 'retired');
  const published = activate ? (modules.length > 0 ? modules : shared) : modules.filter(isPublishedDraft);
  for (const { artifact } of published)
    for (const path of [artifact.path, metadataReference(artifact.resource)]) statuses.set(path, { status: 'active' });
  return statuses;
}

export interface PushOptions {
  activate: boolean;
  handling: Handling;
  /** By module. They take the place of those that it has on the server. */
  cases: Map<Artifact, Case[]>;
}

/** Uploads the author's own artifacts in one transaction: all of them, or none. */
export async function push(workspace: Workspace, destination: Destination, options: PushOptions): Promise<Pushed[]> {
  const { activate, cases } = options;
  const uploads = await placementsOf(inDependencyOrder(workspace), destination);
  const statuses = statusesFor(workspace, uploads, activate);

  // A reference by id must follow its target to the new id, or it would find the old version.
  const moved = new Map(uploads.map(({ artifact, path }) => [artifact.path, path]));
  const follow = (_: string, value: Json) => (typeof value === 'string' ? (moved.get(value) ?? value) : value);
  const entries = uploads.map(({ artifact, id, path }) => {
    const written = JSON.parse(JSON.stringify({ ...asWritten(artifact.resource), id }), follow) as Resource;
    const status = statuses.get(artifact.path)?.status;
    const resource = status ? withStatus(written, status) : written;
    return { resource, request: { method: 'PUT', url: path } };
  });

  const withCases = uploads
    .filter(({ artifact }) => isModule(artifact))
    .map(({ artifact, id, path }): JsonObject => {
      const own = cases.get(artifact) ?? [];
      const request = { method: own.length > 0 ? 'PUT' : 'DELETE', url: `Library/${casesIdOf(id)}` };
      return { resource: own.length > 0 ? libraryOfCases({ id, path }, own) : undefined, request };
    });
  // A file that says `active` takes over a live service as surely as --activate does.
  const takesOver = uploads.some(({ artifact, kept }) => isModule(artifact) && isActive(artifact) && isActive(kept));
  const handling = options.handling === 'usual' && takesOver ? 'strict' : options.handling;
  const prefer = `drafts=own${handling === 'usual' ? '' : `, handling=${handling}`}`;
  const answers = await sendBundle(destination, 'transaction', [...entries, ...withCases], prefer);
  return uploads.map((upload, index) => {
    const { artifact, path } = upload;
    const { status, outcome } = asObject(answers[index]?.response) ?? {};
    const notes = [...noteOfKept(upload), ...(statuses.get(artifact.path)?.notes ?? []), ...diagnosticsOf(outcome)];
    return { path, status: asText(status) ?? '', notes, cases: cases.get(artifact)?.length };
  });
}
