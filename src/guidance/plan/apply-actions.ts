import { LogicError } from '../../cql/logic.js';
import type { Value } from '../../cql/value.js';
import type { Dialect } from '../../fhir/dialect.js';
import { asText, isResource, type JsonObject, type Resource } from '../../fhir/json.js';
import { closestShape, fitOf } from '../../fhir/model/fit.js';
import { shapeOf, type Shape } from '../../fhir/model/shapes.js';
import { describeIssue, errorIssue, messageOf } from '../../fhir/outcome.js';
import type { Assignment, Step } from '../../knowledge/forms/declared.js';
import type { Linked, LinkedAction } from '../../knowledge/forms/link.js';
import type { Trigger } from '../../knowledge/trigger.js';
import { callersReference } from '../actions.js';
import { toJson } from '../fhir-value.js';
import type { Action, Guidance } from '../guidance.js';
import { typeNameOf } from '../value-parameters.js';
import { assign, itemsOf, textOf } from './assign.js';
import { actionOf } from './read-action.js';

/** What a rule or a plan is applied to. */
export interface Situation {
  valueOf: (expression: Linked) => Promise<Value>;
  isFired: (trigger: Trigger) => boolean;
  /** References */
  parties: { patient?: string; encounter?: string; practitioner?: string };
  /** Of the resources that the module itself holds. */
  dialect: Dialect;
  /** Grows as conditions fail. */
  withheld: NonNullable<Guidance['withheld']>;
}

/** An action while its dynamic values are being set. */
interface Draft {
  elements: JsonObject;
  resource?: Resource;
  dialect?: Dialect;
  indicator?: Action['indicator'];
}

/** The actions that apply, with their dynamic values set. `above` are the conditions that led to them. */
export async function applyActions(
  declared: LinkedAction[],
  situation: Situation,
  above: string[] = [],
): Promise<Action[]> {
  const actions: Action[] = [];
  for (const action of declared) {
    const { element, triggers, conditions, assignments, fixed } = action;
    if (triggers.length > 0 && !triggers.some(situation.isFired)) continue;
    const unmet = await firstUnmet(conditions, situation);
    const tested = unmet ? conditions.slice(0, conditions.indexOf(unmet) + 1) : conditions;
    const decidedBy = [...above, ...tested.map(({ definition }) => definition)];
    if (unmet) {
      situation.withheld.push({ title: asText(fixed.title ?? fixed.description) ?? element, decidedBy });
      continue;
    }
    const children = await applyActions(action.actions, situation, decidedBy);
    const applied = await at(element, () => complete(action, situation));
    // A mere grouping, none of whose members applies, says nothing.
    if (action.actions.length > 0 && children.length === 0 && !saysAnything(applied)) continue;
    const values = assignments.map(({ value }) => value.definition);
    actions.push({ ...applied, decidedBy: [...new Set([...decidedBy, ...values])], actions: children });
  }
  return actions;
}

const saysAnything = ({ title, description, textEquivalent, resource, target }: Action) =>
  (title ?? description ?? textEquivalent ?? resource ?? target) !== undefined;

/** Names the element in an error that does not yet say where it arose. */
async function at<T>(element: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof LogicError ? error : new LogicError(errorIssue('processing', messageOf(error), element));
  }
}

async function firstUnmet(conditions: Linked[], { valueOf }: Situation): Promise<Linked | undefined> {
  for (const condition of conditions) {
    const holds = await at(condition.element, async () => {
      const value = await valueOf(condition);
      const verdict = toJson(value) ?? false;
      if (typeof verdict === 'boolean') return verdict;
      throw new Error(`A condition must be true, false or null, but this one gave a ${typeNameOf(value)}.`);
    });
    if (!holds) return condition;
  }
  return undefined;
}

