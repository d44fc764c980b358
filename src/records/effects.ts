import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '../fhir/json.js';

/** What a draft would do to one decision or call. It can gain one action and lose another. */
export const effectKinds = ['unchanged', 'gained', 'lost', 'changed', 'failed', 'unjudged'] as const;

export type EffectKind = (typeof effectKinds)[number];

/** Actions as a response has them, and the name of each. */
export interface Advice {
  names: string[];
  actions: JsonObject[];
}

function byName({ names, actions }: Advice): Map<string, JsonObject[]> {
  return new Map(names.map((name) => [name, actions.filter((_, index) => names[index] === name)]));
}

/** The names of the actions that differ, by how. Actions are matched by name. */
export function changesBetween(before: Advice, after: Advice): [EffectKind, string[]][] {
  const [old, next] = [byName(before), byName(after)];
  const surplus = (some: typeof old, others: typeof old) =>
    [...some].filter(([name, held]) => held.length > (others.get(name)?.length ?? 0)).map(([name]) => name);
  const changed = [...old]
    .filter(([name, held]) => held.length === next.get(name)?.length && !isDeepStrictEqual(held, next.get(name)))
    .map(([name]) => name);
  const kinds: [EffectKind, string[]][] = [
    ['gained', surplus(next, old)],
    ['lost', surplus(old, next)],
    ['changed', changed],
  ];
  const found = kinds.filter(([, names]) => names.length > 0);
  return found.length > 0 ? found : [['unchanged', []]];
}
