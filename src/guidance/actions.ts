import { z } from 'zod';
import {
  asObject,
  asObjects,
  asText,
  isObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from '../fhir/json.js';
import { labelOf } from '../fhir/references.js';
import type { Action, Documentation } from './guidance.js';

const text = z.string().optional();
const object = z.custom<JsonObject>(isObject, 'Expected a FHIR value or a tuple');
const oneOf = <const T extends readonly string[]>(...codes: T) => z.enum(codes).optional();
const listOf = <T extends z.ZodType>(item: T) =>
  z.preprocess((value): unknown[] => (value === undefined ? [] : [value].flat()), z.array(item));

const identifier = z.union([z.string().transform((value): JsonObject => ({ value })), object]);

/** A Code or a Concept, in CQL's types or FHIR's. */
const concept = object.transform((held) => (held.code === undefined ? held : { coding: [held] }));

/** A URL, a Tuple { title, url }, an Attachment or a RelatedArtifact. */
export const documentation = z.union([
  z.string().transform((url): Documentation => ({ url })),
  object.transform(readDocumentation),
]);

/** Those that `readDocumentation` reads. It passes over the rest, which an Attachment or a RelatedArtifact may have. */
export const documentationElements = 'title url citation type display label document contentType data'.split(' ');

export function readDocumentation(held: JsonObject): Documentation {
  const document = asObject(held.document) ?? held;
  return {
    type: asText(held.type),
    title: asText(held.title ?? held.display ?? held.label ?? document.title),
    url: asText(held.url ?? document.url),
    citation: asText(held.citation),
    contentType: asText(document.contentType),
    data: asText(document.data),
  };
}

const link = z.strictObject({
  label: z.string(),
  url: z.string(),
  type: z.enum(['absolute', 'smart']).default('absolute'),
  appContext: text,
});

export const actionTuple = z.strictObject({
  actionIdentifier: identifier.optional(),
  label: text,
  title: text,
  description: text,
  textEquivalent: text,
  indicator: oneOf('info', 'warning', 'critical'),
  because: text,
  overrideReason: listOf(object),
  link: listOf(link),
  type: oneOf('create', 'update', 'remove', 'fire-event'),
  concept: listOf(concept),
  documentation: listOf(documentation),
  supportingEvidence: listOf(documentation),
  participant: listOf(object),
  relatedAction: z
    .strictObject({
      actionIdentifier: identifier,
      relationship: z.enum(['before', 'after', 'concurrent']),
      offset: object.optional(),
    })
    .optional(),
  groupingBehavior: oneOf('visual-group', 'logical-group', 'sentence-group'),
  selectionBehavior: oneOf('any', 'all', 'all-or-none', 'exactly-one', 'at-most-one', 'one-or-more'),
  requiredBehavior: oneOf('must', 'could', 'must-unless-documented'),
  precheckBehavior: oneOf('yes', 'no'),
  cardinalityBehavior: oneOf('single', 'multiple'),
  resource: z
    .custom<Resource | { reference: string }>(
      (held) => isResource(held) || (isObject(held) && typeof held.reference === 'string'),
      'Expected a resource or a Reference',
    )
    .optional(),
  action: listOf(z.custom<Json>()),
});

/** How the caller knows a resource: a lifted order goes by the name of its original. */
export function callersReference(resource: Resource): string {
  const source = asText(asObject(resource.meta)?.source);
  return source !== undefined && /^[A-Z][A-Za-z]+\/[^/]+$/.test(source) ? source : labelOf(resource);
}

/** Reads what `define "Actions"` gave. A misspelt element is an error, so that no part of the advice is dropped. */
export function readActions(value: Json | undefined, path = 'Actions'): Action[] {
  return (value === undefined ? [] : [value].flat()).map((item, index) => {
    const parsed = actionTuple.safeParse(item);
    if (!parsed.success) {
      const faults = parsed.error.issues.map(
        (issue) => `${[`${path}[${index}]`, ...issue.path].join('.')}: ${issue.message}.`,
      );
      throw new Error(`The logic gave an action that cannot be read. ${faults.join(' ')}`);
    }
    const { label, title, description, textEquivalent, indicator, type, resource, relatedAction, ...held } =
      parsed.data;
    const isKnownToCaller = isResource(resource) && type === 'remove' && resource.id !== undefined;
    return {
      ...{ label, title, description, textEquivalent, indicator, type },
      identifier: held.actionIdentifier,
      because: held.because,
      overrideReasons: held.overrideReason.flatMap((reason) => asObjects(reason.coding ?? reason)),
      links: held.link,
      concepts: held.concept,
      documentation: held.documentation,
      evidence: held.supportingEvidence,
      participants: held.participant,
      relatedActions: relatedAction && [{ ...relatedAction, identifier: relatedAction.actionIdentifier }],
      behavior: {
        grouping: held.groupingBehavior,
        selection: held.selectionBehavior,
        required: held.requiredBehavior,
        precheck: held.precheckBehavior,
        cardinality: held.cardinalityBehavior,
      },
      resource: isResource(resource) && !isKnownToCaller ? resource : undefined,
      target: isKnownToCaller ? callersReference(resource) : isResource(resource) ? undefined : resource?.reference,
      actions: readActions(held.action, `${path}[${index}].action`),
    };
  });
}

/** What an action is called in statistics and comparisons. */
export const nameOfAction = ({ identifier, title, label, description }: Action) =>
  asText(identifier?.value) ?? title ?? label ?? description ?? 'untitled';
