import { distance } from 'fastest-levenshtein';
import { asObjects, asText, isObject, isResource, type Json, type JsonObject, type Resource } from '../fhir/json.js';
import { editionsFrom } from '../fhir/model/editions.js';
import { closestShape } from '../fhir/model/fit.js';
import { shapeOf, type Shape } from '../fhir/model/shapes.js';
import { statusRulesOf } from '../fhir/model/statuses.js';

/** Something in a resource that Cairn does not understand. */
export interface Flaw {
  /** Follows the resource's name in a sentence. */
  says: string;
  remedy?: string;
  /** The resource's element whose meaning it changes. With none, it changes that of the whole resource. */
  element?: string;
  /** It is only worth a warning. */
  isHarmless?: boolean;
  /** The URL of a modifier extension, which logic that names it may heed. */
  modifier?: string;
}

/** For R4's data. A status that may be left out is no flaw when it is. */
export function flawOfStatus(resource: Resource, element: string): Flaw | undefined {
  const rule = statusRulesOf(resource.resourceType).get(element);
  if (!rule) return undefined;
  const value = resource[element];
  const given = isObject(value) ? asObjects(value.coding).map(({ code }) => asText(code)) : [asText(value)];
  if (value == null ? !rule.required : given.some((code) => code !== 'unknown' && rule.codes.includes(code ?? '')))
    return undefined;
  const written = given.find(Boolean) ?? (isObject(value) ? asText(value.text) : undefined);
  return {
    element,
    says:
      written === undefined
        ? `has no ${element}`
        : `has the ${element} "${written.slice(0, 60)}", which does not say whether it counts`,
    remedy: `Send one of: ${rule.codes.filter((code) => code !== 'unknown').join(', ')}.`,
  };
}

/** By data-absent-reason or by HL7's null flavors, as a Coding or as an extension. */
function isMask({ system, url, code, valueCode }: JsonObject): boolean {
  const said = code ?? valueCode;
  return (said === 'masked' || said === 'MSK') && /data-absent-reason$|nullflavor$/i.test(asText(system ?? url) ?? '');
}

/** The element that an unknown name was probably meant for, if the object lacks that one. */
function meantFor(name: string, shape: Shape, object: JsonObject) {
  const written = name.toLowerCase();
  const isNear = (known: string) => distance(written, known.toLowerCase()) <= (known.length > 7 ? 2 : 1);
  return [...shape.fields.values()].find(
    ({ name: known, choice }) =>
      object[known] === undefined &&
      (isNear(known) || (choice !== undefined && written.startsWith(choice.toLowerCase()))),
  );
}

const denial = /negat|status|cancel|refus|refut|revok|void|error|delet|stop|discontinu/i;

/** It may change the meaning if it is a misspelling, another version's element, a flag, or named like a denial. */
function flawOfUnknown(name: string, shape: Shape, object: JsonObject, path: string, top: string | undefined): Flaw {
  const says = `has the element ${path}, which FHIR ${shape.edition} does not have`;
  const meant = meantFor(name, shape, object);
  if (meant) return { says, remedy: `Is it ${meant.name}?`, element: top ?? meant.choice ?? meant.name };
  const mayModify =
    typeof object[name] === 'boolean' ||
    /^(not?|non|doNot|is|was|has)[A-Z_-]/.test(name) ||
    denial.test(name) ||
    editionsFrom().some((edition) => shapeOf(edition, shape.type)?.fields.has(name));
  return { says, element: top, isHarmless: !mayModify };
}

/** Finds modifiers, masks and unknown elements. With `only`, it looks into nothing but those elements of the resource. */
export function flawsOf(resource: Resource, isR4: boolean, only?: readonly string[]): Flaw[] {
  const inspection = new Inspection(isR4, only);
  inspection.visit(resource, undefined, undefined);
  return inspection.flaws;
}

/** It meets most of a large chart on every call, so it allocates nothing until it finds something. */
class Inspection {
  readonly flaws: Flaw[] = [];
  readonly #path: string[] = [];

  constructor(
    private readonly isR4: boolean,
    private readonly only: readonly string[] | undefined,
  ) {}

  /** `top` is the resource's own element in which the value lies. */
  visit(value: Json | undefined, shape: Shape | undefined, top: string | undefined): void {
    if (Array.isArray(value)) for (const item of value) this.visit(item, shape, top);
    else if (isResource(value)) {
      const type = value.resourceType;
      this.#walk(value, this.isR4 ? shapeOf('R4', type) : closestShape('resource', type, value), top);
    } else if (isObject(value)) this.#walk(value, shape, top);
  }

  #walk(object: JsonObject, shape: Shape | undefined, top: string | undefined): void {
    const { flaws, only } = this;
    if (top !== undefined && isMask(object)) flaws.push({ says: `has its ${top} masked`, element: top });
    for (const key in object) {
      const value = object[key];
      if (value == null || key === 'resourceType' || key === 'fhir_comments') continue;
      const name = key.startsWith('_') ? key.slice(1) : key;
      const field = shape?.fields.get(name);
      if (shape && !field) flaws.push(flawOfUnknown(name, shape, object, [...this.#path, name].join('.'), top));
      if (key === 'modifierExtension') flaws.push(...[value].flat().map(flawOfModifier));
      else if (key === 'implicitRules')
        flaws.push({ says: 'was written under implicit rules, which Cairn does not know' });
      if (typeof value !== 'object') continue;
      // A result that is masked has no value, and says so in an element of its own.
      const element = top ?? (name === 'dataAbsentReason' ? 'value' : (field?.choice ?? name));
      if (top === undefined && only && !only.includes(element)) continue;
      // An extension may hold a type of any version, and says nothing that changes the meaning.
      const isTyped = shape && field && key === name && field.type !== 'Extension';
      this.#path.push(name);
      this.visit(value, isTyped ? shapeOf(shape.edition, field.type) : undefined, element);
      this.#path.pop();
    }
  }
}

function flawOfModifier(extension: Json): Flaw {
  const url = isObject(extension) ? asText(extension.url) : undefined;
  return { says: `has the modifier extension ${url ?? 'with no url'}, which the logic does not heed`, modifier: url };
}
