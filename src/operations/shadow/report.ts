import type { JsonObject, Resource } from '../../fhir/json.js';
import { effectKinds, type EffectKind } from '../../records/effects.js';
import type { Effects } from './compare.js';

export interface ShadowAction {
  kind: EffectKind;
  /** Of an action; for `failed` and `unjudged`, the cause. */
  name: string;
  count: number;
  /** The ids of live decisions. */
  examples: string[];
}

export interface ShadowReport {
  module: string;
  /** `ended` once the module is no longer a draft. */
  state: 'running' | 'stopped' | 'ended' | 'never-started';
  started?: string;
  /** The version that answers now. */
  live?: string;
  calls: number;
  skipped: number;
  /** Heard by this node, and not run yet. */
  waiting: number;
  counts: Record<EffectKind, number>;
  actions: ShadowAction[];
  responses: Resource[];
}

const [mostActions, mostExamples] = [100, 3];

export function summed(rows: { effects: string; count: number; decision: string }[]) {
  const counts = Object.fromEntries(effectKinds.map((kind) => [kind, 0])) as ShadowReport['counts'];
  const actions = new Map<string, ShadowAction>();
  for (const { effects, count, decision } of rows) {
    for (const [kind, names] of JSON.parse(effects) as Effects) {
      counts[kind] += count;
      for (const name of names) {
        const action = actions.get(`${kind} ${name}`) ?? { kind, name, count: 0, examples: [] };
        const examples = [...action.examples, decision].slice(0, mostExamples);
        actions.set(`${kind} ${name}`, { ...action, count: action.count + count, examples });
      }
    }
  }
  const ranked = [...actions.values()].sort((a, b) => b.count - a.count || (a.name < b.name ? -1 : 1));
  return { calls: rows.reduce((sum, { count }) => sum + count, 0), counts, actions: ranked.slice(0, mostActions) };
}

export function writeShadowReport(report: ShadowReport): Resource {
  const { module, state, started, live, calls, skipped, waiting, counts, actions, responses } = report;
  const partsOf = ({ kind, name, count, examples }: ShadowAction): JsonObject[] => [
    { name: 'kind', valueCode: kind },
    { name: 'name', valueString: name },
    { name: 'count', valueInteger: count },
    ...examples.map((id) => ({ name: 'decision', valueReference: { reference: `GuidanceResponse/${id}` } })),
  ];
  return {
    resourceType: 'Parameters',
    parameter: [
      { name: 'module', valueString: module },
      { name: 'state', valueCode: state },
      ...(started === undefined ? [] : [{ name: 'started', valueInstant: started }]),
      ...(live === undefined ? [] : [{ name: 'live', valueString: live }]),
      ...Object.entries({ calls, skipped, waiting, ...counts }).map(([name, valueInteger]) => ({ name, valueInteger })),
      ...actions.map((action) => ({ name: 'action', part: partsOf(action) })),
      ...responses.map((resource) => ({ name: 'response', resource })),
    ],
  };
}
