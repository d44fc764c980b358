import { faultOfCoding } from '../../../fhir/model/coding-faults.js';
import { isModule, type Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import { needsOf, resolveNeed } from '../../../knowledge/dependencies.js';
import { expansionOf } from '../../../knowledge/expansions.js';
import { failing, fault, inQuotes, type Fault } from './finding.js';

const mostCodeFaults = 10;

/** A publisher's list may hold a stray code, so these are errors only where none of the codes can match. */
export function codeFaults(codes: readonly { system?: string; code: string }[]): Fault[] {
  const found = codes.flatMap(({ system = '', code }) => {
    const { severity, message } = faultOfCoding(system || undefined, code) ?? {};
    if (severity === undefined || message === undefined) return [];
    return fault(severity, message, ...inQuotes(message.includes(`'${code}'`) ? code : system));
  });
  const noneMatches = found.filter(({ severity }) => severity === 'error').length === codes.length;
  const distinct = [...new Map(found.map((held) => [held.message, held])).values()].slice(0, mostCodeFaults);
  return distinct.map((held) => (noneMatches ? held : { ...held, severity: 'warning' }));
}

/** Value sets that are missing, cannot be expanded, or hold what can never match. */
export function vocabularyFaults(catalog: Catalog, artifact: Artifact): Fault[] {
  if (artifact.type === 'ValueSet') {
    const { problem, caveats, codes } = expansionOf(catalog, artifact);
    if (problem !== undefined) return [failing(problem)];
    const isEmpty = codes.length === 0 && caveats.length === 0;
    const said = isEmpty ? ['The value set has no codes, so nothing is ever in it.'] : caveats;
    return [...said.map((message) => fault('warning', message)), ...codeFaults(codes)];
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
