import type { Value } from '../../cql/value.js';
import { asList, asObject, asText, isObject, isResource, type Json, type JsonObject } from '../../fhir/json.js';
import { datatypeIssues } from '../../fhir/model/fit.js';
import { isPrimitive } from '../../fhir/model/primitives.js';
import { shapeOf, unknownElement, type Field, type Shape } from '../../fhir/model/shapes.js';
import type { Step } from '../../knowledge/forms/declared.js';
import { callersReference } from '../actions.js';
import { toFhir, toJson } from '../fhir-value.js';
import { asDeclared } from '../outputs.js';
import { typeNameOf } from '../value-parameters.js';

type Item = NonNullable<Value>;

export const itemsOf = (value: Value): Item[] =>
  (value?.kind === 'List' ? value.items : [value]).filter((item) => item !== null);

/** The value as an element of this type would hold it, if it can. */
function asType(item: Item, type: string): Json | undefined {
  const declared = asDeclared(item, type.replace(/^SimpleQuantity$/, 'Quantity'));
  if (declared) return toJson(declared);
  const json = toJson(item) ?? null;
  if (isResource(json)) return type === 'Reference' && json.id ? { reference: callersReference(json) } : undefined;
  if (isPrimitive(type)) return datatypeIssues(type, json, type).length === 0 ? json : undefined;
  // Backbone elements come as tuples or under their own names. The finished resource is checked as a whole.
  return isObject(json) && (item.kind === 'Tuple' || type.includes('.')) ? json : undefined;
}

function formsOf(shape: Shape, name: string): Field[] {
  const forms = [...shape.fields.values()].filter((field) => field.name === name || field.choice === name);
  if (forms.length === 0) throw new Error(unknownElement(shape, name));
  return forms;
}

/** Throws if no value could be written at the path. It is followed as far as the first choice. */
export function checkPath(shape: Shape, [step, ...rest]: Step[]): void {
  const [field, otherForm] = step ? formsOf(shape, step.name) : [];
  const inner = field && !otherForm && shapeOf(shape.edition, field.type);
  if (inner) checkPath(inner, rest);
}

function withField(holder: JsonObject, shape: Shape, field: Field, value: Json): JsonObject {
  const isOtherForm = (name: string) => field.choice !== undefined && shape.fields.get(name)?.choice === field.choice;
  return { ...Object.fromEntries(Object.entries(holder).filter(([name]) => !isOtherForm(name))), [field.name]: value };
}

function withItem(list: Json[], index: number, item: Json, { name }: Field): Json[] {
  if (index > list.length) throw new Error(`${name}[${index}] would leave a gap: there are ${list.length} before it.`);
  return list.toSpliced(index, 1, item);
}

/**
 * A copy of `holder` with the items at the path. Only elements that its shape has can be written.
 * A repeating element with no index is added to at the end of a path, and means its first value on the way.
 */
export function assign(holder: JsonObject, shape: Shape, [step, ...rest]: Step[], items: Item[]): JsonObject {
  if (!step) throw new Error('The path names no element.');
  const { name, index } = step;
  const forms = formsOf(shape, name);
  if (rest.length > 0) {
    const field = forms.length === 1 ? forms[0] : forms.find((form) => holder[form.name] !== undefined);
    const inner = field && shapeOf(shape.edition, field.type);
    if (!field || !inner) throw new Error(`The path cannot go on after "${name}", which is a primitive or a choice.`);
    const held = asList(holder[field.name]);
    const child = assign(asObject(held[index ?? 0]) ?? {}, inner, rest, items);
    return withField(holder, shape, field, field.list ? withItem(held, index ?? 0, child, field) : child);
  }

  const [first] = items;
  const ownType = first && first.kind !== 'List' && first.kind !== 'Tuple' ? toFhir(first).type : undefined;
  const byLikeness = [
    ...forms.filter(({ type }) => type === ownType),
    ...forms.filter(({ type }) => first && asDeclared(first, type)),
    ...forms,
  ];
  const field = byLikeness.find(({ type }) => items.every((item) => asType(item, type) !== undefined));
  if (!field) {
    const wanted = forms.map(({ type }) => type).join(' or ');
    throw new Error(`"${name}" takes a ${wanted}, but the expression gave a ${typeNameOf(first ?? null)}.`);
  }
  const values = items.map((item) => asType(item, field.type) ?? null);
  const held = asList(holder[field.name]);
  if (field.list && index === undefined) return withField(holder, shape, field, [...held, ...values]);
  const [value = null, ...more] = values;
  if (more.length > 0) throw new Error(`"${name}" takes one value, but the expression gave ${values.length}.`);
  return withField(holder, shape, field, field.list ? withItem(held, index ?? 0, value, field) : value);
}

export const textOf = ([item, ...more]: Item[]) => (item && more.length === 0 ? asText(toJson(item)) : undefined);
