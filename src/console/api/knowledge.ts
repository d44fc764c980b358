import { useQuery } from '@tanstack/react-query';
import { isObject, objects, referenceTo, resources, text, type JsonObject, type Resource } from '../fhir/json';
import { call, fhirPath, issuesOf, nextQuery, send, type Issue } from './client';

export const moduleTypes = [
  'DecisionSupportServiceModule',
  'ServiceDefinition',
  'DecisionSupportRule',
  'PlanDefinition',
];

export type Status = 'draft' | 'active' | 'retired';

/** A knowledge resource, read the same way whichever version of FHIR it is in. */
export interface Artifact {
  resource: Resource;
  type: string;
  id: string;
  /** `Type/id` */
  path: string;
  /** The resource, or the part of it that holds its metadata. */
  metadata: JsonObject;
  /** The ModuleMetadata resource that a 1.2.0 module refers to, unless that is contained. */
  separate?: Resource;
  name: string;
  title: string;
  version?: string;
  status: Status;
  /** What its versions have in common. */
  family: string;
}

/** The resource, or the part of it that holds its metadata. */
function metadataIn(resource: Resource): JsonObject {
  const reference = text(resource, 'moduleMetadata.reference');
  const contained = resources(resource, 'contained').find((held) => `#${held.id}` === reference);
  return contained ?? objects(resource, 'moduleMetadata')[0] ?? resource;
}

function artifactOf(resource: Resource, separates: Resource[]): Artifact {
  const { resourceType: type, id = '' } = resource;
  const reference = text(resource, 'moduleMetadata.reference');
  const separate = separates.find((held) => referenceTo(held) === reference);
  const metadata = separate ?? metadataIn(resource);
  const [name, status] = [text(metadata, 'name') ?? id, text(metadata, 'status')];
  return {
    ...{ resource, type, id, metadata, separate, name },
    path: referenceTo(resource),
    title: text(metadata, 'title') ?? name,
    version: text(metadata, 'version'),
    status: status === 'active' ? status : status === 'retired' || status === 'inactive' ? 'retired' : 'draft',
    family: type === 'Library' ? name : (text(metadata, 'url') ?? name),
  };
}

async function searchAll(type: string, query = '?_count=500'): Promise<Resource[]> {
  const bundle = await call(fhirPath(type) + query);
  const next = nextQuery(bundle);
  return [...resources(bundle, 'entry.resource'), ...(next === undefined ? [] : await searchAll(type, next))];
}

async function artifactsOf(held: Resource[]): Promise<Artifact[]> {
  const refers = held.some((resource) => text(resource, 'moduleMetadata.reference')?.startsWith('ModuleMetadata/'));
  const separates = refers ? await searchAll('ModuleMetadata') : [];
  return held.map((resource) => artifactOf(resource, separates));
}

const { compare } = new Intl.Collator('en', { numeric: true });

/** By name, the newest version first. */
export async function listArtifacts(types: string[]): Promise<Artifact[]> {
  const found = (await Promise.all(types.map((type) => searchAll(type)))).flat();
  // A module's stored cases are a Library with no logic.
  const artifacts = await artifactsOf(found.filter((held) => text(held, 'type.coding.code') !== 'test-cases'));
  return artifacts.sort((a, b) => compare(a.name, b.name) || compare(b.version ?? '', a.version ?? ''));
}

export const useArtifacts = (...types: string[]) =>
  useQuery({ queryKey: ['artifacts', types], queryFn: () => listArtifacts(types) });

export const useModules = () => useArtifacts(...moduleTypes);

export type Tagged = Artifact & { etag?: string };

export async function readArtifact(type: string, id: string): Promise<Tagged> {
  const response = await send(fhirPath(type, id));
  const [artifact] = await artifactsOf([(await response.json()) as Resource]);
  return { ...(artifact as Artifact), etag: response.headers.get('ETag') ?? undefined };
}

/** Resolves with the warnings. With an `etag` it is refused if someone else has saved meanwhile. */
export async function store(resource: Resource, etag?: string): Promise<Issue[]> {
  const headers = { Prefer: 'return=OperationOutcome', ...(etag && { 'If-Match': etag }) };
  return warningsIn(
    await call(fhirPath(resource.resourceType, resource.id ?? ''), { method: 'PUT', body: resource, headers }),
  );
}

export const warningsIn = (outcome: unknown) => issuesOf(outcome).filter(({ severity }) => severity === 'warning');

/** The resource, with these elements set wherever it keeps its metadata. */
export function withMetadata({ resource, separate }: Artifact, change: JsonObject): Resource {
  // The query cache copies what has changed, so the artifact's own `metadata` may no longer be a part of its resource.
  const metadata = separate ?? metadataIn(resource);
  const changed = (part: unknown) => (part === metadata ? { ...metadata, ...change } : part);
  if (metadata === resource) return { ...resource, ...change };
  const contained = Array.isArray(resource.contained) ? resource.contained.map(changed) : undefined;
  return { ...resource, contained, moduleMetadata: changed(resource.moduleMetadata) };
}

export function setStatus(artifact: Tagged, wanted: Status): Promise<Issue[]> {
  const { resource, separate, type, etag } = artifact;
  // The 2016 drafts say "inactive".
  const isOf2016 = isObject(resource.moduleMetadata) || type.startsWith('DecisionSupport');
  const status = wanted === 'retired' && isOf2016 ? 'inactive' : wanted;
  return separate ? store({ ...separate, status }) : store(withMetadata(artifact, { status }), etag);
}

/** What a module declares and what its logic reads, in R4 whatever the module's own version. */
export const readRequirements = ({ type, id }: Artifact) =>
  call(fhirPath(type, id, '$data-requirements'), { headers: { Accept: 'application/fhir+json; fhirVersion=4.0' } });

export const librariesIn = (requirements: Resource) =>
  objects(requirements, 'relatedArtifact').flatMap(
    (related) => /^Library\/(.+)/.exec(text(related, 'resource') ?? '')?.[1] ?? [],
  );

export const pageOf = ({ type, id }: { type: string; id: string }) =>
  type === 'Library' ? `/libraries/${id}` : `/modules/${type}/${id}`;
