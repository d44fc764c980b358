import { findSubject } from '../../chart/subject.js';
import { readSuppliedData } from '../../chart/supplied-data.js';
import { wantedBy, type Gathering, type PlannedEvaluation, type Wanting } from '../../ehr/wanted.js';
import type { Call } from '../../engine/call.js';
import { job, modulesAmong } from '../../engine/job.js';
import { asText, type Resource } from '../../fhir/json.js';
import { FhirError, unreadable } from '../../fhir/outcome.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import type { LoadedModule } from '../../guidance/loaded-program.js';
import { decide } from '../../records/decide.js';
import { answerOf, type HookAnswer } from './answer.js';
import type { Check } from './check.js';
import { bindingsOf, plainContext } from './context-arguments.js';
import { hooksOf } from './definition.js';
import { sourcesOfPrefetch } from './prefetch.js';
import { readHookRequest, type HookRequest } from './request.js';
import type { Templates } from './templates.js';

export type HookCall = Call & {
  /** Cairn's own URL, for the links on cards. */
  origin: string;
  /** By each hook that the service answers. */
  templates: Map<string, Templates>;
  /** Whether every program is consulted, or only the first that answers the hook. */
  isJoint: boolean;
  heldOut: string[];
  remembersOverrides: boolean;
};

type Shared = Omit<GuidanceRequest, 'parameters'>;

/** A call to a CDS service, from the request's bytes to the response's. */
export default job<HookCall & Gathering, HookAnswer | Wanting>(async (call, programs, keep) => {
  const { origin, isJoint, site, fetched } = call;
  const hook = readHookRequest(call.payload, site);
  const { patientId, encounterId, server } = hook;
  const templates = call.templates.get(hook.hook);
  if (!templates) {
    const hooks = [...call.templates.keys()].join(', ');
    throw unreadable(`This service does not answer "${hook.hook}". Its hooks are: ${hooks}.`, 'hook');
  }
  const listening = modulesAmong(programs).filter(({ module }) => hooksOf(module).includes(hook.hook));

  const sources = [...sourcesOfPrefetch(hook.prefetch, templates, patientId), ...(fetched ?? [])];
  const data = { ...readSuppliedData(sources, site), gathered: true };
  for (const entry of hook.atHand)
    data.entries.push({ ...entry, incidental: entry.resource.resourceType !== 'Patient' });
  const patient = patientId === undefined ? undefined : `Patient/${patientId}`;
  // An order for someone else is a fault of the whole call.
  findSubject(data.entries, hook.orders ?? [], patient);

  const shared: Shared = {
    requestId: hook.hookInstance,
    now: call.receivedAt,
    clockIsOurs: true,
    context: plainContext(hook.context),
    data,
    patient,
    encounter: encounterId === undefined ? undefined : `Encounter/${encounterId}`,
    event: { type: 'named-event', name: hook.hook },
    strict: false,
  };
  const byModule = (isJoint ? listening : listening.slice(0, 1)).map((program) =>
    evaluationsOf(program, hook, shared, isJoint),
  );
  // A module's orders share their data, so the first speaks for all.
  const mayFetch = server && patientId !== undefined && !fetched;
  const wanted =
    mayFetch &&
    wantedBy(
      byModule.flatMap((own) => own.slice(0, 1)),
      patientId,
    );
  if (wanted) return { wanted, server };

  const evaluations = byModule.flat();
  const amongOthers = isJoint || evaluations.length > 1;
  const checks: Check[] = [];
  for (const { program, order, request } of evaluations)
    checks.push({ ...(await decide(program, request, { keep, amongOthers })), module: program.module, order });
  const userId = asText(hook.context.userId);
  const audience = call.remembersOverrides && userId && patientId ? [server?.base ?? '', userId, patientId] : undefined;
  return answerOf(checks, { origin, isJoint, heldOut: call.heldOut, isEpic: hook.isEpic, audience });
});

function evaluationsOf(
  program: LoadedModule,
  hook: HookRequest,
  shared: Shared,
  isJoint: boolean,
): (PlannedEvaluation & { order?: Resource })[] {
  try {
    const bindings = bindingsOf(program.module, hook);
    return bindings.map(({ focus, parameters }) => ({ program, order: focus, request: { ...shared, parameters } }));
  } catch (error) {
    if (!isJoint || !(error instanceof FhirError)) throw error;
    // A context that does not suit one module is that module's failure.
    return [
      { program: { ...program, logic: undefined, errors: error.issues }, request: { ...shared, parameters: [] } },
    ];
  }
}
