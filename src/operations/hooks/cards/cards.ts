import { randomUUID } from 'node:crypto';
import { asObject, asObjects, asText, withoutDuplicates, type JsonObject, type Resource } from '../../../fhir/json.js';
import { nameOfAction } from '../../../guidance/actions.js';
import type { Action, Documentation, Link } from '../../../guidance/guidance.js';
import { hashOf } from '../../../knowledge/hash.js';
import type { Module } from '../../../knowledge/module.js';
import { stemOf } from '../../../knowledge/releases/services.js';
import { notCheckedAction } from '../../../store/cards.js';
import { asMarkdown, asSummary } from './markdown.js';
import { headingOf, orderChangeOf, stepsToRead, suggestionsOf, type Suggestion } from './suggestions.js';

export interface Card {
  uuid: string;
  summary: string;
  detail?: string;
  indicator: 'info' | 'warning' | 'critical';
  source: { label: string; url?: string; topic: { system: string; code: string } };
  suggestions?: Suggestion[];
  selectionBehavior?: string;
  overrideReasons?: JsonObject[];
  links: Link[];
  extension: JsonObject;
}

/** A card, with the name of the action that it came from. */
export interface NamedCard {
  card: Card;
  action: string;
  /** The id of its GuidanceResponse. */
  decision: string;
}

/** Where a card comes from. */
export interface Issuer {
  module: Module;
  /** The order that was judged. */
  order?: Resource;
  /** The id of the GuidanceResponse. */
  decision: string;
  /** Cairn's own URL. */
  origin: string;
}

const reasonSystem = 'urn:cairn:override-reason';

/** For actions that bring none: an override with no reason teaches nobody anything. */
const usualReasons = Object.entries({
  'benefit-outweighs-risk': 'The benefit outweighs the risk',
  'not-applicable': 'Does not apply to this patient',
  'data-wrong': 'The record is wrong or incomplete',
  'patient-declined': 'The patient declined',
  'already-addressed': 'Already addressed',
}).map(([code, display]) => ({ system: reasonSystem, code, display }));

function reasonsOf({ overrideReasons = [] }: Action): JsonObject[] {
  const own = overrideReasons.flatMap(({ system, code, display }) => {
    const key = asText(code ?? display);
    return key === undefined ? [] : { system: system ?? reasonSystem, code: key, display: display ?? key };
  });
  return own.length > 0 ? own : usualReasons;
}

const isWebUrl = (url: string | undefined): url is string => url !== undefined && /^https?:\/\/\S+$/i.test(url);

export const titleOf = ({ metadata, id }: Module) => metadata.title || metadata.name || id;

/** The same for every order of one thing. */
function whatIsOrdered(order: Resource | undefined): string {
  const concept = asObject(order?.code ?? order?.medicationCodeableConcept ?? order?.medicationReference);
  const codes = asObjects(concept?.coding).map(({ system, code }) => `${asText(system)}|${asText(code)}`);
  return codes.sort().join() || (asText(concept?.text ?? concept?.display ?? concept?.reference) ?? '');
}

/**
 * Epic remembers an override by the topic's code, of letters and digits. So it is the same for the same advice on the
 * same thing, in every version of the module, and an allergy overridden for one drug still shows for another.
 */
function sourceOf({ module, order }: Issuer, names: string[], cited?: Documentation): Card['source'] {
  const code = hashOf(module.metadata.url ?? stemOf(module), whatIsOrdered(order), ...names).slice(0, 32);
  return {
    label: cited?.title || titleOf(module),
    url: [cited?.url].find(isWebUrl),
    topic: { system: 'urn:cairn:topic', code },
  };
}

const whyLink = ({ origin, decision }: Issuer): Link => ({
  label: 'Why?',
  url: `${origin}/decisions/${decision}`,
  type: 'absolute',
});

const isOfDraft = ({ module }: Issuer) => module.metadata.status === 'draft';

