import { isDeepStrictEqual } from 'node:util';
import type { FhirValue, Value } from '../cql/value.js';
import { asList, asObjects, asText, compact, isObject, isResource, type JsonObject } from '../fhir/json.js';
import { builtInModel, type ClassInfo } from '../fhir/model/model-info.js';
import { suffixOfType, type Argument } from '../fhir/parameters.js';
import { coreExtension, toFhir, unknownValue } from './fhir-value.js';

const flag = (name: string) => coreExtension(name, { valueBoolean: true });

/** FHIR has no empty or blank strings, and no guide has a form for one. The extension holds it between quotes. */
const blankString = 'urn:cairn:extension:blank-string';

/** The values that only an extension can stand for. Each is written on a boolean. */
const valueless: [element: JsonObject, value: Value][] = [
  [unknownValue, null],
  [flag('cqf-isEmptyList'), { kind: 'List', items: [] }],
  [flag('cqf-isEmptyTuple'), { kind: 'Tuple', elements: {} }],
];

/** Reads what `entryOf` says in an extension. */
function fromExtension(held: FhirValue): Value {
  const { type, json, element } = held;
  if (!element) return held;
  const known = valueless.find(([form]) => json === null && type === 'boolean' && isDeepStrictEqual(form, element));
  if (known) return known[1];
  const blank = asText(asObjects(element.extension).find(({ url }) => url === blankString)?.valueString);
  if (json === null && blank !== undefined) return { kind: 'String', value: blank.slice(1, -1) };
  const precision = ['h', 'min'].find((valueCode) =>
    isDeepStrictEqual(element, coreExtension('time-precision', { valueCode })),
  );
  if (precision === undefined || typeof json !== 'string' || (type !== 'dateTime' && type !== 'time')) return held;
  const value = json.replace(/(\d\d)(:\d\d):\d\d(\.\d+)?/, precision === 'h' ? '$1' : '$1$2');
  return { kind: type === 'time' ? 'Time' : 'DateTime', value };
}

/** Parts become a Tuple, and a repeated part a List. */
export function valueOfArgument(argument: Argument): Value {
  if (argument.kind === 'resource') return { kind: 'Fhir', type: argument.type, json: argument.json };
  if (argument.kind === 'value') {
    const { type, json, element } = argument;
    return fromExtension({ kind: 'Fhir', type, json, element });
  }
  const elements = [...valuesByName(argument.parts)].map(([name, items]): [string, Value] => [
    name,
    items.length === 1 ? (items[0] ?? null) : { kind: 'List', items },
  ]);
  return { kind: 'Tuple', elements: Object.fromEntries(elements) };
}

export function valuesByName(
  given: Argument[],
  read = (argument: Argument) => [valueOfArgument(argument)],
): Map<string, Value[]> {
  const values = new Map<string, Value[]>();
  for (const argument of given) {
    const named = values.get(argument.name) ?? [];
    values.set(argument.name, named);
    const items = read(argument);
    // Only its type tells a list of one null from a null.
    const isLoneNull =
      items[0] === null &&
      argument.cqlType?.startsWith('List<') &&
      given.filter(({ name }) => name === argument.name).length === 1;
    named.push(...(isLoneNull ? [{ kind: 'List' as const, items }] : items));
  }
  return values;
}

/** A CQL value as entries of a Parameters resource, as "Using CQL with FHIR" lays down. */
export function entriesOf(name: string, value: Value): JsonObject[] {
  if (value?.kind !== 'List') return [entryOf(name, value)];
  if (value.items.length === 0) return [{ name, _valueBoolean: flag('cqf-isEmptyList') }];
  return value.items.map((item) => entryOf(name, item));
}

/** A Parameters resource can hold most datatypes, but not backbone elements or these. */
const needsParts =
  /\.|^(Extension|Narrative|ElementDefinition|MarketingStatus|Population|ProdCharacteristic|ProductShelfLife|SubstanceAmount)$/;

export function entryOf(name: string, value: Value): JsonObject {
  if (value === null) return { name, _valueBoolean: unknownValue };
  if (value.kind === 'List') return { name, part: entriesOf('element', value) };
  if (value.kind === 'Tuple') return withParts(name, Object.entries(value.elements));

  const held = toFhir(value);
  if (typeof held.json === 'string' && held.json.trim() === '')
    return { name, _valueString: { extension: [{ url: blankString, valueString: `'${held.json}'` }] } };
  if (isResource(held.json)) return { name, resource: held.json };
  if (needsParts.test(held.type)) return withParts(name, childrenOf(held));
  const key = `value${suffixOfType(held.type === 'xhtml' ? 'string' : held.type)}`;
  // FHIR has no empty objects.
  if (isObject(held.json) && Object.keys(held.json).length === 0) return { name, [key]: unknownValue };
  return compact({
    name,
    [key]: held.json,
    [`_${key}`]: held.element ?? (held.json === null ? unknownValue : undefined),
  });
}

function withParts(name: string, elements: [string, Value][]): JsonObject {
  const part = elements.flatMap(([child, value]) => entriesOf(child, value));
  return part.length > 0 ? { name, part } : { name, _valueBoolean: flag('cqf-isEmptyTuple') };
}

function childrenOf({ type, json }: FhirValue): [string, Value][] {
  const model = (['4.0.1', '3.0.0', '1.0.2'] as const).find((version) => builtInModel(version).classes.has(type));
  if (!model || !isObject(json)) throw new Error(`A ${type} has no form in a Parameters resource.`);
  const { classes } = builtInModel(model);
  const elementsOf = (info?: ClassInfo): ClassInfo['elements'] =>
    info ? [...elementsOf(classes.get(info.base ?? '')), ...info.elements] : [];
  // Bound codes have classes of their own, such as AdministrativeGender.
  const plainType = (name: string, item: unknown) => {
    if (name === 'System.String' || name === 'xhtml') return 'string';
    return typeof item === 'string' && /^[A-Z]/.test(name) ? 'code' : name;
  };
  return elementsOf(classes.get(type)).flatMap(({ name, types, choice }) =>
    types.flatMap((child) =>
      asList(json[choice ? name + suffixOfType(child.replace(/^SimpleQuantity$/, 'Quantity')) : name]).map(
        (item): [string, Value] => [name, { kind: 'Fhir', type: plainType(child, item), json: item }],
      ),
    ),
  );
}

/** The CQL type of a value, as far as the value shows it. */
export function typeNameOf(value: Value): string {
  if (value === null) return 'System.Any';
  if (value.kind === 'Fhir') return `FHIR.${value.type}`;
  if (value.kind === 'Interval') return `Interval<${typeNameOf(value.low ?? value.high)}>`;
  if (value.kind === 'Tuple') {
    return `Tuple{${Object.entries(value.elements)
      .map(([name, held]) => `${name} ${typeNameOf(held)}`)
      .join(',')}}`;
  }
  if (value.kind !== 'List') return `System.${value.kind}`;
  const [only, ...others] = new Set(value.items.filter((item) => item !== null).map(typeNameOf));
  return `List<${only === undefined || others.length > 0 ? 'System.Any' : only}>`;
}
