import { isDeepStrictEqual } from 'node:util';
import { asObject, asObjects, asText, isResource, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import type { Guidance } from '../../guidance/guidance.js';
import type { Module } from '../../knowledge/module.js';
import type { OrderChange } from './cards/suggestions.js';

/** What a module's `result` output says of an order. */
export interface Rating {
  /** One of GAO's outcomes. */
  outcome: string;
  score?: number;
  guideline?: string;
}

const pama = 'http://fhir.org/argonaut/Extension/pama-rating';

/** With any other outcome, Argonaut's guide says to give no rating. */
const pamaCodes = new Map([
  ['within', 'appropriate'],
  ['outside', 'not-appropriate'],
  ['noguidelines', 'no-criteria-apply'],
]);

const codingsOf = (concepts: Json | undefined) => asObjects(concepts).flatMap(({ coding }) => asObjects(coding));

export const outputsNamed = ({ outputs }: Guidance, ...names: string[]): Resource[] =>
  outputs
    .filter(({ name }) => names.includes(asText(name) ?? ''))
    .map(({ resource }) => resource)
    .filter(isResource);

export function readRating(basic: Resource | undefined): Rating | undefined {
  const outcome = asText(codingsOf(basic?.resourceType === 'Basic' ? basic.code : undefined)[0]?.code);
  const extension = (name: string) => asObjects(basic?.extension).find(({ url }) => asText(url)?.endsWith(`-${name}`));
  const score = extension('score')?.valueDecimal ?? extension('score')?.valueInteger;
  if (outcome === undefined) return undefined;
  return {
    outcome,
    score: typeof score === 'number' ? score : undefined,
    guideline: asText(extension('guideline')?.valueUri),
  };
}

/** By SNOMED CT's category "Imaging", or by CPT's ranges for diagnostic radiology and nuclear medicine. */
function isImaging({ category, code }: Resource): boolean {
  const isRadiology = (coding: JsonObject) =>
    coding.system === 'http://www.ama-assn.org/go/cpt' && /^7([0-68]\d|70)\d\d$/.test(asText(coding.code) ?? '');
  return codingsOf(category).some((coding) => coding.code === '363679005') || codingsOf(code).some(isRadiology);
}

const isAboutImaging = ({ metadata: { topics } }: Module) =>
  [...topics.map(({ text }) => text), ...codingsOf(topics).map(({ display }) => display)].some((words) =>
    /imaging|radiology/i.test(asText(words) ?? ''),
  );

/** The order with its PAMA rating, or undefined if it gets none. There is no G-code: Cairn is not a qualified mechanism. */
export function rated(order: Resource, rating: Rating, module: Module, decision: string): Resource | undefined {
  const code = pamaCodes.get(rating.outcome);
  // A laboratory module has no criteria for a CT, nor an imaging module for a blood test. Neither is a rating.
  const signs = [isImaging(order), isAboutImaging(module)];
  const applies = rating.outcome === 'noguidelines' ? signs.every(Boolean) : signs.some(Boolean);
  if (order.resourceType !== 'ServiceRequest' || code === undefined || !applies) return undefined;

  const criteria = rating.outcome === 'noguidelines' ? undefined : rating.guideline;
  const extension = [
    ...asObjects(order.extension).filter(({ url }) => !asText(url)?.startsWith(pama)),
    {
      url: pama,
      valueCodeableConcept: { coding: [{ system: 'http://fhir.org/argonaut/CodeSystem/pama-rating', code }] },
    },
    { url: `${pama}-consult-id`, valueUri: `urn:uuid:${decision}` },
    ...(criteria === undefined ? [] : [{ url: `${pama}-auc-applied`, valueUri: criteria }]),
  ];
  return { ...order, extension };
}

/** A suggested order carries the rating that the module's `alternative` output gives it. */
export function withOwnRating(change: OrderChange, guidance: Guidance, module: Module, decision: string): OrderChange {
  const { resource } = change;
  const alternative = outputsNamed(guidance, 'alternative', 'alternate').find(({ contained }) =>
    asObjects(contained).some(({ code }) => asObject(code) && isDeepStrictEqual(code, resource?.code)),
  );
  const rating = readRating(alternative);
  return { ...change, resource: (resource && rating && rated(resource, rating, module, decision)) ?? resource };
}
