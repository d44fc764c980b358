import type { FhirModel } from '../data/model.js';
import {
  childrenOf,
  operandsOf,
  type Node,
  type ParameterDef,
  type PropertyNode,
  type QueryNode,
  type SelectorNode,
  type Statement,
  type Type,
  type Typed,
} from './elm.js';
import { find, type Outline } from './outline.js';
import { candidatesFor } from './overloads.js';
import {
  describeType,
  fhir,
  fhirName,
  itemType,
  listOf,
  named,
  operandTypes,
  parameterType,
  pointType,
  resultType,
  system,
  systemName,
  testedType,
  tupleElements,
} from './types.js';

interface Setting {
  library: Outline;
  model: FhirModel;
  variables: ReadonlyMap<string, Type | undefined>;
}

/** The operators whose result has one type, whatever their operands. */
const fixedResults = Object.entries({
  Boolean: `And Or Xor Not Implies IsNull IsTrue IsFalse Is Exists Equal NotEqual Equivalent Less LessOrEqual Greater
    GreaterOrEqual In Contains Includes IncludedIn Before After SameAs SameOrBefore SameOrAfter Overlaps StartsWith
    EndsWith Matches AllTrue AnyTrue InValueSet AnyInValueSet InCodeSystem AnyInCodeSystem ToBoolean`,
  Integer: 'Count Length IndexOf CalculateAge CalculateAgeAt DurationBetween DifferenceBetween ToInteger',
  Long: 'ToLong',
  Decimal: 'ToDecimal Round Ln Exp Log',
  String: 'ToString Concatenate Combine Upper Lower Substring ReplaceMatches',
  Date: 'Date Today DateFrom ToDate',
  DateTime: 'DateTime Now ToDateTime',
  Time: 'Time TimeOfDay TimeFrom ToTime',
  Quantity: 'Quantity ToQuantity ConvertQuantity',
  Code: 'Code CodeRef',
  Concept: 'Concept ConceptRef ToConcept',
}).flatMap(([type, operators]) => operators.split(/\s+/).map((operator) => [operator, system(type)] as const));
const fixedResult = new Map(fixedResults);

const systemElements: Record<string, Record<string, Type | undefined> | undefined> = {
  Quantity: { value: system('Decimal'), unit: system('String') },
  Ratio: { numerator: system('Quantity'), denominator: system('Quantity') },
  Code: { code: system('String'), system: system('String'), version: system('String'), display: system('String') },
  Concept: { codes: listOf(system('Code')), display: system('String') },
};

const inferred = new WeakSet<Statement | ParameterDef>();

/**
 * Writes into a declaration's ELM the result types that are missing and certain. Overloads are then chosen once,
 * and whole Decimals told from Integers, also in ELM that was compiled without types.
 */
export function inferTypes(declaration: Statement & ParameterDef, library: Outline, model: FhirModel) {
  if (!inferred.has(declaration)) {
    inferred.add(declaration);
    const types = operandTypes(declaration);
    const variables = new Map(declaration.operand?.map(({ name }, at) => [name, types[at]]));
    const body = declaration.expression ?? declaration.default;
    noteType(declaration, body && infer(body, { library, model, variables }));
  }
  return parameterType(declaration);
}

function noteType(node: Typed, type: Type | undefined) {
  if (!type || resultType(node)) return;
  if (type.type === 'NamedTypeSpecifier') node.resultTypeName = type.name;
  else node.resultTypeSpecifier = type;
}

function infer(node: Node, setting: Setting): Type | undefined {
  if (node.type === 'Query') noteType(node, inferQuery(node as QueryNode, setting));
  else {
    for (const child of childrenOf(node)) infer(child, setting);
    if (!resultType(node)) noteType(node, fixedResult.get(node.type) ?? derive(node, setting));
  }
  return resultType(node);
}

/** The one type that all have, if they have one. */
function shared(types: (Type | undefined)[]): Type | undefined {
  const names = new Set(types.map((type) => type && describeType(type)));
  return names.size === 1 ? types[0] : undefined;
}

