import { asList, asObjects, asText, asTexts, compact, type Json, type JsonObject, type Resource } from '../json.js';
import { unprocessable } from '../outcome.js';
import { convert, keptAs, refuseModifierExtensions, sole, translate, unchanged, type Moves } from './convert.js';
import { firstThenKept, kept, may2016, neverForbidden } from './lowered-parts.js';

export type RequestKind = 'DiagnosticOrder' | 'ProcedureRequest' | 'ReferralRequest' | 'MedicationOrder';

const requestMoves: Moves = { intent: null, doNotPerform: neverForbidden };

const serviceMoves = (names: string): Moves => ({
  ...requestMoves,
  ...kept(
    'ServiceRequest',
    `instantiatesCanonical instantiatesUri replaces orderDetail quantityQuantity quantityRatio quantityRange
    locationCode locationReference insurance patientInstruction relevantHistory ${names}`,
  ),
});

const occurrences = 'occurrenceDateTime occurrencePeriod occurrenceTiming';
const asNeeded = 'asNeededBoolean asNeededCodeableConcept';

interface Lowering {
  from: string;
  /** R4's statuses in this kind. */
  statuses: Record<string, string>;
  /** The status of a live request that is only proposed or planned. */
  tentative: string;
  moves: Moves;
  /** Elements worked out from the whole request. Each replaces the element of that name. */
  derive?: (request: Resource) => JsonObject;
  /** What GAO's profile requires, by its R4 name. */
  needs: string[];
}

const workflowStatuses = { ...unchanged('draft completed'), active: 'requested', 'on-hold': 'suspended' };

export const lowerings: Record<RequestKind, Lowering> = {
  DiagnosticOrder: {
    from: 'ServiceRequest',
    statuses: { ...workflowStatuses, revoked: 'cancelled', 'entered-in-error': 'entered-in-error' },
    tentative: 'proposed',
    needs: ['subject', 'code.coding'],
    moves: {
      ...serviceMoves(`basedOn requisition category authoredOn performerType performer ${occurrences} ${asNeeded}`),
      code: (code, _path, { bodySite }) => ({
        item: bodySite === undefined ? { code } : asList(bodySite).map((site) => ({ code, bodySite: site })),
      }),
      bodySite: null,
      requester: 'orderer',
      reasonCode: 'reason',
      reasonReference: 'supportingInformation',
      supportingInfo: 'supportingInformation',
    },
  },
  ProcedureRequest: {
    from: 'ServiceRequest',
    statuses: { ...workflowStatuses, revoked: 'aborted' },
    tentative: 'proposed',
    needs: ['subject', 'code.coding', 'reasonCode|reasonReference'],
    moves: {
      ...serviceMoves('basedOn requisition category performerType supportingInfo specimen'),
      requester: 'orderer',
      authoredOn: 'orderedOn',
      note: 'notes',
      occurrenceDateTime: 'scheduledDateTime',
      occurrencePeriod: 'scheduledPeriod',
      occurrenceTiming: 'scheduledTiming',
      performer: firstThenKept('performer', 'ServiceRequest.performer', 'Reference'),
      reasonCode: firstThenKept('reasonCodeableConcept', 'ServiceRequest.reasonCode', 'CodeableConcept'),
      reasonReference: (references, _path, request) => {
        const [first, ...others] = asList(references);
        const isOnlyReason = asList(request.reasonCode).length === 0;
        const extra = keptAs('4.0', 'ServiceRequest.reasonReference', 'Reference')(isOnlyReason ? others : references);
        return { reasonReference: isOnlyReason ? first : undefined, ...extra };
      },
    },
  },
  ReferralRequest: {
    from: 'ServiceRequest',
    statuses: { ...unchanged('draft active completed entered-in-error'), revoked: 'cancelled' },
    tentative: 'draft',
    needs: ['code', 'reasonCode'],
    moves: {
      ...serviceMoves(`occurrenceDateTime occurrenceTiming specimen bodySite ${asNeeded}`),
      intent: (intent) => ({ category: intent === 'proposal' || intent === 'plan' ? intent : 'request' }),
      category: firstThenKept('type', 'ServiceRequest.category', 'CodeableConcept'),
      code: 'serviceRequested',
      subject: 'patient',
      encounter: 'context',
      requisition: 'parent',
      authoredOn: 'authored',
      occurrencePeriod: 'fulfillmentTime',
      performerType: 'specialty',
      performer: 'recipient',
      priority: (code) => ({ priority: { system: 'http://hl7.org/fhir/diagnostic-order-priority', code } }),
      reasonCode: firstThenKept('reason', 'ServiceRequest.reasonCode', 'CodeableConcept'),
      reasonReference: 'supportingInformation',
      supportingInfo: 'supportingInformation',
      note: (notes) => ({
        description:
          asObjects(notes)
            .flatMap(({ text }) => asTexts(text))
            .join('\n') || undefined,
      }),
    },
    // The profile requires supporting information of any kind; failing all else, that is the patient's chart.
    derive: ({ intent, supportingInfo, reasonReference, subject }) => ({
      intent: intent ?? 'proposal',
      supportingInfo: supportingInfo ?? (reasonReference === undefined ? subject : undefined),
    }),
  },
  MedicationOrder: {
    from: 'MedicationRequest',
    statuses: { ...unchanged('draft active on-hold completed entered-in-error stopped'), cancelled: 'stopped' },
    tentative: 'draft',
    needs: ['medicationCodeableConcept|medicationReference', 'reasonCode', 'dosageInstruction'],
    moves: {
      ...requestMoves,
      ...kept(
        'MedicationRequest',
        `category priority reportedBoolean reportedReference supportingInformation performer performerType recorder
        reasonReference instantiatesCanonical instantiatesUri basedOn groupIdentifier courseOfTherapyType insurance
        detectedIssue eventHistory`,
      ),
      statusReason: 'reasonEnded',
      subject: 'patient',
      authoredOn: 'dateWritten',
      requester: 'prescriber',
      reasonCode: firstThenKept('reasonCode', 'MedicationRequest.reasonCode', 'CodeableConcept'),
    },
  },
};

