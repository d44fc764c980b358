import { asList, asObjects, asText, asTexts, type Json, type JsonObject } from '../json.js';
import { requestIntents } from '../model/statuses.js';
import { isSet, keptAs, leftOut, sole, translate, unchanged, type Moves } from './convert.js';
import { isOlderDosage } from './datatypes.js';
import { categoryOf, provenancesOf } from './medications.js';
import { anyOf, definitionAs, isSingle, type Recipe } from './recipe.js';

const meaning = (status: string, codes: string) => Object.fromEntries(codes.split(' ').map((code) => [code, status]));

const serviceStatuses = {
  ...unchanged('completed entered-in-error unknown'),
  ...meaning('draft', 'draft proposed planned'),
  ...meaning('active', 'active requested received accepted in-progress review'),
  ...meaning('on-hold', 'on-hold suspended'),
  ...meaning('revoked', 'cancelled rejected failed aborted'),
};

const intents = {
  ...unchanged(requestIntents.join(' ')),
  request: 'order',
  encoded: 'filler-order',
};

const intentOfStatus = new Map([
  ['proposed', 'proposal'],
  ['planned', 'plan'],
]);

const codesIn = (concept: Json | undefined) => asObjects(sole(concept).coding).flatMap(({ code }) => asTexts(code));

const priorities = new Set(['routine', 'urgent', 'asap', 'stat']);

/** The priority that a code or a concept names, if R4 has it. */
export const priorityOf = (value: Json | undefined) =>
  [...asTexts(value), ...codesIn(value)].map((code) => code.toLowerCase()).find((code) => priorities.has(code));

/** STU3 wrapped the requester in an element that also said on whose behalf. */
function requesterOf({ requester }: JsonObject): Json | undefined {
  const { agent, onBehalfOf } = sole(requester);
  return (agent ?? onBehalfOf) === undefined ? requester : agent;
}

/** `intentName` is the element that said how firm the request is, where there was one. */
function serviceElements(request: JsonObject, path: string, intentName = 'intent'): JsonObject {
  const written = request[intentName];
  const intent = asObjects(written).length > 0 ? (codesIn(written)[0] ?? written) : written;
  return {
    status: translate(serviceStatuses, request.status, `${path}.status`) ?? 'draft',
    intent:
      translate(intents, intent, `${path}.${intentName}`) ??
      intentOfStatus.get(asTexts(request.status)[0] ?? '') ??
      'order',
    priority: priorityOf(request.priority),
    requester: requesterOf(request),
  };
}

const serviceMoves: Moves = {
  patient: 'subject',
  context: 'encounter',
  orderer: 'requester',
  authored: 'authoredOn',
  definition: definitionAs('instantiatesUri'),
  reason: 'reasonCode',
  reasonCodeableConcept: 'reasonCode',
  supportingInformation: 'supportingInfo',
};

/** One copy of a request for each value of `name`. */
const eachOf = (name: string) => (request: JsonObject) => {
  const values = asList(request[name]);
  return values.length === 0 ? [request] : values.map((value) => ({ ...request, [name]: value }));
};

const endingStatuses = new Set(['revoked', 'entered-in-error', 'on-hold']);

const diagnosticOrder: Recipe = {
  becomes: 'ServiceRequest',
  split: eachOf('item'),
  moves: {
    ...serviceMoves,
    event: null,
    item: (item) => ({
      ...sole(item),
      id: undefined,
      status: undefined,
      _status: undefined,
      event: undefined,
      fhir_comments: undefined,
    }),
  },
  derive: (order, path) => {
    const item = sole(order.item);
    const whole = serviceElements(order, path);
    const own = item.status === undefined ? whole : serviceElements({ ...order, status: item.status }, `${path}.item`);
    // Stopping the order stops its items, except one that is already done or never was.
    const isOverruled =
      whole.status === 'entered-in-error' ||
      (endingStatuses.has(asText(whole.status) ?? '') && (own.status === 'draft' || own.status === 'active'));
    const times = [...asObjects(order.event), ...asObjects(item.event)].flatMap(({ dateTime }) => asTexts(dateTime));
    return {
      ...(isOverruled ? whole : own),
      authoredOn: times.sort((one, other) => Date.parse(one) - Date.parse(other))[0],
    };
  },
};

