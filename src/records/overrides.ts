import type { Catalog } from '../knowledge/catalog.js';
import { servicesOf } from '../knowledge/releases/services.js';
import { notCheckedAction, type Cards } from '../store/cards.js';
import type { DecisionFilter } from '../store/decisions.js';

export interface Overridden {
  /** For a draft, or a module that has been deleted, its own id. */
  service: string;
  action: string;
  /** Cards. */
  shown: number;
  overridden: number;
  overrideRate: number;
}

/** Each action that had a card, over all versions of its service: the most often overridden first. */
export async function byOverrides(cards: Cards, catalog: Catalog, filter: DecisionFilter): Promise<Overridden[]> {
  const services = new Map(
    servicesOf(catalog).flatMap(({ id, versions }) => versions.map(({ artifact }) => [artifact.path, id] as const)),
  );
  const actions = new Map<string, Overridden>();
  for (const { module, action, count, overridden: more } of await cards.overrides(filter)) {
    if (action === notCheckedAction) continue;
    const service = services.get(module) ?? module.replace(/.*\//, '');
    const earlier = actions.get(`${service} ${action}`);
    const [shown, overridden] = [(earlier?.shown ?? 0) + count, (earlier?.overridden ?? 0) + more];
    const overrideRate = Math.round((overridden / shown) * 1000) / 1000;
    actions.set(`${service} ${action}`, { service, action, shown, overridden, overrideRate });
  }
  return [...actions.values()].sort(
    (a, b) => b.overridden - a.overridden || b.overrideRate - a.overrideRate || (a.action < b.action ? -1 : 1),
  );
}
