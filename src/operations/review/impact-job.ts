import { isDeepStrictEqual } from 'node:util';
import { job, onlyModule } from '../../engine/job.js';
import type { JsonObject } from '../../fhir/json.js';
import { describeIssue } from '../../fhir/outcome.js';
import { nameOfAction } from '../../guidance/actions.js';
import type { LoadedModule } from '../../guidance/loaded-program.js';
import { rerun, type Recorded } from '../../records/rerun.js';

/** What a draft would do to one decision. It can gain one action and lose another. */
export interface Effect {
  decision: string;
  kind: 'unchanged' | 'gained' | 'lost' | 'changed' | 'failed' | 'unjudged';
  /** The actions concerned, or the cause. */
  detail: string;
}

export default job<Recorded[], Effect[]>(async (batch, programs) => {
  const found: Effect[] = [];
  for (const recorded of batch) found.push(...(await effectsOn(onlyModule(programs), recorded)));
  return found;
});

function byName(names: string[], actions: JsonObject[]): Map<string, JsonObject[]> {
  return new Map(names.map((name) => [name, actions.filter((_, index) => names[index] === name)]));
}

async function effectsOn(draft: LoadedModule, recorded: Recorded): Promise<Effect[]> {
  const effect = (kind: Effect['kind'], details: string[]) => ({
    decision: recorded.id,
    kind,
    detail: details.join('; '),
  });
  const { reservations, result } = await rerun(draft, recorded);
  if (!result || reservations.length > 0) return [effect('unjudged', reservations)];

  const { guidance, before, after } = result;
  if (['failure', 'data-required'].includes(guidance.status) && guidance.status !== before.status) {
    return [effect('failed', guidance.messages.slice(0, 1).map(describeIssue))];
  }
  const old = byName(JSON.parse(recorded.actions) as string[], before.action);
  const next = byName(guidance.actions.map(nameOfAction), after.action);
  const named = {
    gained: [...next.keys()].filter((name) => !old.has(name)),
    lost: [...old.keys()].filter((name) => !next.has(name)),
    changed: [...old.keys()].filter((name) => next.has(name) && !isDeepStrictEqual(old.get(name), next.get(name))),
  };
  const kinds = (['gained', 'lost', 'changed'] as const).filter((kind) => named[kind].length > 0);
  return kinds.length > 0 ? kinds.map((kind) => effect(kind, named[kind])) : [effect('unchanged', [])];
}
