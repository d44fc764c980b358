import { Code, CodeSystem, Concept, CQLValueSet, Quantity, Ratio } from 'cql-execution';
import { FhirElement } from '../data/element.js';
import { instantiate } from '../data/instance.js';
import type { FhirModel } from '../data/model.js';
import type { Node, SelectorNode, Type } from '../elm/elm.js';
import { describeType, fhirName, named, systemName } from '../elm/types.js';
import { evaluationOf, sourceIn } from '../evaluation.js';
import { certain } from '../values/arithmetic.js';
import type { Context } from '../values/context.js';
import { HashedValues } from '../values/hashed-values.js';
import { amountOf, quantity } from '../values/quantity.js';
import { child, withAll, withOne, type Corrections, type Evaluate, type Site } from './corrected.js';

export type Tuple = Record<string, unknown>;

export function isTuple(value: unknown): value is Tuple {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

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
    Quantity: ({ value, unit }, ctx) =>
      typeof certain(value) !== 'number' ? null : quantity(value as number, text(unit), sourceIn(ctx)),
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

function children(value: unknown): unknown[] {
  if (value instanceof FhirElement) return value.children();
  if (Array.isArray(value)) return value.flatMap(children);
  if (value instanceof Quantity) return [amountOf(value), value.unit];
  const structured = isTuple(value) || [Code, Concept, Ratio].some((kind) => value instanceof kind);
  return structured ? Object.values(value as Tuple).flatMap((element) => element ?? []) : [];
}

const descendents = (value: unknown): unknown[] => children(value).flatMap((one) => [one, ...descendents(one)]);

const navigation = (below: typeof children) => (node: Node) =>
  withOne(node.source, (value) => (value === null ? null : below(value)));

/** An expression such as `$this + 1` would go on for ever. */
const mostRepeated = 100_000;

/** Applies `element` to the source, and to each new result, until there are none. */
function repeat(node: Node, site: Site): Evaluate {
  const [element, variable] = [child(node.element), site.variable(node.scope as string)];
  return withOne(node.source, async (source, ctx) => {
    if (source === null) return null;
    const [seen, queue] = [new HashedValues(ctx), [source].flat()];
    const given = queue.length;
    for (const item of queue) {
      const found: unknown = await element.execute(ctx.childContext({ [variable]: item ?? null }));
      for (const one of [found].flat()) if (one != null && seen.add(one)) queue.push(one);
      if (queue.length > given + mostRepeated) throw new Error(`repeat() gave more than ${mostRepeated} values.`);
    }
    return queue.slice(given);
  });
}

export const structures: Corrections = {
  Children: navigation(children),
  Descendents: navigation(descendents),
  Tuple: (node: SelectorNode) =>
    node.element?.some(({ name }) => name === '__proto__') ? withElements(node, (tuple) => tuple) : undefined,
  Instance: instance,
  Repeat: repeat,
};
