import { readSuppliedData, type SuppliedData } from '../../../chart/supplied-data.js';
import { asList, isObject, isResource, type Json, type JsonObject, type Resource } from '../../../fhir/json.js';
import { Arguments, readArguments, suffixOfType, type Argument, type ParameterRule } from '../../../fhir/parameters.js';
import type { GuidanceRequest } from '../../../guidance/guidance.js';
import type { LoadedModule } from '../../../guidance/loaded-program.js';
import { evaluateOperation } from '../../evaluate/definition.js';
import type { Case } from './format.js';

export type ParameterTypes = Pick<ParameterRule, 'name' | 'use' | 'type'>[];

export const suppliedIn = (resources: Resource[]): SuppliedData =>
  readSuppliedData(resources.map((json, index) => ({ json, path: `data[${index}]` })));

/** The request that a case of a module stands for. */
export function requestOf({ module, undeclared }: LoadedModule, given: Case): GuidanceRequest {
  const { now, event, parameters, context, complete } = given;
  const data = suppliedIn(given.data);
  const types = complete ? [...module.requirements, ...undeclared].map(({ type }) => type) : [];
  data.searches.push(...types.map((type) => ({ type, query: [], complete })));
  return {
    now,
    event: event === undefined ? undefined : { type: 'named-event', name: event },
    parameters: argumentsOf(parameters, module.parameters, 'parameters'),
    context: new Arguments(argumentsOf(context, evaluateOperation.parameters, 'context'), evaluateOperation).all,
    data,
    strict: false,
  };
}

function typeOfValue(value: Json): string {
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'decimal';
  return typeof value === 'boolean' ? 'boolean' : 'string';
}

/** A value takes the type that its parameter declares, unless it is spelt out as in `{ valueCode: x }`. */
export function argumentsOf(values: JsonObject, rules: ParameterTypes, path: string): Argument[] {
  return Object.entries(values).flatMap(([name, held]) => {
    const declared = rules.find((rule) => rule.name === name && rule.use === 'in')?.type;
    const parameter = asList(held).map((value): JsonObject => {
      if (isResource(value)) return { name, resource: value };
      if (isObject(value) && Object.keys(value).some((key) => /^(value[A-Z]|part$)/.test(key)))
        return { ...value, name };
      const type = declared === undefined || ['Any', 'Element'].includes(declared) ? typeOfValue(value) : declared;
      return { name, [`value${suffixOfType(type)}`]: value };
    });
    return readArguments({ resourceType: 'Parameters', parameter }, `${path}.${name}`);
  });
}
