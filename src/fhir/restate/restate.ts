import { rewriteReferences } from '../contained.js';
import { releaseOf, type Dialect } from '../dialect.js';
import { asObject, asObjects, compact, isResource, type JsonObject, type Resource } from '../json.js';
import { convert, refuseModifierExtensions } from '../lift/convert.js';
import { lift } from '../lift/lift.js';
import { containedIn, findContained, reachedFrom } from '../lift/references.js';
import { fitOf } from '../model/fit.js';
import { hasResourceType } from '../model/shapes.js';
import { FhirError, notAcceptable, unprocessable } from '../outcome.js';
import { withWellFormedActions } from './action-groups.js';
import { withExtensionsIn, withValueIn } from './open-values.js';
import { requirementsIn, typesIn, wordings } from './types.js';

/** A response that is in a dialect, with all that it holds in that dialect too. Refuses what would lose its meaning. */
export function restateResponse(response: Resource, dialect: Dialect): Resource {
  try {
    const dataRequirement = asObjects(response.dataRequirement).flatMap((held) => requirementsIn(dialect, held));
    return compact({ ...withContainedIn(dialect, response), dataRequirement });
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    const [{ message, element } = { message: '' }] = error.issues;
    throw notAcceptable(
      `The response cannot be given in FHIR ${releaseOf[dialect]}. ${message} Ask for another fhirVersion, or name none.`,
      element,
    );
  }
}

function withContainedIn(dialect: Dialect, holder: Resource): Resource {
  const before = containedIn(holder);
  const after = before.map((held) => {
    const [only, another] = restate(dialect, held, before);
    if (!only || another)
      throw unprocessable('It orders several things, where there is room for one.', held.resourceType);
    return asContained(only, held.id);
  });
  // An Order takes in its detail, to which nothing then refers (dom-3).
  const reached = (contained: Resource[]) => reachedFrom({ ...holder, contained: [] }, contained).map(({ id }) => id);
  const [was, is] = [new Set(reached(before)), new Set(reached(after))];
  return compact({ ...holder, contained: after.filter(({ id }) => is.has(id) || !was.has(id)) });
}

/** A contained resource has no version of its own (dom-4). */
function asContained(resource: Resource, id: string | undefined): Resource {
  const meta = compact({ ...asObject(resource.meta), versionId: undefined, lastUpdated: undefined });
  return compact({ ...resource, id, meta: Object.keys(meta).length > 0 ? meta : undefined });
}

/** Several for an older order of several things. `siblings` are contained beside it. */
function restate(dialect: Dialect, resource: Resource, siblings: Resource[] = []): Resource[] {
  if (resource.resourceType === 'Parameters')
    return [compact({ ...resource, parameter: entriesIn(dialect, asObjects(resource.parameter)) })];
  if (resource.resourceType === 'Bundle')
    return [compact({ ...resource, entry: entriesIn(dialect, asObjects(resource.entry)) })];

  const lifted = () => lift(resource, (reference) => findContained(reference, siblings));
  const restated = isIn(dialect, resource) ? [resource] : lifted().map((each) => fromR4(dialect, each));
  return restated.map(withWellFormedActions).map((each) => {
    const own = withExtensionsIn(dialect, { ...each, contained: undefined }, each.resourceType);
    return withContainedIn(dialect, { ...withTargetsIn(dialect, own), contained: each.contained });
  });
}

function entriesIn(dialect: Dialect, entries: JsonObject[]): JsonObject[] {
  return entries.flatMap((entry): JsonObject[] => {
    const own = withValueIn(dialect, entry, 'Parameters.parameter');
    if (isResource(own.resource)) return restate(dialect, own.resource).map((resource) => ({ ...own, resource }));
    return [compact({ ...own, part: entriesIn(dialect, asObjects(own.part)) })];
  });
}

/** By its own elements. The closest fit will do where R4 is no rival, so that a caller's slip in an echo is no refusal. */
function fits(dialect: Dialect, resource: Resource): boolean {
  const fit = fitOf({ ...resource, contained: undefined }, dialect);
  const hasRival = dialect !== 'R4' && hasResourceType('R4', resource.resourceType);
  return fit.dialect === dialect && (fit.issues.length === 0 || !hasRival);
}

/** A shape says nothing of codes, so what could also be R4 goes through its restatement, where there is one. */
function isIn(dialect: Dialect, resource: Resource): boolean {
  const { resources, alike } = wordings[dialect];
  if (dialect === 'R4' || alike?.includes(resource.resourceType) === false || !fits(dialect, resource)) return false;
  return !Object.hasOwn(resources, resource.resourceType) || !fits('R4', resource);
}

function fromR4(dialect: Dialect, resource: Resource): Resource {
  const { resourceType: type, contained } = resource;
  const { resources, parts } = wordings[dialect];
  const restatement = Object.hasOwn(resources, type) ? resources[type] : undefined;
  if (!restatement) {
    if (dialect === 'R4' ? fits(dialect, resource) : isIn(dialect, resource)) return resource;
    throw unprocessable(`Cairn cannot write this ${type} in that version.`, type);
  }
  const { becomes = type, moves, derive } = restatement;
  const source = { ...resource, ...derive?.(resource, type), contained: undefined };
  refuseModifierExtensions(source, type);
  const { meta, ...elements } = convert({ edition: dialect, moves: parts }, becomes, source, type, moves ?? {});
  // A profile of R4's type says nothing of another type.
  const kept = compact({ ...asObject(meta), ...(becomes !== type && { profile: undefined }) });
  return { resourceType: becomes, meta: Object.keys(kept).length > 0 ? kept : undefined, ...elements, contained };
}

/** References follow the resources that change type. */
function withTargetsIn(dialect: Dialect, resource: Resource): Resource {
  return rewriteReferences(resource, (reference) => {
    const [, type, rest] = /^([A-Z]\w+)(\/.+)$/.exec(reference) ?? [];
    const [only, another] = type === undefined ? [] : typesIn(dialect, type);
    return only === undefined || another !== undefined ? undefined : `${only}${rest}`;
  });
}
