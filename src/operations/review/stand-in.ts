import { unprocessable } from '../../fhir/outcome.js';
import type { Artifact } from '../../knowledge/artifact.js';
import type { Catalog } from '../../knowledge/catalog.js';
import { closureOf } from '../../knowledge/dependencies.js';

/** A catalog in which a draft library answers to every reference that a module makes to a library of its name. */
export function withStandIn(catalog: Catalog, module: Artifact, draft: Artifact): Catalog {
  const { name } = draft.metadata;
  const replaced = [...closureOf(catalog, module)].filter(
    ({ type, metadata }) => type === 'Library' && metadata.name === name,
  );
  if (replaced.length === 0) throw unprocessable(`${module.path} uses no library named ${name}.`, 'library');
  return catalog.with(new Map(replaced.map((old) => [old.path, { ...old, content: draft.content, hash: draft.hash }])));
}