function derive(node: Node, { library, model, variables }: Setting): Type | undefined {
  const typeAt = (name: string) => resultType(node[name] as Node | undefined);
  const operands = operandsOf(node).map(resultType);
  const [first = typeAt('source')] = operands;
  switch (node.type) {
    case 'Literal':
      return named(node.valueType as string);
    case 'As':
      return testedType(node);
    case 'Instance':
      return named(node.classType as string);
    case 'Retrieve':
      return listOf(named(node.dataType as string));
    case 'OperandRef':
    case 'AliasRef':
    case 'QueryLetRef':
      return variables.get(node.name ?? '');
    case 'IdentifierRef':
      return elementType(variables.get('$this'), node.name ?? '', model);
    case 'ExpressionRef':
    case 'ParameterRef': {
      const found = find(library, node.type === 'ExpressionRef' ? 'definition' : 'parameter', node);
      return found && inferTypes(found.target, found.library, model);
    }
    case 'FunctionRef': {
      const found = find(library, 'overloads', node);
      const candidates = found ? candidatesFor(node, found.target, model) : [];
      return found && shared(candidates.map((candidate) => inferTypes(candidate, found.library, model)));
    }
    case 'Property': {
      const { scope, path } = node as PropertyNode;
      const source = scope === undefined ? first : variables.get(scope);
      return path.split('.').reduce((type, name) => elementType(type, name, model), source);
    }
    case 'Tuple': {
      const element = ((node as SelectorNode).element ?? []).map(({ name, value }) => ({
        name,
        elementType: resultType(value) ?? system('Any'),
      }));
      return { type: 'TupleTypeSpecifier', element };
    }
    case 'List':
      return listOf(shared(childrenOf(node).map(resultType)));
    case 'Interval': {
      const point = typeAt('low') ?? typeAt('high');
      return point && { type: 'IntervalTypeSpecifier', pointType: point };
    }
    case 'If':
      return shared([typeAt('then'), typeAt('else')]);
    case 'Case':
      return shared([typeAt('else'), ...(node.caseItem as { then: Node }[]).map(({ then }) => resultType(then))]);
    case 'Coalesce':
      return operands.length === 1 ? itemType(first) : shared(operands);
    case 'Union':
    case 'Intersect':
    case 'Except':
    case 'Multiply':
    case 'Modulo':
    case 'TruncatedDivide':
    case 'Divide':
      return shared(operands);
    case 'Add':
    case 'Subtract':
    case 'Negate':
    case 'Abs':
    case 'Distinct':
    case 'Slice':
    case 'Message':
      return first;
    case 'First':
    case 'Last':
    case 'SingletonFrom':
    case 'Indexer':
    case 'Flatten':
    case 'Min':
    case 'Max':
    case 'Sum':
      return itemType(first);
    case 'Start':
    case 'End':
      return pointType(first);
    case 'ToList':
      return listOf(first);
    case 'Split':
      return listOf(system('String'));
    default:
      return undefined;
  }
}

function elementType(owner: Type | undefined, name: string, model: FhirModel): Type | undefined {
  const point = pointType(owner);
  if (point) return name === 'low' || name === 'high' ? point : system('Boolean');
  const elements = systemElements[systemName(owner) ?? ''];
  if (elements) return Object.hasOwn(elements, name) ? elements[name] : undefined;
  const className = fhirName(owner);
  if (className === undefined) return tupleElements(owner)?.find((element) => element.name === name)?.elementType;
  const field = model.type(className)?.field(name);
  const choice = field?.variants.map(({ type }) => (type.startsWith('System.') ? system(type.slice(7)) : fhir(type)));
  if (!choice) return undefined;
  const one: Type | undefined = choice.length === 1 ? choice[0] : { type: 'ChoiceTypeSpecifier', choice };
  return field?.list ? listOf(one) : one;
}

function inferQuery(query: QueryNode, outer: Setting): Type | undefined {
  const variables = new Map(outer.variables);
  const visit = (node: Node | undefined) => node && infer(node, { ...outer, variables });
  const row = (type: Type | undefined) => itemType(type) ?? type;

  const sources = query.source.map(({ expression }) => visit(expression));
  query.source.forEach(({ alias }, at) => variables.set(alias, row(sources[at])));
  for (const { identifier, expression } of query.let ?? []) variables.set(identifier, visit(expression));
  for (const { alias, expression, suchThat } of query.relationship ?? []) {
    infer(suchThat, { ...outer, variables: new Map(variables).set(alias, row(visit(expression))) });
  }
  visit(query.where);
  if (query.aggregate) {
    variables.set(query.aggregate.identifier, visit(query.aggregate.starting));
    return visit(query.aggregate.expression);
  }
  const result = query.return ? visit(query.return.expression) : sources.length === 1 ? row(sources[0]) : undefined;
  variables.set('$this', result);
  for (const { expression } of query.sort?.by ?? []) visit(expression);
  if (sources.some(itemType)) return listOf(result);
  return sources.includes(undefined) ? undefined : result;
}