function refuseIncomplete(request: Resource, kind: RequestKind): void {
  const valuesAt = (path: string) =>
    path
      .split('.')
      .reduce<Json[]>((values, name) => asObjects(values).flatMap((each) => asList(each[name])), [request]);
  const missing = lowerings[kind].needs.find((need) => need.split('|').every((path) => valuesAt(path).length === 0));
  if (missing === undefined) return;
  const element = `${request.resourceType}.${missing.split('|')[0]}`;
  throw unprocessable(`A request needs ${missing.replace('|', ' or ')} to be a GAO ${kind}.`, element);
}

/** The drafts have no `intent`, so the status says that a request is only proposed. */
export function loweredStatus({ status = 'draft', intent }: Resource, kind: RequestKind): string | undefined {
  const { from, statuses, tentative } = lowerings[kind];
  const isTentative = ['proposal', 'plan', 'option'].includes(asText(intent) ?? '');
  const isLive = status === 'draft' || status === 'active';
  return isTentative && isLive ? tentative : translate(statuses, status, `${from}.status`);
}

/** An R4 request as the 1.4.0 resource of that kind, meeting GAO's profile for it. */
export function lowerRequest(request: Resource, kind: RequestKind): Resource {
  const { from, moves, derive } = lowerings[kind];
  if (request.resourceType !== from) throw unprocessable(`Only a ${from} can become a ${kind}.`, request.resourceType);
  refuseModifierExtensions(request, from);
  refuseIncomplete(request, kind);
  const status = loweredStatus(request, kind);
  const meta = {
    ...sole(request.meta),
    profile: [`http://hl7.org/fhir/StructureDefinition/gao-${kind.toLowerCase()}`],
  };
  const source = { ...request, ...derive?.(request), meta, status };
  return { resourceType: kind, ...convert(may2016, kind, source, from, moves) };
}

export const questionnaireStatuses = { ...unchanged('draft retired'), active: 'published', unknown: 'draft' };

export const questionnaireMoves: Moves = {
  ...kept(
    'Questionnaire',
    'name derivedFrom experimental description jurisdiction purpose copyright approvalDate lastReviewDate effectivePeriod',
  ),
  code: 'concept',
  contact: (contacts) => ({ telecom: asObjects(contacts).flatMap(({ telecom }) => asList(telecom)) }),
  useContext: (contexts) => ({
    useContext: asObjects(contexts).flatMap(({ valueCodeableConcept }) => asList(valueCodeableConcept)),
  }),
};

/** An R4 Questionnaire in its 1.4.0 form. A condition that 1.4.0 cannot state is an error. */
export function lowerQuestionnaire(questionnaire: Resource): Resource {
  const path = 'Questionnaire';
  refuseModifierExtensions(questionnaire, path);
  const status = translate(questionnaireStatuses, questionnaire.status ?? 'draft', `${path}.status`);
  return compact({
    resourceType: path,
    ...convert(may2016, path, { ...questionnaire, status }, path, questionnaireMoves),
  });
}
