import type { EventData } from '../../chart/patient-data.js';
import { findSubject } from '../../chart/subject.js';
import { readSuppliedData } from '../../chart/supplied-data.js';
import { fetchedData, undeclaredBy, wantedBy, type Gathering, type Wanting } from '../../ehr/wanted.js';
import type { Call } from '../../engine/call.js';
import { job, modulesAmong } from '../../engine/job.js';
import { unreadable } from '../../fhir/outcome.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import { decide } from '../../records/decide.js';
import { answerOf, type Check, type HookAnswer } from './answer.js';
import { bindingsOf, plainContext } from './context-arguments.js';
import { hooksOf } from './definition.js';
import { readPrefetch, type Templates } from './prefetch.js';
import { readHookRequest } from './request.js';
import { watchingRetrieves } from './unchecked.js';

export type HookCall = Call & {
  /** Cairn's own URL, for the links on cards. */
  origin: string;
  /** By program key. */
  templates: Map<string, Templates>;
};

/** A call to a CDS service, from the request's bytes to the response's. */
export default job<HookCall & Gathering, HookAnswer | Wanting>(async (call, programs, keep) => {
  const hook = readHookRequest(call.payload);
  const { patientId, encounterId, server } = hook;
  const program = modulesAmong(programs).find(({ module }) => hooksOf(module).includes(hook.hook));
  if (!program) {
    const hooks = modulesAmong(programs).flatMap(({ module }) => hooksOf(module));
    throw unreadable(`This service does not answer "${hook.hook}". Its hooks are: ${hooks.join(', ')}.`, 'hook');
  }

  const templates = call.templates.get(program.key) ?? new Map<string, string>();
  const prefetched = readPrefetch(hook.prefetch, templates, patientId);
  const data: EventData = readSuppliedData([...prefetched.resources, ...fetchedData(call)]);
  for (const entry of hook.atHand)
    data.entries.push({ ...entry, incidental: entry.resource.resourceType !== 'Patient' });
  data.undeclared = undeclaredBy(program, call);
  const patient = patientId === undefined ? undefined : `Patient/${patientId}`;
  // An order for someone else is a fault of the whole call.
  findSubject(data.entries, hook.orders ?? [], patient);

  const shared: Omit<GuidanceRequest, 'parameters'> = {
    requestId: hook.hookInstance,
    now: call.receivedAt,
    context: plainContext(hook.context),
    data,
    patient,
    encounter: encounterId === undefined ? undefined : `Encounter/${encounterId}`,
    event: { type: 'named-event', name: hook.hook },
    strict: false,
  };
  const evaluations = bindingsOf(program.module, hook).map(({ focus, parameters }) => ({
    program,
    order: focus,
    request: { ...shared, parameters },
  }));
  // The orders share their data, so the first speaks for all.
  const mayFetch = server && patientId !== undefined && !call.fetched;
  const wanted = mayFetch && wantedBy(call, evaluations.slice(0, 1), patientId, prefetched.nextPages);
  if (wanted) return { wanted, server };

  const needs = [...program.module.requirements, ...data.undeclared];
  const checks: Check[] = [];
  for (const { order, request } of evaluations) {
    const { watching, retrieved } = watchingRetrieves(program, needs);
    checks.push({
      ...(await decide(watching, request, { keep, amongOthers: evaluations.length > 1 })),
      order,
      retrieved,
    });
  }
  return answerOf(checks, {
    module: program.module,
    origin: call.origin,
    needs,
    failures: [...prefetched.failures, ...(call.fetched?.failures ?? [])],
  });
});
