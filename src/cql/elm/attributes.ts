import { isObject, type Json, type JsonObject } from '../../fhir/json.js';
import { describeValue } from '../../fhir/model/primitives.js';
import type { Elm } from './elm.js';

/**
 * The attributes that Cairn reads, by what holds them, as `name:kind`. The kind is text if none is given, `!` marks one
 * that is required, and `[]` a list. A row in capitals is a type of node, and adds to the row for `node` or `type`.
 */
const rows = {
  library: `annotation:note[] parameters:parameters statements:statements codes:codes concepts:concepts
    valueSets:valueSets usings:usings`,
  usings: 'def:using[]',
  using: 'annotation:tags[]',
  tags: 't:tag[]',
  tag: 'name value',
  note: 'message errorSeverity errorType startLine:number startChar:number',
  parameters: 'def:declaration[]',
  statements: 'def:declaration[]',
  codes: 'def:code[]',
  concepts: 'def:concept[]',
  valueSets: 'def:valueSet[]',
  valueSet: 'codeSystem:reference[]',
  code: 'display codeSystem!:reference',
  concept: 'display code!:reference[]',
  reference: 'name! libraryName',
  declaration: `type context accessLevel locator expression:node default:node operand:operand[] parameterType
    parameterTypeSpecifier:type resultTypeName resultTypeSpecifier:type`,
  operand: 'name! operandType operandTypeSpecifier:type',

  type: 'choice:type[]',
  NamedTypeSpecifier: 'name!',
  ListTypeSpecifier: 'elementType!:type',
  IntervalTypeSpecifier: 'pointType!:type',
  TupleTypeSpecifier: 'element:tupleElement[]',
  tupleElement: 'name! elementType:type',

  node: `type! locator name libraryName signature:type[] resultTypeName resultTypeSpecifier:type asType
    asTypeSpecifier:type isType isTypeSpecifier:type toType toTypeSpecifier:type`,
  Literal: 'valueType!',
  Quantity: 'unit',
  Property: 'path! scope source:node',
  Repeat: 'scope! source!:node element!:node',
  Tuple: 'element:element[]',
  Instance: 'classType! element:element[]',
  element: 'name! value!:node',
  List: 'element:node[] typeSpecifier:type',
  If: 'condition!:node then!:node else!:node',
  Case: 'comparand:node caseItem!:caseItem[] else!:node',
  caseItem: 'when!:node then!:node',
  Code: 'code! display system!:reference',
  Concept: 'display code!:literalCode[]',
  literalCode: 'code! display system!:reference',
  Retrieve: 'dataType! templateId codeProperty codeComparator codes:node dateProperty dateRange:node',
  Query: `source!:source[] let:let[] relationship:relationship[] where:node return:return aggregate:aggregate sort:sort`,
  source: 'alias! expression!:node',
  let: 'identifier! expression!:node',
  relationship: 'type! alias! expression!:node suchThat!:node',
  return: 'distinct:boolean expression!:node',
  aggregate: 'identifier! distinct:boolean starting:node expression!:node',
  sort: 'by!:sortItem[]',
  sortItem: 'direction! path expression:node',
};

interface Attribute {
  kind: string;
  required: boolean;
  list: boolean;
}

function attributeOf(written: string): [string, Attribute] {
  const [name = '', kind = 'string'] = written.replace(/[![\]]/g, '').split(':');
  return [name, { kind, required: written.includes('!'), list: written.endsWith('[]') }];
}

const attributes = new Map(
  Object.entries(rows).map(([kind, row]) => [kind, new Map(row.split(/\s+/).map(attributeOf))]),
);

const scalars = new Map([
  ['string', 'text'],
  ['number', 'a number'],
  ['boolean', 'true or false'],
]);

/** Far more than the compiler can write, and few enough for the stack. */
const deepestNesting = 1000;

const fault = (path: string, expected: string, found: Json | undefined) =>
  new Error(
    `In the ELM, ${path} must be ${expected}, but is ${found === undefined ? 'missing' : describeValue(found)}.`,
  );

/** Throws, naming the attribute, unless ELM from elsewhere is what the types in `elm.ts` say. */
export function checkAttributes(library: Elm): void {
  checkValue('library', library as JsonObject, 'library', 0);
}

function checkValue(kind: string, value: Json, path: string, depth: number): void {
  const scalar = scalars.get(kind);
  if (scalar !== undefined) {
    if (typeof value !== kind) throw fault(path, scalar, value);
    return;
  }
  if (!isObject(value)) throw fault(path, 'an object', value);
  if (depth > deepestNesting) throw new Error(`The ELM is nested more than ${deepestNesting} deep.`);
  const type = typeof value.type === 'string' && /^[A-Z]/.test(value.type) ? value.type : '';
  const own = kind === 'node' || kind === 'type' ? attributes.get(type) : undefined;
  // In older ELM, `type` held the alternatives of a choice and the type of a tuple's element.
  if (kind === 'type' && !value.choice && !(own && type.endsWith('Specifier'))) {
    if (!Array.isArray(value.type) || value.type.length === 0)
      throw fault(`${path}.type`, 'a kind of type specifier', value.type);
    checkEach('type', value.type, `${path}.type`, depth);
  }
  if (kind === 'tupleElement' && !value.elementType && !isObject(value.type))
    throw fault(`${path}.elementType`, 'an object', value.elementType);

  const known = new Map([...(attributes.get(kind) ?? []), ...(own ?? [])]);
  for (const [name, { kind: inner, required, list }] of known) {
    const [held, at] = [value[name], `${path}.${name}`];
    if (held === undefined && !required) continue;
    if (held === undefined || Array.isArray(held) !== list)
      throw fault(at, list ? 'a list' : (scalars.get(inner) ?? 'an object'), held);
    checkEach(inner, held, at, depth);
  }
  if (kind !== 'node') return;
  // An operator's other objects are its operands, or references such as the `valueset` of InValueSet.
  for (const [name, held = null] of Object.entries(value)) {
    if (known.has(name) || name === 'annotation') continue;
    if (name !== 'operand' && (typeof held !== 'object' || held === null)) continue;
    const isNode = name === 'operand' || [held].flat().some((item) => isObject(item) && item.type !== undefined);
    if (isNode) checkEach('node', held, `${path}.${name}`, depth);
  }
}

function checkEach(kind: string, held: Json, path: string, depth: number): void {
  if (!Array.isArray(held)) return checkValue(kind, held, path, depth + 1);
  held.forEach((item, index) => checkValue(kind, item, `${path}[${index}]`, depth + 1));
}
