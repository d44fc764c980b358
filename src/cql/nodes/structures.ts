import { Code, CodeSystem, Concept, CQLValueSet, Quantity, Ratio } from 'cql-execution';
import { FhirElement } from '../data/element.js';
import { instantiate } from '../data/instance.js';
import type { FhirModel } from '../data/model.js';
import type { Node, PropertyNode, SelectorNode, Type } from '../elm/elm.js';
import { rewrite } from '../elm/rewrite.js';
import { describeType, fhirName, named, systemName } from '../elm/types.js';
import { evaluationOf, sourceIn } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { quantity } from '../values/quantity.js';
import { withAll, withOne, type Corrections, type Evaluate, type Site } from './corrected.js';

export type Tuple = Record<string, unknown>;

export function isTuple(value: unknown): value is Tuple {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function member(owner: unknown, name: string): unknown {
  if (owner instanceof FhirElement) return owner.get(name);
  if (typeof owner !== 'object' || owner === null) return null;
  if (Array.isArray(owner)) return owner.flatMap((item) => member(item, name) ?? []);
  return Object.hasOwn(owner, name) ? ((owner as Tuple)[name] ?? null) : null;
}

/** A tuple's element may have a dot in its name. */
const follow = (owner: unknown, path: string) =>
  member(owner, path) ?? (path.includes('.') ? path.split('.').reduce(member, owner) : null);

type Construct = (elements: Tuple, ctx: Context) => unknown;

const text = (value: unknown) => (value ?? undefined) as string;

const systemClasses = new Map<string | undefined, Construct>(
  Object.entries<Construct>({
    Code: ({ code, system, version, display }) => new Code(text(code), text(system), text(version), text(display)),
    Concept: ({ codes, display }) =>
      new Concept(
        [codes].flat().filter((code) => code != null),
        text(display),
      ),
    Quantity: ({ value, unit }, ctx) => (typeof value !== 'number' ? null : quantity(value, text(unit), sourceIn(ctx))),
    Ratio: ({ numerator, denominator }) =>
      numerator instanceof Quantity && denominator instanceof Quantity ? new Ratio(numerator, denominator) : null,
    ValueSet: ({ id, version, name }) => new CQLValueSet(text(id), text(version), text(name)),
    CodeSystem: ({ id, version, name }) => new CodeSystem(text(id), text(version), text(name)),
  }),
);

/** How to make an instance of a class from its elements, if it is a class that we know. */
export function constructorOf(type: Type, model: FhirModel): Construct | undefined {
  const name = fhirName(type);
  const fhirType = name === undefined ? undefined : model.type(name);
  if (!fhirType) return systemClasses.get(systemName(type));
  return (elements, ctx) => instantiate(fhirType, new Map(Object.entries(elements)), evaluationOf(ctx).offset);
}

/** Any name is safe here, `__proto__` too. */
function withElements({ element = [] }: SelectorNode, apply: Construct): Evaluate {
  return withAll(
    element.map(({ value }) => value),
    (values, ctx) => apply(Object.fromEntries(element.map(({ name }, at) => [name, values[at]])), ctx),
  );
}

function instance(node: SelectorNode, { model }: Site): Evaluate {
  const type = named(node.classType ?? '');
  const construct = constructorOf(type, model);
  if (!construct) throw new Error(`An Instance of ${describeType(type)} is not supported.`);
  const fhirType = fhirName(type) && model.type(fhirName(type) ?? '');
  const stray = fhirType && node.element?.find(({ name }) => !fhirType.field(name));
  if (stray) throw new Error(`${describeType(type)} has no element "${stray.name}". Write it as an extension.`);
  return withElements(node, construct);
}

/** A chain such as `O.code.text.value` is one node, not four. */
function property(node: Node, site: Site): Evaluate {
  const paths: string[] = [];
  let source: Node | undefined = node;
  while (source?.type === 'Property') {
    const { path, scope, source: inner } = source as PropertyNode;
    paths.unshift(path);
    source =
      scope === undefined ? inner && rewrite(inner, site.library, site.model) : { type: 'AliasRef', name: scope };
  }
  if (!source) throw new Error(`The Property ${paths[0]} has neither a source nor a scope.`);
  const read = (owner: unknown) => paths.reduce(follow, owner);
  if (!['AliasRef', 'OperandRef', 'QueryLetRef'].includes(source.type)) return withOne(source, read);
  const variable = site.variable(source.name);
  return (ctx) => read(ctx.get(variable));
}

function children(value: unknown): unknown[] {
  if (value instanceof FhirElement) return value.children();
  if (Array.isArray(value)) return value.flatMap(children);
  const structured = isTuple(value) || [Code, Concept, Quantity, Ratio].some((kind) => value instanceof kind);
  return structured ? Object.values(value as Tuple).flatMap((element) => element ?? []) : [];
}

const descendents = (value: unknown): unknown[] => children(value).flatMap((child) => [child, ...descendents(child)]);

const navigation = (below: typeof children) => (node: Node) =>
  withOne(node.source, (value) => (value === null ? null : below(value)));

export const structures: Corrections = {
  Children: navigation(children),
  Descendents: navigation(descendents),
  Tuple: (node: SelectorNode) =>
    node.element?.some(({ name }) => name === '__proto__') ? withElements(node, (tuple) => tuple) : undefined,
  Instance: instance,
  Property: property,
};
