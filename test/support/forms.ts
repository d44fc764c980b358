// Builders for the tests' rules and plans. Every patient here is made up.
import { bundle, containedIn, parameters, patient } from './resources.js';

export const expression =
  (language) =>
  (text, rest = {}) => ({ language, expression: text, ...rest });
export const named = expression('text/cql-identifier');
export const cql = expression('text/cql-expression');
export const fhirPath = expression('text/fhirpath');

export const when = (...expressions) => ({
  condition: expressions.map((held) => ({ kind: 'applicability', expression: held })),
});

export const sets = (values) => ({
  dynamicValue: Object.entries(values).map(([path, held]) => ({ path, expression: held })),
});

const definition = (resourceType, id) => ({
  resourceType,
  id,
  url: `http://example.org/${resourceType}/${id}`,
  status: 'draft',
});

export const planOf = (id, action, rest = {}) => ({ ...definition('PlanDefinition', id), action, ...rest });

export const activityOf = (id, rest = {}) => ({
  ...definition('ActivityDefinition', id),
  kind: 'ServiceRequest',
  ...rest,
});

export const now = '2021-03-04T23:30:00-05:00';

export const applying = (data = [], rest = {}) =>
  parameters({
    subject: { valueString: 'Patient/p1' },
    evaluateAtDateTime: { valueDateTime: now },
    data: bundle('collection', [patient, ...data]),
    ...rest,
  });

export const actionsOf = (carePlan) => containedIn(carePlan, carePlan.activity[0].reference).action ?? [];

export const titlesOf = (carePlan) => actionsOf(carePlan).map(({ title }) => title);
