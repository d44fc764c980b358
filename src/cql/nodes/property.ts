import { asObject, asText } from '../../fhir/json.js';
import { isMember } from '../code-service.js';
import { isReference } from '../data/chart-view.js';
import { FhirElement } from '../data/element.js';
import { componentCodes } from '../data/profiles.js';
import type { Node, PropertyNode } from '../elm/elm.js';
import { usesProfiles } from '../elm/outline.js';
import { rewrite } from '../elm/rewrite.js';
import { resultType } from '../elm/types.js';
import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { toSystem } from '../values/model-value.js';
import { asPointOf } from '../values/points.js';
import { amountOf } from '../values/quantity.js';
import { isTemporal } from '../values/temporal.js';
import { Interval, Quantity } from '../values/upstream.js';
import { withArticle } from '../values/words.js';
import { withOne, type Evaluate, type Site } from './corrected.js';
import { passingOver } from './guessed.js';
import { doubtOfNoCodings } from './unchecked-orders.js';

function member(owner: unknown, name: string): unknown {
  if (owner instanceof FhirElement) return owner.get(name);
  if (typeof owner !== 'object' || owner === null) return null;
  if (Array.isArray(owner)) return owner.flatMap((item) => member(item, name) ?? []);
  if (owner instanceof Quantity && name === 'value') return amountOf(owner);
  if (owner instanceof Interval && (name === 'low' || name === 'high')) return asPointOf(owner, owner[name]);
  return Object.hasOwn(owner, name) ? ((owner as Record<string, unknown>)[name] ?? null) : null;
}

/** A tuple's element may have a dot in its name. */
const follow = (owner: unknown, path: string) =>
  member(owner, path) ?? (path.includes('.') ? path.split('.').reduce(member, owner) : null);

type Step = (owner: unknown, ctx: Context) => unknown;

/** What holds the substance of a value. Logic reads others, such as `reference`, to find out which form it has. */
const substance = new Set(['value', 'unit', 'code', 'coding', 'start', 'end', 'low', 'high']);

/** What stands for an element that this form of a choice does not have. Undefined if nothing does. */
function counterpart(owner: FhirElement, name: string, ctx: Context): unknown {
  if ((name === 'start' || name === 'end') && isTemporal(owner.value)) return owner;
  if ((name === 'low' || name === 'high') && owner.type.is('Quantity')) return owner;
  if (name !== 'coding') return undefined;
  if (owner.type.is('Coding')) return [owner];
  return isReference(owner) ? member(evaluationOf(ctx).view.follow(owner)[0], name) : undefined;
}

/** `O.effective.start` is a cast to Period that the author did not write. */
function ofChoice(name: string, node: Node, site: Site): Step {
  const doubtOf = passingOver(node.locator, site);
  return (owner, ctx) => {
    // In `O.value.value.value`, an integer has come to its number a step before a Quantity does.
    if (typeof owner === 'number' && name === 'value') return owner;
    if (!(owner instanceof FhirElement) || owner.type.isResource || !owner.isChoice) return follow(owner, name);
    const found = owner.type.field(name) ? owner.get(name) : counterpart(owner, name, ctx);
    const { doubts } = evaluationOf(ctx);
    const comparator = name === 'value' && owner.type.is('Quantity') && asText(asObject(owner.json)?.comparator);
    if (comparator) {
      const message = `The ${owner.key} of ${owner.source} was read as a plain number, without its "${comparator}".`;
      doubts.raise({ message, isSettled: () => owner.hasGiven('comparator') });
    }
    if (found !== undefined) doubts.understand(owner);
    else if (owner.system !== null) doubts.raise({ ...doubtOf(owner), leftNull: 'element' });
    return found ?? null;
  };
}

/** An element that a model of profiles adds, and does not say where to find. */
function ofProfile(name: string): Step {
  const code = componentCodes.get(name);
  return (owner, ctx) => {
    if (!(owner instanceof FhirElement)) return follow(owner, name);
    const isIt = (component: FhirElement) => isMember(toSystem(component.get('code')), (one) => one === code);
    if (code) return ((owner.get('component') ?? []) as FhirElement[]).find(isIt) ?? null;
    const found = owner.get(name);
    const message = `The model does not say where ${withArticle(owner.type.name)} holds its "${name}", so that was not read.`;
    if (found === null) ctx.rootContext().doubt({ message });
    return found;
  };
}

function stepOf({ path, source }: PropertyNode, node: Node, site: Site): Step {
  const plainly: Step = (owner) => follow(owner, path);
  if (site.library.name === 'FHIRHelpers') return plainly;
  if (usesProfiles(site.library) && !path.includes('.') && !site.model.hasElement(path)) return ofProfile(path);
  const isOfOneType = resultType(source)?.type === 'NamedTypeSpecifier';
  const read = substance.has(path) && !isOfOneType ? ofChoice(path, node, site) : plainly;
  if (path !== 'coding') return read;
  return (owner, ctx) => {
    const codings = read(owner, ctx);
    if (codings === null) doubtOfNoCodings(owner, ctx);
    return codings;
  };
}

/** A chain such as `O.code.text.value` is one node, not four. */
export function property(node: Node, site: Site): Evaluate {
  const steps: Step[] = [];
  let source: Node | undefined = node;
  while (source?.type === 'Property') {
    const { path, scope, source: inner } = source as PropertyNode;
    if (scope === undefined && !inner) throw new Error(`The Property ${path} has neither a source nor a scope.`);
    steps.unshift(stepOf(source as PropertyNode, node, site));
    source =
      scope === undefined ? inner && rewrite(inner, site.library, site.model) : { type: 'AliasRef', name: scope };
  }
  const read = (owner: unknown, ctx: Context) => {
    for (const step of steps) owner = step(owner, ctx);
    return owner;
  };
  if (!source || !['AliasRef', 'OperandRef', 'QueryLetRef'].includes(source.type)) return withOne(source, read);
  const variable = site.variable(source.name);
  return (ctx) => read(ctx.get(variable), ctx);
}
