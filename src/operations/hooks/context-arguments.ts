import { isOrder } from '../../chart/patient-data.js';
import { resourcesIn } from '../../chart/searches.js';
import { asList, isResource, type Json, type JsonObject } from '../../fhir/json.js';
import { datatypeIssues, isDatatype } from '../../fhir/model/fit.js';
import { FhirError } from '../../fhir/outcome.js';
import type { Argument, ParameterRule } from '../../fhir/parameters.js';
import type { Module } from '../../knowledge/module.js';
import { argumentOf, bindResources, fits, type Binding } from '../bind-resources.js';
import type { HookRequest } from './request.js';

/** One binding for each evaluation that the call asks for. None, if the module judges a kind of order that is not there. */
export function bindingsOf(
  { parameters }: Module,
  { context, orders, answers }: Pick<HookRequest, 'context' | 'orders' | 'answers'>,
): Binding[] {
  const inputs = parameters.filter(({ use }) => use === 'in');
  const isNamed = ({ name }: ParameterRule) => Object.hasOwn(context, name);
  const named = inputs.filter(isNamed).flatMap((rule) => argumentsFor(rule, context[rule.name]));
  const open = inputs.filter((rule) => !isNamed(rule));
  const forAnswers = open.find(({ type }) => type === 'QuestionnaireResponse');
  const answered = forAnswers ? answers.map((json) => argumentOf(forAnswers.name, json, 'extension')) : [];

  const judgesOrders = open.some(({ name, type, max }) => max === 1 && (isOrder(type) || name === 'order'));
  return bindResources(open, orders ?? [])
    .filter(({ focus }) => focus || !orders || !judgesOrders)
    .map((binding) => ({ ...binding, parameters: [...named, ...answered, ...binding.parameters] }));
}

function argumentsFor(rule: ParameterRule, field: Json | undefined): Argument[] {
  const { name } = rule;
  const path = `context.${name}`;
  return asList(field).flatMap((value): Argument[] => {
    if (isResource(value)) {
      const isOpened = value.resourceType === 'Bundle' && rule.type !== 'Bundle';
      const resources = isOpened ? resourcesIn(value).filter((held) => fits(rule, held)) : [value];
      return resources.map((json) => argumentOf(name, json, path));
    }
    const type = isDatatype(rule.type) ? rule.type : typeOf(value);
    const json = type === 'Reference' && typeof value === 'string' ? { reference: value } : value;
    const issues = datatypeIssues(type, json, path);
    if (issues.length > 0) throw new FhirError('unreadable', issues);
    return [{ name, path, kind: 'value', type, json }];
  });
}

function typeOf(value: Json): string {
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'decimal';
  return typeof value === 'boolean' ? 'boolean' : 'string';
}

/** The context's plain fields, for libraries that declare a parameter of that name. */
export function plainContext(context: JsonObject): Argument[] {
  return Object.entries(context).flatMap(([name, field]) =>
    asList(field)
      .filter((json) => typeof json !== 'object')
      .map((json): Argument => ({ name, path: `context.${name}`, kind: 'value', type: typeOf(json), json })),
  );
}