const draftNoteOf = (issuer: Issuer) =>
  isOfDraft(issuer) ? '**Draft:** this rule is not published, and is not for patient care.' : undefined;

const extensionOf = (issuer: Issuer): JsonObject => ({
  'urn:cairn:decision': issuer.decision,
  'urn:cairn:draft': isOfDraft(issuer) || undefined,
});

const inTree = <T>(action: Action, items: (action: Action) => T[]): T[] => [
  ...items(action),
  ...action.actions.flatMap((child) => inTree(child, items)),
];

const linksTo = (documents: Documentation[]) =>
  documents.flatMap(({ url, title }): Link[] =>
    isWebUrl(url) ? [{ label: title || url, url, type: 'absolute' }] : [],
  );

const paragraphs = (texts: (string | undefined)[]) => texts.filter((text) => text?.trim()).join('\n\n') || undefined;

const listOf = (lines: string[]) => lines.map((line) => `- ${asMarkdown(line.replace(/\s+/g, ' '))}`).join('\n');

/** An action with nothing of its own to say or do only groups others, and each of those is a card. */
function shown(action: Action): Action[] {
  const isGroup =
    headingOf(action) === undefined && !orderChangeOf(action) && !action.behavior.selection?.endsWith('-one');
  return isGroup && action.actions.length > 0 ? action.actions.flatMap(shown) : [action];
}

/** Each is empty if there is nothing to say. */
export interface Caveats {
  unchecked: string;
  notOnRecord: string;
}

export function cardsOf(action: Action, issuer: Issuer, caveats: Caveats): NamedCard[] {
  const name = nameOfAction(action);
  return shown(action).map((part) => ({
    card: cardOf({ ...part, indicator: part.indicator ?? action.indicator }, name, issuer, caveats),
    action: name,
    decision: issuer.decision,
  }));
}

function cardOf(action: Action, group: string, issuer: Issuer, { unchecked, notOnRecord }: Caveats): Card {
  const { description, textEquivalent, because } = action;
  const [cited, ...further] = inTree(action, ({ documentation, evidence }) => [...documentation, ...evidence]);
  const source = sourceOf(issuer, [group, nameOfAction(action)], cited);
  const heading = headingOf(action) ?? orderChangeOf(action)?.description ?? titleOf(issuer.module);
  const summary = asSummary(heading);
  const prose = [...new Set([heading, description ?? textEquivalent])].filter((text) => text !== summary);
  const ownLinks = inTree(action, ({ links = [] }) => links)
    .filter(({ url }) => isWebUrl(url))
    .map((link) => (link.type === 'smart' ? link : { ...link, appContext: undefined }));
  return {
    uuid: randomUUID(),
    summary,
    detail: paragraphs([
      draftNoteOf(issuer),
      ...prose.map((text) => text && asMarkdown(text)),
      listOf(stepsToRead(action)),
      because && `**Because:** ${asMarkdown(because)}`,
      asMarkdown(notOnRecord),
      unchecked && `**Not checked:** ${asMarkdown(unchecked)}`,
    ]),
    indicator: action.indicator ?? 'info',
    source,
    ...suggestionsOf(action),
    overrideReasons: reasonsOf(action),
    links: withoutDuplicates([...ownLinks, ...linksTo(further), whyLink(issuer)]),
    extension: extensionOf(issuer),
  };
}

/** A card that gives no advice, and only says what was not checked. */
export function notCheckedCard(issuer: Issuer, indicator: Card['indicator'], title: string, text: string): NamedCard {
  const card = {
    uuid: randomUUID(),
    summary: asSummary(title),
    detail: paragraphs([draftNoteOf(issuer), asMarkdown(text)]),
    indicator,
    source: sourceOf(issuer, [notCheckedAction, title]),
    links: [whyLink(issuer)],
    extension: { ...extensionOf(issuer), 'urn:cairn:not-checked': true },
  };
  return { card, action: notCheckedAction, decision: issuer.decision };
}
