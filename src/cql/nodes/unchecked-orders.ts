// An order that has no code from the systems that a rule knows is not "none of these": it was not checked.
import { asObjects, asText, type JsonObject } from '../../fhir/json.js';
import { systemAt } from '../../fhir/model/code-systems.js';
import { FhirElement } from '../data/element.js';
import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { toSystem } from '../values/model-value.js';
import { Code, Concept } from '../values/upstream.js';

/** The concepts of orders that System values were made from. */
const sources = new WeakMap<object, FhirElement>();

/** Whether it is in an order that is being judged, or in the Medication of one, and not in a finding that one holds. */
function isOfJudgedOrder(element: FhirElement): boolean {
  const { chart, resource } = element.origin;
  if (!resource || !chart?.isJudged(resource)) return false;
  let owner = element;
  while (!owner.type.isResource && owner.parent) owner = owner.parent;
  return owner.json === resource || owner.type.name === 'Medication';
}

/** The part of a judged order that a coded value is, or was made from. One coding stands for its whole concept. */
function conceptOf(value: unknown): FhirElement | undefined {
  if (value instanceof Code) return sources.get(value);
  if (value instanceof Concept) return sources.get(value) ?? conceptOf((value.codes as unknown[])[0]);
  if (!(value instanceof FhirElement) || !isOfJudgedOrder(value)) return undefined;
  return [value.parent, value].find((one) => one?.type.name === 'CodeableConcept' || one?.type.name === 'Coding');
}

/** For whoever converts an element. */
export function noteSource(converted: unknown, element: FhirElement): void {
  const concept = converted instanceof Code || converted instanceof Concept ? conceptOf(element) : undefined;
  if (!concept) return;
  for (const value of [converted, ...(converted instanceof Concept ? (converted.codes as Code[]) : [])])
    sources.set(value as object, concept);
}

function codesOf(value: unknown): Code[] {
  const plain = toSystem(value);
  const codes = plain instanceof Concept ? (plain.codes as (Code | null)[]) : [plain];
  return codes.filter((code): code is Code => code instanceof Code && code.code != null);
}

function nameOf({ json, key, source }: FhirElement): string {
  const concept = json as JsonObject;
  const [coding = concept] = asObjects(concept.coding);
  const words = asText(concept.text ?? coding.display ?? coding.code)?.slice(0, 80);
  const part = key === 'code' || key === 'medicationCodeableConcept' ? source : `The ${key} of ${source}`;
  return words === undefined ? `${part}` : `${part} (${words})`;
}

/** The same for every rule, so that a card says it once. */
const notChecked = (concept: FhirElement) => `${nameOf(concept)} was not checked: it has no code that the rule knows.`;

function judge(concept: FhirElement, systems: ReadonlySet<string | undefined>, against: string, ctx: Context): void {
  // An order has several categories, each from its own scheme.
  const concepts = concept.key === 'category' ? [concept.parent?.get('category')].flat() : [concept];
  const { doubts } = evaluationOf(ctx);
  if (concepts.flatMap(codesOf).some(({ system }) => systems.has(system))) return doubts.understand(concept);
  const names = [...systems].map((system) => systemAt(system)?.title ?? system);
  const remedy = `For ${against}, send one from ${names.join(' or ')}.`;
  doubts.raise({ message: notChecked(concept), remedy, key: concept.json, subject: concept });
}

/** For coded values that were not found in a value set. */
export function doubtOfMembers(values: unknown, set: { id: string; version?: string; name?: string }, ctx: Context) {
  for (const concept of [values].flat().map(conceptOf)) {
    const systems = concept && evaluationOf(ctx).codeService.findValueSet(set.id, set.version).members.systems;
    if (systems?.size) judge(concept as FhirElement, systems, `"${set.name ?? set.id}"`, ctx);
  }
}

/**
 * For a value that is not equivalent to `other`. Against the patient's other entries, an order is in doubt only if it has
 * no code from a well-known system: otherwise the fault may as well be the entry's.
 */
export function doubtOfCodes(value: unknown, other: unknown, isWritten: boolean, ctx: Context): void {
  const concept = conceptOf(value);
  const codes =
    concept && (isWritten || !codesOf(concept).some(({ system }) => systemAt(system))) ? codesOf(other) : [];
  const [first] = codes;
  if (concept && first)
    judge(concept, new Set(codes.map(({ system }) => system)), `"${first.display ?? first.code}"`, ctx);
}

/** For logic that goes through a concept's codings itself and finds none. It may go on to read the text. */
export function doubtOfNoCodings(owner: unknown, ctx: Context): void {
  const concept = conceptOf(owner);
  if (!concept || !/^(code|medicationCodeableConcept)$/.test(concept.key ?? '')) return;
  const message = notChecked(concept);
  ctx.rootContext().doubt({ message, key: concept, subject: concept, isSettled: () => concept.hasGiven('text') });
}
