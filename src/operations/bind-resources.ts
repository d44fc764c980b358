import type { Resource } from '../fhir/json.js';
import { isResourceType } from '../fhir/model/fit.js';
import { unprocessable } from '../fhir/outcome.js';
import { isOfType, type Argument, type ParameterRule } from '../fhir/parameters.js';

export const argumentOf = (name: string, json: Resource, path = name): Argument => ({
  name,
  path,
  kind: 'resource',
  type: json.resourceType,
  json,
});

export const fits = ({ type }: ParameterRule, { resourceType }: Resource) =>
  (isResourceType(type) || type.endsWith('Resource')) && isOfType(type, { kind: 'resource', type: resourceType });

export interface Binding {
  /** The one resource that this evaluation is about, if the module takes them one at a time. */
  focus?: Resource;
  parameters: Argument[];
}

/** Each evaluation reads all of the call's data, so the work grows with the square of their number. */
const mostTurns = 500;

/**
 * Gives an event's resources, such as draft orders, to the parameters that their types fit. A list takes them all.
 * The first parameter for a single resource takes each in turn, so that there is an evaluation for each.
 */
export function bindResources(rules: ParameterRule[], resources: Resource[]): Binding[] {
  const inputs = rules.filter(({ use }) => use === 'in');
  const fitting = (rule: ParameterRule) => resources.filter((resource) => fits(rule, resource));
  const lists = inputs
    .filter(({ max }) => max > 1)
    .flatMap((rule) => fitting(rule).map((resource) => argumentOf(rule.name, resource)));
  const singles = inputs.filter(({ max }) => max === 1);
  const turns = resources.flatMap((focus) => {
    const rule = singles.find((candidate) => fits(candidate, focus));
    return rule ? { focus, rule } : [];
  });
  if (turns.length > mostTurns)
    throw unprocessable(`One call can have ${mostTurns} resources checked one by one, not ${turns.length}. Split it.`);
  const bindings = turns.map(({ focus, rule }) => ({ focus, parameters: [argumentOf(rule.name, focus), ...lists] }));
  return bindings.length > 0 ? bindings : [{ parameters: lists }];
}
