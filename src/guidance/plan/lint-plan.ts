import { fhirModel } from '../../cql/data/model.js';
import { bodyOf, originsOf } from '../../cql/elm/origins.js';
import { defaultFhirVersion, fhirVersionOf, outlineOf } from '../../cql/elm/outline.js';
import { lintLibrary } from '../../cql/lint/lint.js';
import { stringOf } from '../../cql/lint/written-codes.js';
import type { Dialect } from '../../fhir/dialect.js';
import { remedyAmong } from '../../fhir/model/near-miss.js';
import { errorIssue, messageOf, type Issue } from '../../fhir/outcome.js';
import { allActions, allExpressions, type Assignment } from '../../knowledge/forms/declared.js';
import { inlineDefinition, inlineName } from '../../knowledge/forms/inline-cql.js';
import type { Linked, LinkedAction, LinkedPlan } from '../../knowledge/forms/link.js';
import { actionShape, indicators, isOnAction, namesIndicator, placeInResource } from './apply-actions.js';
import { checkPath } from './assign.js';
import { actionOf } from './read-action.js';

/** What would make an action of a rule or a plan fail when it applies, and the mistakes in its inline CQL. */
export function lintPlan(plan: LinkedPlan, dialect: Dialect): Issue[] {
  const inline = allExpressions(plan.actions).flatMap(({ logic, definition, element }) => {
    const library = definition === inlineDefinition && plan.libraries.find(({ key }) => key === logic);
    if (!library || outlineOf(library).name !== inlineName) return [];
    return lintLibrary(library).map((issue) => ({ ...issue, position: undefined, element }));
  });
  return [...inline, ...allActions(plan.actions).flatMap((action) => faultsOf(action, plan, dialect))];
}

function thrownBy(element: string, attempt: () => unknown): Issue[] {
  try {
    attempt();
    return [];
  } catch (error) {
    return [errorIssue('structure', messageOf(error), element)];
  }
}

function faultsOf(action: LinkedAction, plan: LinkedPlan, dialect: Dialect): Issue[] {
  const { element, fixed, template, isActivity, assignments } = action;
  const draft = { resource: template, dialect: isActivity ? undefined : dialect };
  const check = ({ on, steps, value }: Assignment<Linked>) => {
    // Where the logic gives the whole resource, its type is not known.
    if (on !== 'action' && assignments.some((other) => other.steps.length === 0)) return;
    if (!isOnAction(on, draft)) {
      const { shape, path } = placeInResource(draft, steps);
      return checkPath(shape, path);
    }
    checkPath(actionShape(steps), steps);
    for (const text of textsOf(value, plan)) {
      if (steps[0]?.name === 'priority') actionOf({ priority: text });
      if (namesIndicator(steps) && !indicators.has(text))
        throw new Error(`An indicator cannot be '${text}'. ${remedyAmong(text, [...indicators.keys()].map(String))}`);
    }
  };
  const isReplaced = assignments.some(({ steps }) => steps[0]?.name === 'priority');
  return [
    ...(isReplaced ? [] : thrownBy(element, () => actionOf(fixed))),
    ...assignments.flatMap((assignment) => thrownBy(assignment.element, () => check(assignment))),
  ];
}

/** The text that an expression gives, if it is written out and is its only value. */
function textsOf({ logic, definition }: Linked, { libraries }: LinkedPlan): string[] {
  const compiled = libraries.find(({ key }) => key === logic);
  const library = compiled && outlineOf(compiled);
  const statement = library?.declared.definition.get(definition);
  if (!library || !statement) return [];
  const model = fhirModel(fhirVersionOf(library) ?? defaultFhirVersion);
  const body = bodyOf(statement, library, model);
  const origins = body ? originsOf(body, model) : [];
  return origins.flatMap(({ node, isOneOfSeveral }) => (isOneOfSeveral ? [] : (stringOf(node) ?? [])));
}
