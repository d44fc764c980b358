import type { FhirModel } from '../data/model.js';
import { childrenOf, operandsOf } from './elm.js';
import type { Node, PropertyNode, QueryNode, SelectorNode, Statement, Type } from './elm.js';
import { inferTypes } from './infer.js';
import { find, type Outline } from './outline.js';
import { candidatesFor } from './overloads.js';
import { alternatives, distance, itemType, resultType, systemName, testedType } from './types.js';

/** An expression, with what its names stand for. */
export interface Place {
  node: Node;
  library: Outline;
  /** An alias stands for its source, and an operand for what the call passed. */
  variables: ReadonlyMap<string, Place>;
}

export interface Origin extends Place {
  /** It is one of several behind a name, so a condition elsewhere may rule it out. */
  isOneOfSeveral?: boolean;
}

export function bodyOf(statement: Statement, library: Outline, model: FhirModel): Place | undefined {
  inferTypes(statement, library, model);
  return statement.expression && { node: statement.expression, library, variables: new Map() };
}

/** A query's place as its clauses see it. */
export function insideQuery(query: Place): Place {
  const { source, let: lets = [], relationship = [], aggregate } = query.node as QueryNode;
  let inside = query;
  const declare = (name: string, node: Node) => {
    inside = { ...inside, variables: new Map(inside.variables).set(name, { ...inside, node }) };
  };
  for (const { alias, expression } of source) declare(alias, expression);
  for (const { identifier, expression } of lets) declare(identifier, expression);
  for (const { alias, expression } of relationship) declare(alias, expression);
  if (aggregate) declare(aggregate.identifier, query.node);
  return inside;
}

/** The types of a value, or of its items, through any lists and choices. */
export const leafTypes = (type: Type | undefined): Type[] =>
  (type ? alternatives(type) : []).flatMap((one) => (itemType(one) ? leafTypes(itemType(one)) : [one]));

/** Whether it calls FHIRHelpers, as the compiler does to turn a FHIR value into a System one. */
export const isConversion = ({ node, library }: Place) =>
  node.type === 'FunctionRef' && find(library, 'overloads', node)?.library.name === 'FHIRHelpers';

/** Functions that each call the next twice would take exponential time. */
const mostSteps = 20_000;
const deepest = 300;

/**
 * The expressions that make a value, or the items of a list, found through branches, queries, references and calls.
 * Nulls are left out. What cannot be followed further, such as data or a calculation, is its own origin.
 */
export function originsOf(start: Place, model: FhirModel): Origin[] {
  let [steps, depth] = [0, 0];

  function follow(place: Place): Origin[] {
    if (++steps > mostSteps || depth > deepest) return [place];
    depth++;
    const origins = step(place) ?? [place];
    depth--;
    return origins;
  }

  const among = (origins: Origin[]) =>
    origins.length > 1 ? origins.map((origin) => ({ ...origin, isOneOfSeveral: true })) : origins;
  const behindName = (place: Place | undefined) => place && among(follow(place));

  function step(place: Place): Origin[] | undefined {
    const { node, library, variables } = place;
    const all = (nodes: unknown[]) =>
      nodes.flatMap((inner) => (inner ? follow({ ...place, node: inner as Node }) : []));
    const [first = node.source as Node | undefined] = operandsOf(node);
    switch (node.type) {
      case 'Null':
        return [];
      case 'If':
        return all([node.then, node.else]);
      case 'Case':
        return all([...(node.caseItem as { then: Node }[]).map(({ then }) => then), node.else]);
      case 'List':
      case 'Union':
      case 'Coalesce':
        return all(childrenOf(node));
      case 'ToList':
      case 'ToConcept':
      case 'Flatten':
      case 'Distinct':
      case 'SingletonFrom':
      case 'Message':
        return all([first]);
      case 'First':
      case 'Last':
      case 'Indexer':
      case 'Slice':
      case 'Except':
      case 'Intersect':
        return systemName(resultType(first)) === 'String' ? undefined : among(all([first]));
      case 'As':
        return all([first]).filter((origin) => mayPass(resultType(origin.node), testedType(node), model));
      case 'AliasRef':
      case 'QueryLetRef':
      case 'OperandRef':
        return behindName(variables.get(node.name ?? ''));
      case 'ExpressionRef': {
        const found = find(library, 'definition', node);
        return behindName(found && bodyOf(found.target, found.library, model));
      }
      case 'FunctionRef':
        return behindName(calledBy(place, model));
      case 'Property':
        return elementOf(place);
      case 'Query':
        return resultOf(place);
      default:
        return undefined;
    }
  }

  function elementOf(place: Place): Origin[] | undefined {
    const { scope = '', source, path } = place.node as PropertyNode;
    const owner = source ? { ...place, node: source } : place.variables.get(scope);
    const owners = owner && follow(owner);
    if (!owners) return undefined;
    const tuples = path.includes('.') ? [] : owners.filter(({ node }) => node.type === 'Tuple');
    const values = tuples.flatMap(({ node, library, variables }) => {
      const value = (node as SelectorNode).element?.find(({ name }) => name === path)?.value;
      return value ? follow({ node: value, library, variables }) : [];
    });
    return among(tuples.length < owners.length ? [...values, place] : values);
  }

  function resultOf(query: Place): Origin[] | undefined {
    const { source, return: returned, aggregate, where } = query.node as QueryNode;
    if (aggregate) return undefined;
    if (returned) return follow({ ...insideQuery(query), node: returned.expression });
    const rows = source.length === 1 && source[0] ? follow({ ...query, node: source[0].expression }) : undefined;
    return rows && where ? among(rows) : rows;
  }

  return follow(start);
}

/** The body of the function, with the call's operands bound. A conversion is left as it stands. */
function calledBy(call: Place, model: FhirModel): Place | undefined {
  const found = isConversion(call) ? undefined : find(call.library, 'overloads', call.node);
  const [called, ...others] = found ? candidatesFor(call.node, found.target, model) : [];
  const body = found && called && others.length === 0 ? bodyOf(called, found.library, model) : undefined;
  const passed = operandsOf(call.node).map(
    (node, at) =>
      [called?.operand?.[at]?.name ?? '', { library: call.library, variables: call.variables, node }] as const,
  );
  return body && { ...body, variables: new Map(passed) };
}

/** Whether a value of one type may be of the other. Tuples are cast by their elements, so any two may. */
export const mayOverlap = (a: Type, b: Type, model: FhirModel) =>
  (a.type === 'TupleTypeSpecifier' && a.type === b.type) ||
  Math.min(distance(a, b, model), distance(b, a, model)) < Infinity;

/** False only if a cast surely turns the value into null. */
function mayPass(from: Type | undefined, to: Type | undefined, model: FhirModel): boolean {
  const [given, wanted] = [leafTypes(from), leafTypes(to)];
  return given.length === 0 || wanted.length === 0 || given.some((a) => wanted.some((b) => mayOverlap(a, b, model)));
}
