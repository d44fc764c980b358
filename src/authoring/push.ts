import { asObject, asText, isResource, type Json, type JsonObject, type Resource } from '../fhir/json.js';
import { artifactOf, asId, describeArtifact, isModule, type Artifact } from '../knowledge/artifact.js';
import { closureOf } from '../knowledge/dependencies.js';
import { metadataReference } from '../knowledge/metadata.js';
import { withStatus } from '../knowledge/releases/status.js';
import type { Case } from '../operations/release/cases/format.js';
import { casesIdOf, libraryOfCases } from '../operations/release/cases/stored.js';
import type { Handling } from '../operations/release/gate-call.js';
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

/** Versions live side by side, so a new one must not take the id of the old. Only a draft module gives way. */
function isDisplaced(artifact: Artifact, held: Artifact): boolean {
  const { version } = artifact.metadata;
  return (
    version !== undefined && version !== held.metadata.version && (!isModule(held) || held.metadata.status !== 'draft')
  );
}

export interface PushOptions {
  activate: boolean;
  handling: Handling;
  /** By module. They take the place of those that it has on the server. */
  cases: Map<Artifact, Case[]>;
}

/** Uploads the author's own artifacts in one transaction: all of them, or none. */
export async function push(workspace: Workspace, destination: Destination, options: PushOptions): Promise<Pushed[]> {
  const { activate, handling, cases } = options;
  const artifacts = inDependencyOrder(workspace);
  const modules = artifacts.filter(isModule);
  if (activate && modules.length === 0) throw new Error('There is no module to activate.');
  const toActivate = activate ? modules.flatMap(({ path, resource }) => [path, metadataReference(resource)]) : [];

  const reads = await sendBundle(
    destination,
    'batch',
    artifacts.map(({ path }) => ({ request: { method: 'GET', url: path } })),
  );
  const uploads = artifacts.map((artifact, index) => {
    const found = reads[index]?.resource;
    const held = isResource(found) && found.resourceType === artifact.type ? artifactOf(found, artifact) : undefined;
    const kept = held && isDisplaced(artifact, held) ? held : undefined;
    const id = kept ? asId(`${artifact.id}-${artifact.metadata.version}`) : artifact.id;
    return { artifact, kept, id, path: `${artifact.type}/${id}` };
  });

  // A reference by id must follow its target to the new id, or it would find the old version.
  const moved = new Map(uploads.map(({ artifact, path }) => [artifact.path, path]));
  const follow = (_: string, value: Json) => (typeof value === 'string' ? (moved.get(value) ?? value) : value);
  const entries = uploads.map(({ artifact, id, path }) => {
    const written = JSON.parse(JSON.stringify({ ...asWritten(artifact.resource), id }), follow) as Resource;
    const resource = toActivate.includes(artifact.path) ? withStatus(written, 'active') : written;
    return { resource, request: { method: 'PUT', url: path } };
  });

  const withCases = uploads
    .filter(({ artifact }) => isModule(artifact))
    .map(({ artifact, id, path }): JsonObject => {
      const own = cases.get(artifact) ?? [];
      const request = { method: own.length > 0 ? 'PUT' : 'DELETE', url: `Library/${casesIdOf(id)}` };
      return { resource: own.length > 0 ? libraryOfCases({ id, path }, own) : undefined, request };
    });
  const prefer = handling === 'usual' ? undefined : `handling=${handling}`;
  const answers = await sendBundle(destination, 'transaction', [...entries, ...withCases], prefer);
  return uploads.map(({ artifact, path, kept }, index) => {
    const { status, outcome } = asObject(answers[index]?.response) ?? {};
    const beside = kept ? [`${describeArtifact(kept)} stays beside it, and is still ${kept.metadata.status}.`] : [];
    const notes = [...beside, ...diagnosticsOf(outcome)];
    return { path, status: asText(status) ?? '', notes, cases: cases.get(artifact)?.length };
  });
}
