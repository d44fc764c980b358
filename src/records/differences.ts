import { isDeepStrictEqual } from 'node:util';
import { asList, asObjects, asText, isObject, type Json, type JsonObject, type Resource } from '../fhir/json.js';

export interface Difference {
  path: string;
  before?: Json;
  after?: Json;
}

/** What a GuidanceResponse of any dialect advises, without what differs between any two runs. */
export interface Substance extends JsonObject {
  action: JsonObject[];
}

export function substanceOf(response: Resource): Substance {
  const inline = (json: Json | undefined, trail: string[]): Json | undefined => {
    if (Array.isArray(json)) return json.map((item) => inline(item, trail) ?? null);
    if (!isObject(json)) return json;
    const reference = asText(json.reference) ?? '';
    const target = trail.includes(reference)
      ? undefined
      : asObjects(response.contained).find(({ id }) => `#${asText(id)}` === reference);
    // A contained resource's id depends on how many came before it.
    if (target) return inline({ ...target, id: undefined }, [...trail, reference]);
    const entries = Object.entries(json).filter(([, value]) => value !== undefined);
    return Object.fromEntries(
      entries.map(([name, value]) => [name, name === 'resource' && 'name' in json ? value : inline(value, trail)]),
    );
  };
  const first = (name: string) => asObjects(inline(response[name], []))[0];
  return {
    status: response.status,
    action: asObjects(inline(response.action, []) ?? first('result')?.action),
    output: first('outputParameters')?.parameter,
    dataRequirement: response.dataRequirement,
    // Warnings can be about data that the logic never read, and so was not kept.
    error: asObjects(first('evaluationMessage')?.issue).filter(({ severity }) => severity === 'error'),
  };
}

export function differencesOf(before: Json | undefined, after: Json | undefined, path = ''): Difference[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (Array.isArray(before) && Array.isArray(after)) {
    const length = Math.max(before.length, after.length);
    return Array.from({ length }, (_, index) =>
      differencesOf(asList(before)[index], after[index], `${path}[${index}]`),
    ).flat();
  }
  if (!isObject(before) || !isObject(after)) return [{ path, before, after }];
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((name) =>
    differencesOf(before[name], after[name], path === '' ? name : `${path}.${name}`),
  );
}
