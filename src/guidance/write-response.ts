import { Contained } from '../fhir/contained.js';
import { writeRequirement, type Requirement } from '../fhir/data-requirement.js';
import { dialects, type Dialect } from '../fhir/dialect.js';
import { compact, type Json, type JsonObject, type Resource } from '../fhir/json.js';
import { operationOutcome, type Issue } from '../fhir/outcome.js';
import { spanBefore } from '../fhir/time.js';
import type { Module } from '../knowledge/module.js';
import type { Guidance, GuidanceRequest } from './guidance.js';
import { writeActions } from './write-actions.js';

const knowledgeExtension = 'urn:cairn:extension:knowledge-used';

/** Before 1.6.0 a GuidanceResponse has no element for its clock. */
const clockExtension = 'urn:cairn:extension:evaluated-at';

export const canonicalOf = ({ metadata: { url, version } }: Module) => url && [url, version].filter(Boolean).join('|');

export const reference = (target: string | undefined) => (target === undefined ? undefined : { reference: target });

/** Guidance, or the promise of it. */
export type Answered = Omit<Guidance, 'status'> & { status: Guidance['status'] | 'in-progress' };

interface Parts {
  request: GuidanceRequest;
  module: Module;
  guidance: Answered;
  messages?: JsonObject;
  outputs?: JsonObject;
  actions: JsonObject[];
  requirements: JsonObject[];
  /** From STU3 on, the actions go in a resource of their own. */
  group: (type: string) => JsonObject | undefined;
}

const list = (item: Json | undefined) => (item === undefined ? [] : [item]);

const of120 = ({ request, module, guidance, messages, outputs, actions }: Parts) => ({
  requestId: request.requestId,
  module: reference(module.path),
  status: guidance.status,
  evaluationMessage: list(messages),
  outputParameters: outputs,
  action: actions,
});

const of140 = (parts: Parts) => ({ ...of120(parts), dataRequirement: parts.requirements });

const of160 = (parts: Parts) => ({
  ...of140(parts),
  subject: reference(parts.guidance.subject),
  context: reference(parts.request.encounter),
  occurrenceDateTime: parts.request.now,
});

function ofR4(parts: Parts) {
  const { requestId, module: _, context, action: __, ...shared } = of160(parts);
  const moduleCanonical = canonicalOf(parts.module);
  return {
    requestIdentifier: requestId === undefined ? undefined : { value: requestId },
    ...(moduleCanonical === undefined ? { moduleUri: parts.module.path } : { moduleCanonical }),
    ...shared,
    encounter: context,
  };
}

const writers: Record<Dialect, (parts: Parts) => JsonObject> = {
  '1.0.2': of140,
  '1.2.0': of120,
  '1.4.0': of140,
  '1.6.0': of160,
  STU3: (parts) => ({ ...of160(parts), action: undefined, result: parts.group('RequestGroup') }),
  R4: (parts) => ({ ...ofR4(parts), result: parts.group('RequestGroup') }),
  R5: (parts) => ({
    ...ofR4(parts),
    evaluationMessage: parts.messages,
    result: list(parts.group('RequestOrchestration')),
  }),
};

/** Before 1.6.0 a date filter cannot hold a duration, so it gets the period that the duration means now. */
function asOf(now: string, requirement: Requirement, dialect: Dialect): Requirement {
  if (dialects.indexOf(dialect) >= dialects.indexOf('1.6.0')) return requirement;
  const dateFilters = requirement.dateFilters.map(({ duration, ...filter }) => {
    if (!duration) return filter;
    const start = new Date(spanBefore(now, duration.value, duration.unit).start).toISOString();
    return { ...filter, period: { start, end: now } };
  });
  return { ...requirement, dateFilters };
}

export function writeResponse(
  module: Module,
  request: GuidanceRequest,
  guidance: Answered,
  dialect: Dialect,
  { id, written }: { id: string; written: string },
): Resource {
  const contained = new Contained();
  const { subject } = guidance;
  const messages =
    guidance.messages.length > 0 ? contained.add(operationOutcome(guidance.messages), 'messages') : undefined;
  const outputs =
    guidance.outputs.length > 0
      ? contained.add({ resourceType: 'Parameters', parameter: guidance.outputs }, 'outputs')
      : undefined;
  const actions = writeActions(guidance.actions, dialect, contained);
  const group = (resourceType: string) => {
    const resource = compact({
      resourceType,
      status: 'draft',
      intent: 'proposal',
      subject: reference(subject),
      action: actions,
    });
    return actions.length > 0 ? contained.add(resource, 'actions') : undefined;
  };
  const requirements = guidance.requirements.map((requirement) =>
    writeRequirement(asOf(request.now, requirement, dialect), dialect),
  );
  const elements = writers[dialect]({ request, module, guidance, messages, outputs, actions, requirements, group });

  return compact({
    resourceType: 'GuidanceResponse',
    id,
    meta: { lastUpdated: written },
    contained: contained.resources,
    extension: [
      ...('occurrenceDateTime' in elements ? [] : [{ url: clockExtension, valueDateTime: request.now }]),
      ...guidance.citations.map((citation) => ({ url: knowledgeExtension, valueReference: compact({ ...citation }) })),
    ],
    ...elements,
  });
}

/** An `in-progress` response whose call turned out to be one that cannot be evaluated. */
export function asFailed(promised: Resource, dialect: Dialect, issues: Issue[]): Resource {
  const contained = new Contained();
  const messages = contained.add(operationOutcome(issues), 'messages');
  const evaluationMessage = dialect === 'R5' ? messages : [messages];
  return { ...promised, contained: contained.resources, status: 'failure', evaluationMessage };
}
