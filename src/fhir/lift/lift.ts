import { asObject, compact, isResource, type JsonObject, type Resource } from '../json.js';
import { questionnaireResponse } from './answers.js';
import { convert, refuseModifierExtensions, type Target } from './convert.js';
import { datatypeMoves } from './datatypes.js';
import { findingRecipes } from './findings.js';
import { medicationRecipes } from './medications.js';
import { combine, openOrder, orderMoves, refuseTooManyItems, suffixed, type Resolve } from './order.js';
import { peopleRecipes } from './people.js';
import { anyOf, hasMoved, type Recipe } from './recipe.js';
import { containedIn, reachedFrom } from './references.js';
import { requestRecipes } from './requests.js';

const recipes = new Map(
  Object.entries({
    ...peopleRecipes,
    ...findingRecipes,
    ...medicationRecipes,
    ...requestRecipes,
    QuestionnaireResponse: questionnaireResponse,
  }).map(([type, recipe]) => [type, { ...recipe, hasOlderName: hasMoved(recipe.moves) }]),
);

const r4: Target = {
  edition: 'R4',
  keepsUnknown: true,
  moves: Object.fromEntries(
    [datatypeMoves, ...[...recipes.values()].map(({ parts }) => parts ?? {})].flatMap((table) => Object.entries(table)),
  ),
};

/** The R4 types that a type may become. */
export function liftedTypes(type: string): string[] {
  return type === 'Order' ? ['ServiceRequest', 'MedicationRequest'] : [recipes.get(type)?.becomes ?? type];
}

/**
 * A resource as R4: itself when it needs no lifting, and one request for each thing ordered when it is an order.
 * `resolve` finds the detail of an Order that does not contain it. The input is never changed.
 */
export function lift(resource: Resource, resolve: Resolve): Resource[] {
  if (isOlder(resource)) {
    const path = resource.resourceType;
    refuseModifierExtensions(resource, path);
    return identified(resource, path === 'Order' ? liftOrder(resource, resolve, path) : liftWhole(resource, path));
  }
  if (!anyOf(resource.contained, isOlder) || !recipes.has(resource.resourceType)) return [resource];
  refuseModifierExtensions(resource, resource.resourceType);
  return [{ ...resource, contained: liftContained(containedIn(resource), resource.resourceType) }];
}

function isOlder(resource: JsonObject): boolean {
  if (!isResource(resource)) return false;
  const recipe = recipes.get(resource.resourceType);
  if (!recipe) return resource.resourceType === 'Order';
  return recipe.becomes !== undefined || recipe.hasOlderName(resource) || (recipe.looksOlder?.(resource) ?? false);
}

/** Resources of a new type take the original's id, suffixed when there are several, and name it as their source. */
function identified({ resourceType, id }: Resource, lifted: Resource[]): Resource[] {
  return lifted.map((each, index) => {
    if (each.resourceType === resourceType) return each;
    const source = id === undefined ? resourceType : `${resourceType}/${id}`;
    const ownId = id !== undefined && lifted.length > 1 ? suffixed(id, index + 1) : id;
    return compact({ ...each, id: ownId, meta: { ...asObject(each.meta), source } });
  });
}

function liftWhole(resource: Resource, path: string): Resource[] {
  const contained = liftContained(containedIn(resource), path);
  return liftElements(resource, path).map((each) => compact({ ...each, contained }));
}

/** Lifts all but `contained`. */
function liftElements(resource: Resource, path: string): Resource[] {
  const recipe: Recipe | undefined = recipes.get(resource.resourceType);
  if (!recipe) return [resource];
  const resourceType = recipe.becomes ?? resource.resourceType;
  const parts = recipe.split?.(resource) ?? [resource];
  refuseTooManyItems(parts.length, path);
  return parts.map((part) => {
    const source = { ...part, ...recipe.derive?.(part, path), contained: undefined };
    const { meta, ...elements } = convert(r4, resourceType, source, path, recipe.moves);
    return compact({ resourceType, meta: Object.keys(meta ?? {}).length > 0 ? meta : undefined, ...elements });
  });
}

/** The first resource that each becomes keeps its id, so that references to it still hold. */
function liftContained(contained: Resource[], path: string): Resource[] {
  return contained.flatMap((resource, index) => {
    // A contained Order is left as it is: its detail may refer back to it.
    if (!isOlder(resource) || resource.resourceType === 'Order') return [resource];
    const lifted = identified(resource, liftWhole(resource, `${path}.contained[${index}]`));
    return lifted.map((each, part) => (part === 0 ? compact({ ...each, id: resource.id }) : each));
  });
}

function liftOrder(source: Resource, resolve: Resolve, path: string): Resource[] {
  const { order, details, contained } = openOrder(source, resolve, path);
  const candidates = liftContained(contained, path);
  const requests = details.flatMap((detail) => liftElements(detail.resource, detail.path));
  refuseTooManyItems(requests.length, `${path}.detail`);
  return requests.map((request) => {
    const combined = combine(convert(r4, request.resourceType, order, path, orderMoves(request)), request, path);
    return compact({ ...combined, contained: reachedFrom(combined, candidates) });
  });
}
