import type { Contained } from '../fhir/contained.js';
import type { Dialect } from '../fhir/dialect.js';
import { asObject, asText, compact, type JsonObject } from '../fhir/json.js';
import { behaviors, type Action, type Documentation } from './guidance.js';

/** No version of FHIR has an element for a card's indicator. */
const indicatorExtension = 'urn:cairn:extension:indicator';

const attachment = ({ contentType, data, url, title, citation }: Documentation) =>
  compact({ contentType, data, url, title: title ?? citation });

function artifact(fallbackType: string, inDocument = false) {
  return ({ type = fallbackType, title, citation, url, contentType, data }: Documentation) =>
    compact({
      type,
      display: title,
      citation,
      url: inDocument ? undefined : url,
      document: data !== undefined || (inDocument && url) ? compact({ contentType, data, url }) : undefined,
    });
}

const artifacts = ({ documentation, evidence }: Action, inDocument?: boolean) => [
  ...documentation.map(artifact('documentation', inDocument)),
  ...evidence.map(artifact('justification', inDocument)),
];

const behaviorCodes = ({ behavior }: Action) =>
  Object.fromEntries(behaviors.map((kind) => [`${kind}Behavior`, behavior[kind]]));

const behaviorPairs = ({ behavior }: Action) =>
  behaviors
    .filter((kind) => behavior[kind] !== undefined)
    .map((kind) => ({
      type: { system: 'http://hl7.org/fhir/action-behavior-type', code: kind },
      value: { system: `http://hl7.org/fhir/action-${kind}-behavior`, code: behavior[kind] },
    }));

const offsetOf = (offset: JsonObject | undefined, durationName: string) =>
  offset && { [(offset.low ?? offset.high) ? 'offsetRange' : durationName]: offset };

/** The 2016 drafts have room for one relation, with its anchor apart. 1.4.0 cannot say `concurrent`. */
function related({ relatedActions = [] }: Action, durationName: string, codes: string[]): JsonObject | undefined {
  const held = relatedActions.find(({ relationship }) => codes.some((code) => relationship.startsWith(code)));
  const [, relationship, anchor] = /^([a-z]+)(?:.*-(start|end))?/.exec(held?.relationship ?? '') ?? [];
  return (
    held && compact({ actionIdentifier: held.identifier, relationship, ...offsetOf(held.offset, durationName), anchor })
  );
}

const relatedById = ({ relatedActions = [] }: Action, idName: string) =>
  relatedActions.map(({ identifier, relationship, offset }) =>
    compact({ [idName]: identifier.value, relationship, ...offsetOf(offset, 'offsetDuration') }),
  );

/** The timing, if the dialect has its form. */
const timingAs = ({ planned }: Action, ...forms: string[]) =>
  Object.fromEntries(forms.map((form) => [`timing${form}`, planned?.timing[`timing${form}`]]));

const timings = ['DateTime', 'Period', 'Duration', 'Range'];

const typeCoding = ({ type }: Action, system = 'http://hl7.org/fhir/action-type') => type && { system, code: type };
const texts = ({ title, description, textEquivalent }: Action) => ({ title, description, textEquivalent });
const priorities = { info: 'routine', warning: 'urgent', critical: 'stat' };

const of140 = (action: Action): JsonObject => ({
  actionIdentifier: action.identifier,
  label: action.label,
  ...texts(action),
  concept: action.concepts,
  supportingEvidence: action.evidence.map(attachment),
  relatedAction: related(action, 'offsetQuantity', ['before', 'after']),
  documentation: action.documentation.map(attachment),
  participant: action.participants,
  type: action.type,
  behavior: behaviorPairs(action),
});

const ofR4 = (action: Action): JsonObject => ({
  id: asText(action.identifier?.value),
  prefix: action.label,
  ...texts(action),
  priority: action.planned?.priority ?? (action.indicator && priorities[action.indicator]),
  code: action.concepts,
  documentation: artifacts(action),
  condition: action.planned?.conditions,
  relatedAction: relatedById(action, 'actionId'),
  ...timingAs(action, ...timings, 'Timing', 'Age'),
  participant: action.participants,
  type: action.type
    ? { coding: [typeCoding(action, 'http://terminology.hl7.org/CodeSystem/action-type') ?? {}] }
    : action.planned?.type,
  ...behaviorCodes(action),
});

function of120(action: Action): JsonObject {
  const { label, relatedAction: _, behavior: __, ...shared } = of140(action);
  return { ...shared, number: label };
}

/** An action's own elements, in each dialect. */
const writers: Record<Dialect, (action: Action) => JsonObject> = {
  '1.0.2': of140,
  '1.2.0': of120,
  '1.4.0': of140,
  '1.6.0': (action) => ({
    actionIdentifier: action.identifier,
    label: action.label,
    ...texts(action),
    concept: action.concepts,
    documentation: artifacts(action),
    relatedAction: related(action, 'offsetDuration', ['before', 'after', 'concurrent']),
    ...timingAs(action, ...timings),
    participant: action.participants,
    type: typeCoding(action),
    ...behaviorCodes(action),
  }),
  STU3: (action) => {
    const { prefix, priority: _, timingAge: __, ...shared } = ofR4(action);
    const condition = action.planned?.conditions.map(({ kind, expression }) => {
      const { description, language, expression: text } = asObject(expression) ?? {};
      return compact({ kind, description, language, expression: text });
    });
    return { ...shared, condition, label: prefix, type: typeCoding(action) };
  },
  R4: ofR4,
  R5: (action) => {
    const { id, ...shared } = ofR4(action);
    return {
      linkId: id,
      ...shared,
      documentation: artifacts(action, true),
      relatedAction: relatedById(action, 'targetId'),
      participant: action.participants.map((actorReference) => ({ actorReference })),
    };
  },
};

/** What a card shows and no version of FHIR has an element for. */
const extensionsOf = ({ planned, indicator, because, overrideReasons = [], links = [] }: Action): JsonObject[] => [
  ...(planned?.extensions ?? []),
  ...(indicator ? [{ url: indicatorExtension, valueCode: indicator }] : []),
  ...(because ? [{ url: 'urn:cairn:extension:because', valueString: because }] : []),
  ...overrideReasons.map((valueCoding) => ({ url: 'urn:cairn:extension:override-reason', valueCoding })),
  ...links.map(({ label, url, type, appContext }) => ({
    url: 'urn:cairn:extension:link',
    extension: Object.entries(compact({ label, url, type, appContext })).map(([url, valueString]) => ({
      url,
      valueString,
    })),
  })),
];

export function writeActions(actions: Action[], dialect: Dialect, contained: Contained): JsonObject[] {
  return actions.map((action) =>
    compact({
      extension: extensionsOf(action),
      ...writers[dialect](action),
      resource: action.resource
        ? contained.add(action.resource, 'proposal')
        : action.target && { reference: action.target },
      [dialect === '1.2.0' ? 'actions' : 'action']: writeActions(action.actions, dialect, contained),
    }),
  );
}
