import { describeArtifact, isActive, type Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import { closureOf, linksOf } from '../../../knowledge/dependencies.js';
import { fault, type Finding } from './finding.js';

/** An upload that rests on a draft where there is an active version may have met someone else's work in progress. */
export function passedOverFaults(catalog: Catalog, root: Artifact): Finding[] {
  const [seen, published] = [catalog.seenBy(root), catalog.showing([])];
  return [...closureOf(catalog, root)].flatMap((member) =>
    linksOf(seen, member).flatMap(({ name, target }) => {
      if (target?.origin !== 'stored' || isActive(target)) return [];
      const active = linksOf(published, member).find((link) => link.name === name)?.target;
      if (!isActive(active) || !active) return [];
      const message = `It uses the ${target.metadata.status} ${describeArtifact(target)}, in place of the active ${describeArtifact(active)}.`;
      return { ...fault('warning', message), artifact: root };
    }),
  );
}
