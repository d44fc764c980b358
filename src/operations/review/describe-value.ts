import type { Value } from '../../cql/value.js';
import { asObjects, asText, isObject, isResource, type Json, type Resource } from '../../fhir/json.js';
import { labelOf } from '../../fhir/references.js';

const [mostItems, mostCharacters] = [8, 600];

function describeJson(json: Json): string {
  if (isResource(json)) return labelOf(json);
  if (!isObject(json)) return JSON.stringify(json);
  const [coding] = json.coding === undefined ? [json] : asObjects(json.coding);
  return asText(json.text ?? coding?.display) ?? JSON.stringify(json);
}

function describe(value: Value): string {
  if (value === null) return 'null';
  switch (value.kind) {
    case 'Fhir':
      return describeJson(value.json);
    case 'String':
      return `'${value.value}'`;
    case 'Quantity':
      return `${value.value} '${value.unit}'`;
    case 'Ratio':
      return `${describe(value.numerator)} : ${describe(value.denominator)}`;
    case 'Code':
      return [value.code, value.display].filter(Boolean).join(' ');
    case 'Concept':
      return value.display ?? value.codes.map(describe).join(', ');
    case 'ValueSet':
    case 'CodeSystem':
      return value.url;
    case 'Interval':
      return `${value.lowClosed ? '[' : '('}${describe(value.low)}, ${describe(value.high)}${value.highClosed ? ']' : ')'}`;
    case 'List': {
      const more = value.items.length > mostItems ? [`and ${value.items.length - mostItems} more`] : [];
      return value.items.length === 0
        ? '{}'
        : `{ ${[...value.items.slice(0, mostItems).map(describe), ...more].join(', ')} }`;
    }
    case 'Tuple':
      return `{ ${Object.entries(value.elements)
        .map(([name, held]) => `${name}: ${describe(held)}`)
        .join(', ')} }`;
    default:
      return String(value.value);
  }
}

/** Much as CQL would write it, with resources by name, and cut to a length that can be read. */
export function describeValue(value: Value): string {
  const text = describe(value);
  return text.length > mostCharacters ? `${text.slice(0, mostCharacters)}…` : text;
}

/** The values in a value, however deep in lists and tuples. */
export function leavesOf(value: Value): NonNullable<Value>[] {
  if (value?.kind === 'List') return value.items.flatMap(leavesOf);
  if (value?.kind === 'Tuple') return Object.values(value.elements).flatMap(leavesOf);
  return value ? [value] : [];
}

export const resourcesIn = (value: Value): Resource[] =>
  leavesOf(value).flatMap((leaf) => (leaf.kind === 'Fhir' && isResource(leaf.json) ? [leaf.json] : []));
