import { moduleTypes, type Artifact } from '../knowledge/artifact.js';
import type { Catalog } from '../knowledge/catalog.js';

export function findModule(catalog: Catalog, name: string): Artifact {
  const found = moduleTypes.map((type) => catalog.resolve(type, name)).find(Boolean);
  if (found) return found;
  const known = catalog.ofType(...moduleTypes).map(({ id }) => id);
  throw new Error(`There is no module "${name}". Add its folder with --content, or use one of: ${known.join(', ')}.`);
}
