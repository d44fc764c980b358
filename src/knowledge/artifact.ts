import type { Resource } from '../fhir/json.js';
import { profileIdentity } from '../fhir/profile/identity.js';
import { hashOf } from './hash.js';
import { readLibraryContent, type LibraryContent } from './library-content.js';
import { readMetadata, type Metadata } from './metadata.js';

/** Their logic makes their actions. */
const serviceTypes: readonly string[] = ['DecisionSupportServiceModule', 'ServiceDefinition'];

/** What a plan's action can be defined by. */
export const planTypes: readonly string[] = ['PlanDefinition', 'ActivityDefinition'];

export const moduleTypes: readonly string[] = [...serviceTypes, 'DecisionSupportRule', ...planTypes];

export const profileTypes: readonly string[] = ['StructureDefinition', 'Profile'];

export const knowledgeTypes: readonly string[] = [
  ...moduleTypes,
  'ModuleMetadata',
  'OperationDefinition',
  'Library',
  'ValueSet',
  'CodeSystem',
  ...profileTypes,
];

export interface Provenance {
  /** Shipped with Cairn, read from a `--content` path, or uploaded. */
  origin: 'shipped' | 'content' | 'stored';
  /** Of two that claim the same name and version, the higher is used. */
  sequence: number;
  versionId: string;
  lastUpdated: string;
  /** Who last changed more than the status of an upload. */
  author?: string;
}

/** One knowledge resource as the registry holds it. Never mutated. */
export interface Artifact extends Provenance {
  type: string;
  id: string;
  /** `Type/id` */
  path: string;
  resource: Resource;
  /** Of the resource, without `meta`. */
  hash: string;
  metadata: Metadata;
  /** Empty unless it is a Library. */
  content: LibraryContent;
}

export const isId = (id: string) => /^[A-Za-z0-9.-]{1,64}$/.test(id);

export function asId(text: string): string {
  const id = text.replace(/[^A-Za-z0-9.-]/g, '-');
  return isId(id) ? id : `${id.slice(0, 55)}-${hashOf(text).slice(0, 8)}`;
}

export const isActive = (artifact: Artifact | undefined) => artifact?.metadata.status === 'active';

export const isModule = ({ type }: Artifact) => moduleTypes.includes(type);

export const hashOfResource = ({ meta: _, ...resource }: Resource) => hashOf(JSON.stringify(resource));

/** Never throws: whatever was once stored must open. Uploads are checked in `upload-checks.ts`. */
export function artifactOf(resource: Resource, provenance: Provenance, separateMetadata?: Resource): Artifact {
  const { resourceType: type, id = '' } = resource;
  const { origin, sequence, versionId, lastUpdated, author } = provenance;
  const content = type === 'Library' ? readLibraryContent(resource) : {};
  const metadata = readMetadata(resource, separateMetadata);
  // Includes go by what the CQL calls itself, whatever the resource around it says.
  const header = (content.cql ?? content.elm)?.header;
  if (header?.name !== undefined)
    Object.assign(metadata, { name: header.name, version: header.version ?? metadata.version });
  if (profileTypes.includes(type)) metadata.url ??= profileIdentity(resource).url;
  const hash = hashOfResource(resource);
  return {
    type,
    id,
    path: `${type}/${id}`,
    resource,
    hash,
    metadata,
    content,
    origin,
    sequence,
    versionId,
    lastUpdated,
    author,
  };
}

export function describeArtifact({ path, metadata: { version } }: Artifact): string {
  return version === undefined ? path : `${path} (version ${version})`;
}
