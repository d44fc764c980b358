import { Contained } from '../../fhir/contained.js';
import { compact, type JsonObject, type Resource } from '../../fhir/json.js';
import { errorIssue, FhirError, operationOutcome } from '../../fhir/outcome.js';
import type { Guidance, GuidanceRequest } from '../../guidance/guidance.js';
import { writeActions } from '../../guidance/write-actions.js';
import { canonicalOf, reference } from '../../guidance/write-response.js';
import type { Module } from '../../knowledge/module.js';

const messagesExtension = 'http://hl7.org/fhir/StructureDefinition/cqf-messages';

/** Leads to the GuidanceResponse that is the record of the decision. */
const decisionExtension = 'urn:cairn:extension:decision';

/** Neither a CarePlan nor a request has a place for a status, so these are answered as errors. */
export const isRefusal = ({ status }: Guidance) => status === 'failure' || status === 'data-required';

export function refusalOf({ status, messages }: Guidance) {
  return messages.map((issue) =>
    status === 'data-required' && issue.code === 'required' ? { ...issue, severity: 'error' as const } : issue,
  );
}

/** What R4's `$apply` answers: for a plan, a CarePlan whose one activity is a RequestGroup; for an activity, its request. */
export function writeApplied(module: Module, request: GuidanceRequest, guidance: Guidance, id: string): Resource {
  const contained = new Contained();
  const annotations = (): JsonObject[] => [
    { url: decisionExtension, valueReference: { reference: `GuidanceResponse/${id}` } },
    ...(guidance.messages.length > 0
      ? [{ url: messagesExtension, valueReference: contained.add(operationOutcome(guidance.messages), 'messages') }]
      : []),
  ];

  if (module.path.startsWith('ActivityDefinition/')) {
    const [resource, another] = guidance.actions.flatMap((action) => action.resource ?? []);
    if (!resource || another) {
      throw new FhirError('unprocessable', [errorIssue('processing', 'Apply an activity to one order at a time.')]);
    }
    const own = contained.adopt(resource);
    const extension = [...[own.extension ?? []].flat(), ...annotations()];
    return compact({ ...own, contained: contained.resources, extension });
  }

  const canonical = canonicalOf(module);
  const shared = {
    instantiatesCanonical: canonical === undefined ? [] : [canonical],
    status: 'draft',
    intent: 'proposal',
    subject: reference(guidance.subject),
    encounter: reference(request.encounter),
  };
  const action = writeActions(guidance.actions, 'R4', contained);
  const group = contained.add(compact({ resourceType: 'RequestGroup', ...shared, action }), 'actions');
  const extension = annotations();
  return compact({
    resourceType: 'CarePlan',
    id,
    contained: contained.resources,
    extension,
    ...shared,
    title: module.metadata.title,
    created: request.now,
    activity: [{ reference: group }],
  });
}
