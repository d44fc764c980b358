import { decisionsIn, type AnsweredCall, type Call, type Deciding } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import type { Pool } from '../../engine/pool.js';
import { asObject, asText, type Resource } from '../../fhir/json.js';
import { FhirError } from '../../fhir/outcome.js';
import { isActive, type Artifact } from '../../knowledge/artifact.js';
import type { Catalog } from '../../knowledge/catalog.js';
import { hashOf } from '../../knowledge/hash.js';
import { serviceOf, versionOf } from '../../knowledge/releases/services.js';
import type { Decision } from '../../store/decisions.js';
import { effectsOn, type Effects } from './compare.js';

/** A call that a draft is to hear, with the live version's decisions on it. */
export interface Trial {
  draft: Artifact;
  catalog: Catalog;
  call: AnsweredCall;
  live: Decision[];
  /** A rule that has no live version hears the calls to other services. */
  isNew: boolean;
}

export function trialOf(catalog: Catalog, draft: Artifact, call: AnsweredCall): Trial | undefined {
  const versions = serviceOf(catalog, draft)?.versions.filter(({ artifact }) => isActive(artifact)) ?? [];
  const paths = versions.map(({ artifact }) => artifact.path);
  const module = versionOf(catalog, draft)?.module;
  const isNew = paths.length === 0;
  const isReal = call.modules.some((path) => (isNew ? isActive(catalog.get(path)) : paths.includes(path)));
  if (!module || !isReal || (isNew && !call.suits?.(module))) return undefined;
  return { draft, catalog, call, isNew, live: call.decisions.filter((decision) => paths.includes(decision.module)) };
}

/** The same for the calls that one event in the EHR makes to several services. */
function eventOf({ id, patient, response }: Decision, isNew: boolean): string {
  const { requestId, requestIdentifier } = JSON.parse(response) as Resource;
  const event = asText(requestId ?? asObject(requestIdentifier)?.value);
  return isNew && event !== undefined ? hashOf(event, patient ?? '') : id;
}

/** Runs the call's own job again with the draft in place, fetching nothing, and stores how that differs. */
export async function runTrial(
  engine: Engine,
  pool: Pool,
  { draft, catalog, call, live, isNew }: Trial,
): Promise<void> {
  const anchor = live[0] ?? call.decisions[0];
  // A run holds patient data, so it needs a decision to be erased with.
  if (!anchor) return;
  const program = await engine.program(draft, catalog);
  let decisions: Decision[] = [];
  let effects: Effects;
  try {
    const input = { fetched: [], ...call.input };
    decisions = decisionsIn(await pool.run<Call, Deciding>({ url: call.job }, input, [program]));
    if (decisions.length + live.length === 0) return;
    effects = effectsOn(live, decisions);
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    effects = [['failed', [error.message]]];
  }
  await engine.store.shadows.add({
    module: draft.path,
    program: program.key,
    call: eventOf(anchor, isNew),
    decision: anchor.id,
    written: new Date().toISOString(),
    judged: Number(effects[0]?.[0] !== 'unjudged'),
    effects: JSON.stringify(effects),
    responses: `[${decisions.map(({ response }) => response).join()}]`,
  });
}
