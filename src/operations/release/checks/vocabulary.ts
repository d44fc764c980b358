import { isModule, type Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import { needsOf, resolveNeed } from '../../../knowledge/dependencies.js';
import { expansionOf } from '../../../knowledge/expansions.js';
import { failing, fault, type Fault } from './finding.js';

/** Value sets that are missing or cannot be expanded. */
export function vocabularyFaults(catalog: Catalog, artifact: Artifact): Fault[] {
  if (artifact.type === 'ValueSet') {
    const { problem, caveats } = expansionOf(catalog, artifact);
    return problem === undefined ? caveats.map((caveat) => fault('warning', caveat)) : [failing(problem)];
  }
  const isLogic = artifact.type === 'Library';
  return needsOf(catalog, artifact)
    .filter((need) => need.type === 'ValueSet' && !resolveNeed(catalog, need))
    .map(({ type, reference, version }) => {
      const message = catalog.explainMissing(type, reference, version);
      if (isLogic) return { ...failing(message), inCql: `'${reference}'` };
      // A profile's binding that cannot be checked stops no evaluation.
      return isModule(artifact) ? failing(message, reference) : fault('warning', message, reference);
    });
}
