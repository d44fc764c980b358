import { expand, type Expansion, type Source } from '../terminology/expand.js';
import type { Artifact } from './artifact.js';
import { perCatalog } from './catalog.js';

export const nameOfVocabulary = ({ metadata, path }: Artifact) => metadata.url ?? path;

const sourceOf = perCatalog((_, artifact): Source & { artifact: Artifact } => ({
  name: nameOfVocabulary(artifact),
  resource: artifact.resource,
  artifact,
}));

/** The members of a ValueSet or a CodeSystem, with what it refers to found in the catalog. */
export const expansionOf = perCatalog((catalog, artifact): Expansion<Artifact> => {
  const expansion = expand(sourceOf(catalog, artifact), (type, url, version) => {
    const found = catalog.resolve(type, url, version);
    if (!found) throw new Error(catalog.explainMissing(type, url, version));
    return sourceOf(catalog, found);
  });
  return { ...expansion, sources: expansion.sources.map((source) => source.artifact) };
});
