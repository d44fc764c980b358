import { job, onlyModule } from '../../engine/job.js';
import { describeIssue } from '../../fhir/outcome.js';
import { nameOfAction } from '../../guidance/actions.js';
import type { LoadedModule } from '../../guidance/loaded-program.js';
import { changesBetween, type EffectKind } from '../../records/effects.js';
import { rerun, type Recorded } from '../../records/rerun.js';

/** What a draft would do to one decision. */
export interface Effect {
  decision: string;
  kind: EffectKind;
  /** The actions concerned, or the cause. */
  detail: string;
}

export default job<Recorded[], Effect[]>(async (batch, programs) => {
  const found: Effect[] = [];
  for (const recorded of batch) found.push(...(await effectsOn(onlyModule(programs), recorded)));
  return found;
});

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
  return changesBetween(
    { names: JSON.parse(recorded.actions) as string[], actions: before.action },
    { names: guidance.actions.map(nameOfAction), actions: after.action },
  ).map(([kind, names]) => effect(kind, names));
}
