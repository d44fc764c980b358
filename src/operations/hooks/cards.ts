import { randomUUID } from 'node:crypto';
import { asText, withoutDuplicates, type JsonObject } from '../../fhir/json.js';
import { nameOfAction } from '../../guidance/actions.js';
import type { Action, Documentation, Link } from '../../guidance/guidance.js';
import type { Module } from '../../knowledge/module.js';
import { notCheckedAction } from '../../store/cards.js';
import { asMarkdown, asSummary } from './markdown.js';
import { headingOf, orderChangeOf, stepsToRead, suggestionsOf, type Suggestion } from './suggestions.js';

export interface Card {
  uuid: string;
  summary: string;
  detail?: string;
  indicator: 'info' | 'warning' | 'critical';
  source: { label: string; url?: string };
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
}

/** Where a card comes from. */
export interface Issuer {
  module: Module;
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

function sourceOf({ metadata, id }: Module, cited?: Documentation): Card['source'] {
  const label = cited?.title || metadata.title || metadata.name || id;
  return { label, url: [cited?.url].find(isWebUrl) };
}

const whyLink = ({ origin, decision }: Issuer): Link => ({
  label: 'Why?',
  url: `${origin}/decisions/${decision}`,
  type: 'absolute',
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

/** `caveat` says what was not checked. */
export function cardsOf(action: Action, issuer: Issuer, caveat: string | undefined): NamedCard[] {
  return shown(action).map((part) => ({
    card: cardOf({ ...part, indicator: part.indicator ?? action.indicator }, issuer, caveat),
    action: nameOfAction(action),
  }));
}

function cardOf(action: Action, issuer: Issuer, caveat: string | undefined): Card {
  const { description, textEquivalent, because } = action;
  const [cited, ...further] = inTree(action, ({ documentation, evidence }) => [...documentation, ...evidence]);
  const source = sourceOf(issuer.module, cited);
  const heading = headingOf(action) ?? orderChangeOf(action)?.description ?? sourceOf(issuer.module).label;
  const summary = asSummary(heading);
  const prose = [...new Set([heading, description ?? textEquivalent])].filter((text) => text !== summary);
  const ownLinks = inTree(action, ({ links = [] }) => links)
    .filter(({ url }) => isWebUrl(url))
    .map((link) => (link.type === 'smart' ? link : { ...link, appContext: undefined }));
  return {
    uuid: randomUUID(),
    summary,
    detail: paragraphs([
      ...prose.map((text) => text && asMarkdown(text)),
      listOf(stepsToRead(action)),
      because && `**Because:** ${asMarkdown(because)}`,
      caveat && `**Not checked:** ${asMarkdown(caveat)}`,
    ]),
    indicator: action.indicator ?? 'info',
    source,
    ...suggestionsOf(action),
    overrideReasons: reasonsOf(action),
    links: withoutDuplicates([...ownLinks, ...linksTo(further), whyLink(issuer)]),
    extension: { 'urn:cairn:decision': issuer.decision },
  };
}

/** A card that gives no advice, and only says what was not checked. */
export function notCheckedCard(issuer: Issuer, indicator: Card['indicator'], title: string, text: string): NamedCard {
  const card = {
    uuid: randomUUID(),
    summary: asSummary(title),
    detail: asMarkdown(text),
    indicator,
    source: sourceOf(issuer.module),
    links: [whyLink(issuer)],
    extension: { 'urn:cairn:decision': issuer.decision, 'urn:cairn:not-checked': true },
  };
  return { card, action: notCheckedAction };
}
