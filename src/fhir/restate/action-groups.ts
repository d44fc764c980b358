import { asObjects, compact, type JsonObject, type Resource } from '../json.js';
import { absent } from './wording.js';

const groupTypes = ['RequestGroup', 'RequestOrchestration'];

/** Advice gets a resource that is marked absent. A resource beside steps becomes a step, apart from their behaviours. */
function wellFormed(given: JsonObject): JsonObject {
  const action = asObjects(given.action).map(wellFormed);
  if (action.length === 0) return { ...given, resource: given.resource ?? absent('not-applicable') };
  if (given.resource === undefined) return { ...given, action };
  const { type, resource, groupingBehavior, selectionBehavior, ...rest } = given;
  const steps = [compact({ type, resource }), compact({ groupingBehavior, selectionBehavior, action })];
  return { ...rest, action: steps };
}

/** In a group, an action has a resource or actions, and never both or neither (rqg-1). Any other resource is left alone. */
export function withWellFormedActions(resource: Resource): Resource {
  if (!groupTypes.includes(resource.resourceType)) return resource;
  return compact({ ...resource, action: asObjects(resource.action).map(wellFormed) });
}