async function complete(declared: LinkedAction, situation: Situation): Promise<Action> {
  const { template, isActivity, assignments, conditions } = declared;
  let draft: Draft = isActivity
    ? { elements: declared.fixed, resource: template && addressed(template, situation) }
    : { elements: declared.fixed, resource: template, dialect: situation.dialect };
  for (const assignment of assignments) {
    draft = await at(assignment.element, async () =>
      withValue(draft, assignment, await situation.valueOf(assignment.value)),
    );
  }
  const { resource } = draft;
  const fault = resource && fitOf(resource, draft.dialect).issues.find(({ severity }) => severity === 'error');
  if (fault) throw new Error(`The action's ${resource.resourceType} is not valid. ${describeIssue(fault)}`);

  const action = actionOf(draft.elements);
  const isKnownToCaller = resource?.id !== undefined && action.type === 'remove';
  return {
    ...action,
    identifier: declared.identifier ?? action.identifier,
    indicator: draft.indicator ?? action.indicator,
    because: conditions.flatMap(({ meaning }) => meaning ?? []).join('; ') || undefined,
    overrideReasons: declared.overrideReasons,
    participants: [...action.participants, ...declared.participantTypes.map((type) => participant(type, situation))],
    resource: isKnownToCaller ? undefined : resource,
    target: isKnownToCaller ? callersReference(resource) : action.target,
  };
}

function participant(type: string, { parties: { patient, practitioner } }: Situation): JsonObject {
  const reference = type === 'patient' ? patient : type === 'practitioner' ? practitioner : undefined;
  return reference === undefined ? { display: type } : { reference };
}

/** An activity's request, for this patient. Each type of request has its own names for the parties. */
function addressed(template: Resource, { parties }: Situation): Resource {
  const fields = shapeOf('R4', template.resourceType)?.fields;
  const element = (reference: string | undefined, ...names: string[]): JsonObject => {
    const field = names.map((name) => fields?.get(name)).find(Boolean);
    return field && reference !== undefined ? { [field.name]: field.list ? [{ reference }] : { reference } } : {};
  };
  return {
    ...template,
    ...element(parties.patient, 'subject', 'patient', 'for', 'candidate'),
    ...element(parties.encounter, 'encounter'),
    ...element(parties.practitioner, 'requester', 'orderer', 'prescriber', 'author'),
  };
}

export const indicators = new Map<string | undefined, Action['indicator']>([
  ['info', 'info'],
  ['warning', 'warning'],
  ['critical', 'critical'],
  ['hard-stop', 'critical'],
]);

/** A null sets nothing. */
function withValue(draft: Draft, { on, steps }: Assignment<Linked>, value: Value): Draft {
  const items = itemsOf(value).filter((item) => toJson(item) !== undefined);
  if (items.length === 0) return draft;
  if (steps.length === 0) {
    const [whole, ...more] = items.map(toJson);
    if (isResource(whole) && more.length === 0) return { ...draft, resource: whole, dialect: undefined };
    throw new Error(`The expression must give one resource, but gave a ${typeNameOf(value)}.`);
  }

  if (isOnAction(on, draft)) {
    const indicator = namesIndicator(steps) && indicators.get(textOf(items));
    return indicator
      ? { ...draft, indicator }
      : { ...draft, elements: assign(draft.elements, actionShape(steps), steps, items) };
  }

  const { shape, path, holder } = placeInResource(draft, steps);
  return { ...draft, resource: { ...assign(holder, shape, path, items), resourceType: holder.resourceType } };
}

export const isOnAction = (on: Assignment<Linked>['on'], { resource }: Pick<Draft, 'resource'>) =>
  on === 'action' || (on === 'nearest' && !resource);

/** Plans written for CDS Hooks put the card's indicator in "extension". */
export const namesIndicator = (steps: Step[]) => steps.length === 1 && steps[0]?.name === 'extension';

export function actionShape(steps: Step[]): Shape {
  const shape = shapeOf('R4', 'RequestGroup.Action');
  if (!shape || steps[0]?.name === 'action') throw new Error('Give a nested action dynamic values of its own.');
  return shape;
}

export function placeInResource({ resource, dialect }: Pick<Draft, 'resource' | 'dialect'>, steps: Step[]) {
  const shape = resource && closestShape('resource', resource.resourceType, resource, dialect);
  if (!resource || !shape) throw new Error('The action has no resource to customize. Contain one in the rule.');
  return { holder: resource, shape, path: steps[0]?.name === resource.resourceType ? steps.slice(1) : steps };
}
