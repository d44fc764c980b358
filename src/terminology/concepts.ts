import { asObject, asObjects, asText, type JsonObject } from '../fhir/json.js';
import { objectsAt } from '../fhir/members.js';

export interface Concept {
  code: string;
  display?: string;
  children: Set<string>;
  properties: { code?: string; value?: string }[];
}

function propertyValue(property: JsonObject): string | undefined {
  const value = Object.entries(property).find(([name]) => name.startsWith('value'))?.[1];
  return typeof value === 'object' ? asText(asObject(value)?.code) : value?.toString();
}

/** A code system's concepts. The hierarchy comes from nesting and from the standard parent and child properties. */
export function readConcepts(codeSystem: JsonObject): Map<string, Concept> {
  const concepts = new Map<string, Concept>();
  const links: [parent: string, child: string][] = [];
  const visit = (holder: JsonObject, parent?: string) => {
    for (const json of objectsAt(holder, 'concept', 'CodeSystem')) {
      const code = asText(json.code);
      if (code === undefined) continue;
      const properties = asObjects(json.property).map((p) => ({ code: asText(p.code), value: propertyValue(p) }));
      concepts.set(code, { code, display: asText(json.display), children: new Set(), properties });
      if (parent !== undefined) links.push([parent, code]);
      for (const { code: name, value = '' } of properties) {
        if (name === 'parent' || name === 'subsumedBy') links.push([value, code]);
        if (name === 'child') links.push([code, value]);
      }
      visit(json, code);
    }
  };
  visit(codeSystem);
  for (const [parent, child] of links) concepts.get(parent)?.children.add(child);
  return concepts;
}

function subsumedBy(concepts: Map<string, Concept>, code: string): Set<string> {
  if (!concepts.has(code)) throw new Error(`its filter names the code ${code}, which the code system does not have`);
  const found = new Set([code]);
  for (const next of found) for (const child of concepts.get(next)?.children ?? []) found.add(child);
  return found;
}

/** The test that one `compose` filter puts to a concept. Throws for one that we cannot apply. */
export function conceptTest(concepts: Map<string, Concept>, filter: JsonObject): (concept: Concept) => boolean {
  const [property = '', op = '', value = ''] = [filter.property, filter.op, filter.value].map(asText);
  const onCode = property === 'concept' || property === 'code';
  if (onCode && ['is-a', 'descendent-of', 'is-not-a'].includes(op)) {
    const family = subsumedBy(concepts, value);
    if (op === 'descendent-of') family.delete(value);
    return ({ code }) => family.has(code) !== (op === 'is-not-a');
  }
  const valuesOf = ({ code, properties }: Concept) =>
    onCode ? [code] : properties.filter((held) => held.code === property).map((held) => held.value ?? '');
  if (['=', 'in', 'not-in'].includes(op) && [...concepts.values()].some((concept) => valuesOf(concept).length > 0)) {
    const wanted = op === '=' ? [value] : value.split(',').map((item) => item.trim());
    return (concept) => valuesOf(concept).some((held) => wanted.includes(held)) !== (op === 'not-in');
  }
  throw new Error(`its filter "${property} ${op} ${value}" cannot be applied. Upload the value set with an expansion`);
}
