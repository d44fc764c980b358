import { randomUUID } from 'node:crypto';
import type { Resource } from '../../../fhir/json.js';
import { labelOf } from '../../../fhir/references.js';
import type { Action } from '../../../guidance/guidance.js';

/** What CDS Hooks calls an action. */
export interface OrderChange {
  type: 'create' | 'update' | 'delete';
  description: string;
  resource?: Resource;
  resourceId?: string;
}

export interface Suggestion {
  label: string;
  uuid: string;
  isRecommended?: true;
  actions: OrderChange[];
}

export const headingOf = ({ title, label, description, textEquivalent }: Action) =>
  [title, description, textEquivalent, label].find((text) => text?.trim());

export function orderChangeOf(action: Action): OrderChange | undefined {
  const { type = 'create', resource, target } = action;
  const describe = (fallback: string) => action.description?.trim() || (headingOf(action) ?? fallback);
  if (type === 'remove') {
    const resourceId = target ?? (resource?.id === undefined ? undefined : labelOf(resource));
    if (resourceId === undefined) return undefined;
    return { type: 'delete', description: describe(`Remove ${resourceId}`), resourceId };
  }
  if (type === 'fire-event' || !resource) return undefined;
  return {
    type,
    description: describe(`${type === 'create' ? 'Create' : 'Update'} ${resource.resourceType}`),
    resource,
  };
}

const orderChangesOf = (action: Action): OrderChange[] =>
  [orderChangeOf(action) ?? [], action.actions.flatMap(orderChangesOf)].flat();

const selects = ({ behavior: { selection }, actions }: Action, ...behaviors: string[]) =>
  actions.length > 1 && behaviors.includes(selection ?? '');

const anywhere = (action: Action, test: (action: Action) => boolean): boolean =>
  test(action) || action.actions.some((child) => anywhere(child, test));

const isExclusive = (action: Action) => selects(action, 'at-most-one', 'exactly-one');
const isChoice = (action: Action) => isExclusive(action) || selects(action, 'any', 'one-or-more');

/** A client applies all of a suggestion's changes, so a group with a choice in it is never one suggestion. */
function optionsOf(action: Action, isCard: boolean): Action[] {
  const isOpened = anywhere(action, isChoice) || (isCard && !selects(action, 'all', 'all-or-none'));
  return isOpened
    ? [{ ...action, actions: [] }, ...action.actions.flatMap((child) => optionsOf(child, false))]
    : [action];
}

export function suggestionsOf(action: Action): { suggestions?: Suggestion[]; selectionBehavior?: string } {
  const options = optionsOf(action, true).filter((option) => orderChangesOf(option).length > 0);
  if (options.length === 0) return {};
  const atMostOne = anywhere(action, isExclusive) || action.behavior.selection?.endsWith('-one') === true;
  const recommended = options.filter(({ behavior }) => behavior.precheck === 'yes').slice(0, atMostOne ? 1 : undefined);
  const suggestions = options.map((option): Suggestion => {
    const actions = orderChangesOf(option);
    return {
      label: headingOf(option) ?? actions.map(({ description }) => description).join('; '),
      uuid: randomUUID(),
      isRecommended: recommended.includes(option) || undefined,
      actions,
    };
  });
  return { suggestions, selectionBehavior: atMostOne ? 'at-most-one' : 'any' };
}

/** The steps that change nothing, and so can only be read. */
export function stepsToRead({ actions }: Action): string[] {
  return actions.flatMap((step) => {
    const words =
      orderChangesOf(step).length > 0 ? [] : [...new Set([headingOf(step), step.description, step.because])];
    const line = words.filter(Boolean).join(': ');
    return [...(line === '' ? [] : [line]), ...stepsToRead(step)];
  });
}