const diagnosticRequest: Recipe = {
  becomes: 'ServiceRequest',
  // HL7's own 1.6.0 request still gives it the items of the DiagnosticOrder that it replaced.
  split: eachOf('item'),
  moves: { ...diagnosticOrder.moves, stage: null },
  derive: (request, path) =>
    (request.item === undefined ? undefined : diagnosticOrder.derive?.(request, path)) ??
    serviceElements(request, path, 'stage'),
};

const procedureRequest: Recipe = {
  becomes: 'ServiceRequest',
  moves: {
    ...serviceMoves,
    scheduledDateTime: 'occurrenceDateTime',
    scheduledPeriod: 'occurrencePeriod',
    scheduledTiming: 'occurrenceTiming',
    orderedOn: 'authoredOn',
    notes: 'note',
    doNotPerform: (flag, path) => ({ doNotPerform: isSet(flag, path) }),
  },
  derive: serviceElements,
};

const referralRequest: Recipe = {
  becomes: 'ServiceRequest',
  split: eachOf('serviceRequested'),
  moves: {
    ...serviceMoves,
    serviceRequested: 'code',
    type: 'category',
    specialty: 'performerType',
    recipient: 'performer',
    description: 'note',
    fulfillmentTime: 'occurrencePeriod',
    parent: 'requisition',
    groupIdentifier: 'requisition',
    ...leftOut('category date dateSent'),
  },
  derive: (request, path) => ({
    ...serviceElements(request, path, request.category === undefined ? 'intent' : 'category'),
    authoredOn: request.authoredOn ?? request.date ?? request.dateSent,
  }),
};

const medicationStatuses = unchanged('active on-hold cancelled completed entered-in-error stopped draft unknown');

const medicationRequest: Recipe = {
  moves: {
    patient: 'subject',
    context: 'encounter',
    prescriber: 'requester',
    dateWritten: 'authoredOn',
    dateEnded: keptAs('1.0', 'MedicationOrder.dateEnded', 'dateTime'),
    reasonEnded: 'statusReason',
    reasonCodeableConcept: 'reasonCode',
    definition: definitionAs('instantiatesUri'),
  },
  parts: {
    'MedicationRequest.DispenseRequest': {
      medicationCodeableConcept: keptAs('1.0', 'MedicationOrder.dispenseRequest.medication', 'CodeableConcept'),
      medicationReference: keptAs('1.0', 'MedicationOrder.dispenseRequest.medication', 'Reference'),
    },
    'MedicationRequest.Substitution': { allowed: 'allowedBoolean', type: 'allowedCodeableConcept' },
  },
  looksOlder: (request) =>
    isSingle(request.category) ||
    anyOf(request.requester, ({ agent }) => agent !== undefined) ||
    anyOf(request.substitution, ({ allowed }) => allowed !== undefined) ||
    anyOf(request.dosageInstruction, isOlderDosage),
  derive: (request, path) => ({
    status:
      translate(medicationStatuses, request.status, `${path}.status`) ?? (request.dateEnded ? 'stopped' : 'draft'),
    intent: translate(intents, request.intent, `${path}.intent`) ?? 'order',
    requester: requesterOf(request),
    category: categoryOf(request, 'medicationrequest-category'),
    eventHistory: provenancesOf(request),
  }),
};

/** The kinds of request that an Order can have as its detail. */
export const requestRecipes: Record<string, Recipe> = {
  DiagnosticOrder: diagnosticOrder,
  DiagnosticRequest: diagnosticRequest,
  ProcedureRequest: procedureRequest,
  ReferralRequest: referralRequest,
  MedicationOrder: { ...medicationRequest, becomes: 'MedicationRequest' },
  MedicationRequest: medicationRequest,
};
