import { asObjects, asText, type Resource } from '../../fhir/json.js';
import { substanceOf } from '../../records/differences.js';
import { changesBetween, type Advice, type EffectKind } from '../../records/effects.js';
import type { Decision } from '../../store/decisions.js';

/** The `effects` of a stored run: each kind with the actions concerned, or the cause. This is a storage format. */
export type Effects = [EffectKind, string[]][];

function read(decisions: Decision[]) {
  const substances = decisions.map(({ response }) => substanceOf(JSON.parse(response) as Resource));
  const advice: Advice = {
    names: decisions.flatMap(({ actions }) => JSON.parse(actions) as string[]),
    actions: substances.flatMap(({ action }) => action),
  };
  return {
    advice,
    wanted: substances.flatMap(({ dataRequirement }) => asObjects(dataRequirement)),
    errors: substances.flatMap(({ error }) => asObjects(error)).flatMap(({ diagnostics }) => asText(diagnostics) ?? []),
    has: (status: string) => decisions.some((decision) => decision.status === status),
  };
}

/** How a draft's decisions on one call differ from the live version's, of which there may be none. */
export function effectsOn(live: Decision[], draft: Decision[]): Effects {
  const [before, after] = [read(live), read(draft)];
  if (after.has('failure')) return [['failed', [...new Set(after.errors)].slice(0, 1)]];
  // The call brought what the live version asks for, so silence on other data would not be the draft's own.
  const lacked = new Set(before.wanted.map((requirement) => JSON.stringify(requirement)));
  const lacking = after.wanted.filter((requirement) => !lacked.has(JSON.stringify(requirement)));
  const types = [...new Set(lacking.flatMap(({ type }) => asText(type) ?? []))];
  if (types.length > 0 || (after.has('data-required') && !before.has('data-required')))
    return [['unjudged', types.map((type) => `It needs ${type} data that the call did not bring.`)]];
  return changesBetween(before.advice, after.advice);
}
