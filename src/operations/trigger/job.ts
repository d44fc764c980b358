import { randomUUID } from 'node:crypto';
import { findSubject } from '../../chart/subject.js';
import { wantedFromConfigured, type Gathering, type PlannedEvaluation, type Wanting } from '../../ehr/wanted.js';
import type { Call } from '../../engine/call.js';
import { job, modulesAmong } from '../../engine/job.js';
import { writeResource } from '../../fhir/format.js';
import { asText, compact, type Resource } from '../../fhir/json.js';
import { issueOfError } from '../../guidance/evaluate.js';
import { decide } from '../../records/decide.js';
import type { Decision } from '../../store/decisions.js';
import { clockOf, dataOf, referenceIn } from '../arguments.js';
import { bindResources } from '../bind-resources.js';
import { contextInputs } from './definition.js';
import { argumentsOfEvent, eventFor, firingResources, readEvent } from './event.js';

export interface Triggered {
  body: string;
  decisions: Decision[];
}

/** `base` is the absolute URL of /fhir. */
export type TriggerCall = Call & { base: string };

/** `$trigger`, from the request's bytes to the response's. */
export default job<TriggerCall & Gathering, Triggered | Wanting>(async (call, programs, keep) => {
  const given = argumentsOfEvent(call);
  const { type, name, resources } = readEvent(given, call.site);
  const data = dataOf(call, given, 'inputData');
  const subject = findSubject(data.entries, resources, referenceIn(given, 'patient'));
  const isContained = subject.patient && !data.entries.some(({ resource }) => resource === subject.patient);
  // A contained Patient's id means nothing outside the resource that holds it.
  if (subject.patient && isContained) data.entries.push({ resource: { ...subject.patient, id: undefined } });
  if (type !== 'data-removed')
    for (const resource of resources) data.entries.push({ resource, incidental: resource.resourceType !== 'Patient' });

  const shared = {
    requestId: asText(given.value('requestId')),
    ...clockOf(call, given),
    context: given.all.filter((argument) => contextInputs.includes(argument.name)),
    patient: subject.reference,
    encounter: referenceIn(given, 'encounter'),
    strict: call.strict,
  };
  const evaluations = modulesAmong(programs).flatMap((program): PlannedEvaluation[] => {
    const request = { ...shared, parameters: [], data };
    let firing: Resource[] | undefined;
    try {
      firing = firingResources(program, { type, name, resources }, shared.now);
    } catch (error) {
      // Whether it should have run cannot be told, and that is its failure.
      return [{ program: { ...program, logic: undefined, errors: [issueOfError(error)] }, request }];
    }
    const bindings = firing ? bindResources(program.module.parameters, firing) : [];
    return bindings.map(({ focus, parameters }) => {
      const event = eventFor(program, { type, name, resources: focus ? [focus] : (firing ?? []) });
      return { program, request: { ...request, parameters, event } };
    });
  });
  const wanted = wantedFromConfigured(call, evaluations);
  if (wanted) return { wanted };

  const { dialect = 'R4' } = call.answerAs;
  const restated = call.answerAs.dialect !== undefined;
  const decided = [];
  for (const { program, request } of evaluations)
    decided.push(await decide(program, request, { keep, dialect, restated, amongOthers: true }));
  const bundle = compact({
    resourceType: 'Bundle',
    id: randomUUID(),
    type: 'collection',
    entry: decided.map(({ response }) => ({
      fullUrl: `${call.base}/GuidanceResponse/${response.id}`,
      resource: response,
    })),
  });
  return {
    body: writeResource(bundle, { ...call.answerAs, dialect }),
    decisions: decided.map(({ decision }) => decision),
  };
});
