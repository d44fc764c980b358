import { FhirError } from '../../fhir/outcome.js';
import { spanOf, zoneOf } from '../../fhir/time.js';
import { asId, isActive, moduleTypes, type Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import { moduleOf } from '../dependencies.js';
import type { Module } from '../module.js';
import { compareVersions } from '../version-order.js';

export interface Version {
  artifact: Artifact;
  module: Module;
}

/** A module with all its versions that are active or retired. No draft has any say in it. */
export interface Service {
  /** Its address, which stays as versions come and go. */
  id: string;
  /** The newest first. */
  versions: Version[];
}

/** A later version's id is the first one's with the version appended, as `cairn push` and content folders give it. */
export function stemOf({ id, metadata: { version } }: Pick<Module, 'id' | 'metadata'>): string {
  const suffix = `-${asId(version ?? '')}`;
  return version !== undefined && id.endsWith(suffix) ? id.slice(0, -suffix.length) : id;
}

/** Undefined for one that cannot be read, which was reported when it was loaded. */
export function versionOf(catalog: Catalog, artifact: Artifact): Version | undefined {
  const module = moduleOf(catalog, artifact);
  return module instanceof FhirError ? undefined : { artifact, module };
}

const differInUrl = ({ metadata: a }: Artifact, { metadata: b }: Artifact) =>
  a.url !== undefined && b.url !== undefined && a.url !== b.url;

interface Directory {
  services: Service[];
  serviceOf(artifact: Artifact): Service | undefined;
}

/** Versions are known by their URL or, if they have none, by their ids. */
function directoryOf(catalog: Catalog): Directory {
  const published = catalog
    .ofType(...moduleTypes)
    .filter(({ metadata }) => metadata.status !== 'draft')
    .sort((a, b) => compareVersions(b.metadata.version, a.metadata.version) || (a.path < b.path ? -1 : 1));
  const given = (artifact: Artifact) => catalog.publications?.releaseOf(artifact)?.service;
  const holders = new Map(
    published.flatMap((held) => [held.path, `${held.type}/${given(held)}`].map((address) => [address, held] as const)),
  );
  const idOf = (held: Artifact) => {
    const first = holders.get(`${held.type}/${stemOf(held)}`);
    return given(held) ?? (first && !differInUrl(first, held) ? stemOf(held) : held.id);
  };
  const addressOf = (held: Artifact) => `${held.type}/${idOf(held)}`;
  const urls = new Map(published.flatMap((held) => (held.metadata.url ? [[addressOf(held), held.metadata.url]] : [])));
  const keyOf = (held: Artifact) => held.metadata.url ?? urls.get(addressOf(held)) ?? addressOf(held);

  const groups = new Map<string, Version[]>();
  for (const version of published.flatMap((artifact) => versionOf(catalog, artifact) ?? [])) {
    const { artifact } = version;
    // Two active modules with one URL and version are copies that were not renamed. Neither may silence the other.
    const key = groups.get(keyOf(artifact))?.some((other) => isTwin(other.artifact, artifact))
      ? `twin ${artifact.path}`
      : keyOf(artifact);
    groups.set(key, [...(groups.get(key) ?? []), version]);
  }
  const byKey = new Map(
    [...groups].map(([key, versions]) => {
      const oldestFirst = versions.map(({ artifact }) => artifact).reverse();
      return [key, { id: oldestFirst.map(given).find(Boolean) ?? oldestFirst.map(idOf)[0] ?? '', versions }];
    }),
  );
  const pathOf = ({ id, versions }: Service) => `${versions[0]?.artifact.type}/${id}`;
  return {
    services: [...byKey.values()].sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1)),
    serviceOf: (artifact) => byKey.get(`twin ${artifact.path}`) ?? byKey.get(keyOf(artifact)),
  };
}

export const isTwin = (a: Artifact, b: Artifact) =>
  isActive(a) && isActive(b) && a.path !== b.path && a.metadata.version === b.metadata.version;

const directories = new WeakMap<Catalog, Directory>();

function directory(catalog: Catalog): Directory {
  let known = directories.get(catalog);
  if (!known) directories.set(catalog, (known = directoryOf(catalog)));
  return known;
}

export const servicesOf = (catalog: Catalog) => directory(catalog).services;

/** The service that a module is a version of, or would be if it were published. */
export const serviceOf = (catalog: Catalog, artifact: Artifact) => directory(catalog).serviceOf(artifact);

/** By its id, its URL, or the id or path of one of its versions. */
export function servicesNamed(catalog: Catalog, name: string): Service[] {
  const services = servicesOf(catalog);
  const byId = services.filter(({ id }) => id === name);
  const hasName = ({ artifact: { id, path, metadata } }: Version) => [id, path, metadata.url].includes(name);
  return byId.length > 0 ? byId : services.filter(({ versions }) => versions.some(hasName));
}

/** The version whose address is its service's id with its version appended, whatever its own id is. */
export const versionsAddressed = (catalog: Catalog, address: string): Version[] =>
  servicesOf(catalog).flatMap(({ id, versions }) =>
    versions.filter(({ artifact: { metadata } }) => metadata.version && asId(`${id}-${metadata.version}`) === address),
  );

/** Its versions that are active and within their effective period, the newest first. */
export function inEffect({ versions }: Service, now: string): Version[] {
  return versions.filter(({ artifact }) => {
    const { effectivePeriod } = artifact.metadata;
    const span = effectivePeriod && spanOf(effectivePeriod, zoneOf(now));
    return isActive(artifact) && (!span || (span.start <= Date.parse(now) && Date.parse(now) <= span.end));
  });
}
