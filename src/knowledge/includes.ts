import { fhirHelpers } from '../cql/fhir-helpers.js';
import type { Include, LibraryHeader } from '../cql/library.js';
import { builtInVersions } from '../fhir/model/model-info.js';
import { artifactOf, type Artifact } from './artifact.js';
import type { Catalog } from './catalog.js';
import { libraryOfCql } from './library-content.js';

export const headerOf = ({ content }: Artifact) => (content.cql ?? content.elm)?.header;

const fhirVersionOf = (header: LibraryHeader | undefined) =>
  header?.models.find(({ name }) => name === 'FHIR')?.version ?? '4.0.1';

/** A library that is in no catalog. */
export const looseLibrary = (id: string, cql: string): Artifact =>
  artifactOf(libraryOfCql(id, cql), { origin: 'shipped', sequence: 0, versionId: '1', lastUpdated: '' });

const ownHelpers = new Map<string, Artifact | undefined>();

function builtInHelpers(version: string): Artifact | undefined {
  if (!builtInVersions.some((known) => known === version)) return undefined;
  if (!ownHelpers.has(version)) {
    const cql = fhirHelpers(version);
    ownHelpers.set(version, cql === undefined ? undefined : looseLibrary(`built-in-FHIRHelpers-${version}`, cql));
  }
  return ownHelpers.get(version);
}

function inNamespace(library: Artifact, namespace: string): boolean {
  return headerOf(library)?.namespace === namespace || (library.metadata.url?.startsWith(`${namespace}/`) ?? false);
}

export function resolveInclude(catalog: Catalog, include: Include, from: LibraryHeader): Artifact | undefined {
  const { name, version, namespace = from.namespace } = include;
  let candidates = catalog
    .named('Library', name)
    .filter((library) => headerOf(library) && (version === undefined || library.metadata.version === version));

  if (name === 'FHIRHelpers') {
    if (version === undefined) {
      candidates = candidates.filter((library) => fhirVersionOf(headerOf(library)) === fhirVersionOf(from));
    }
    return candidates[0] ?? builtInHelpers(version ?? fhirVersionOf(from));
  }
  if (namespace === undefined)
    return candidates.find((library) => headerOf(library)?.namespace === undefined) ?? candidates[0];
  // Most libraries do not state their namespace, and ELM gives it as a URL where CQL gives a name.
  const isUrl = (text: string) => text.includes(':');
  const elsewhere = (library: Artifact) => {
    const own = headerOf(library)?.namespace;
    return include.namespace !== undefined && own !== undefined && isUrl(own) === isUrl(namespace);
  };
  return (
    candidates.find((library) => inNamespace(library, namespace)) ?? candidates.find((library) => !elsewhere(library))
  );
}

/** The model infos that users supplied, if this library needs any: one model may build on another. */
export function modelInfosFor(catalog: Catalog, header: LibraryHeader): Artifact[] {
  const isBuiltIn = ({ name, version }: { name: string; version?: string }) =>
    name === 'FHIR' && (version === undefined || builtInVersions.some((known) => known === version));
  if (header.models.every(isBuiltIn)) return [];
  return catalog
    .ofType('Library')
    .filter(({ content: { modelInfo } }) => modelInfo && !isBuiltIn(modelInfo))
    .sort((a, b) => a.hash.localeCompare(b.hash));
}
