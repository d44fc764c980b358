import { inferRequirements } from '../../cql/requirements.js';
import { withIncludes, type CompiledLibrary } from '../../cql/library.js';
import { isFhirType, readRequirement, requirementFor, targetOf } from '../../fhir/data-requirement.js';
import type { Requirement } from '../../fhir/data-requirement.js';
import { asObjects, asText, type JsonObject, type Resource } from '../../fhir/json.js';
import { isResourceType } from '../../fhir/model/fit.js';
import { FhirError, unprocessable } from '../../fhir/outcome.js';
import type { ParameterRule } from '../../fhir/parameters.js';
import { containedIn, each } from './elements.js';

export function readParameter(json: JsonObject, element: string): ParameterRule {
  const { name, use, type } = json;
  if (typeof name !== 'string') throw unprocessable('A parameter needs a name.', `${element}.name`);
  if (use !== 'in' && use !== 'out') throw unprocessable(`The use of "${name}" must be in or out.`, `${element}.use`);
  if (typeof type !== 'string' || !isFhirType(type)) {
    throw unprocessable(`The type of "${name}" must be a FHIR type, not "${asText(type) ?? ''}".`, `${element}.type`);
  }
  const maxText = asText(json.max) ?? (use === 'in' && !isFiltered(json) ? '1' : '*');
  if (!/^(\*|\d+)$/.test(maxText)) throw unprocessable(`The max of "${name}" must be a number or *.`, `${element}.max`);
  const max = maxText === '*' ? Infinity : Number(maxText);
  // HL7's example module gives no min for its patient and order, and cannot work without them.
  const min = typeof json.min === 'number' ? json.min : Number(use === 'in' && max === 1 && isResourceType(type));
  if (min < 0 || min > max) throw unprocessable(`The min of "${name}" must be from 0 to its max.`, `${element}.min`);
  return { name, use, type, min, max, profile: targetOf(json.profile), documentation: asText(json.documentation) };
}

/** 1.2.0 has no data requirements: a parameter with filters stands for one, and takes any number of resources. */
export const isFiltered = ({ use, codeFilter, dateFilter }: JsonObject) =>
  use === 'in' && (codeFilter !== undefined || dateFilter !== undefined);

const ofEveryEvaluate =
  /^(requestId|evaluateAtDateTime|input(Parameters|Data)|patient|encounter|(initiating|receiving)(Organization|Person)|(user|recipient)(Type|Language)|userTaskContext|setting(Context)?|return)$/;

export const isStandardEvaluate = (reference: string) => /(^|\/)ServiceDefinition-evaluate$/.test(reference);

/** A ServiceDefinition's parameters: those of its OperationDefinition, less those that every `$evaluate` has. */
export function parametersOfOperation(operation: Resource): ParameterRule[] {
  const isModules = ({ name, type }: ParameterRule) =>
    !ofEveryEvaluate.test(name) || (name === 'patient' && type === 'Patient');
  return each(operation, 'parameter', 'OperationDefinition', (json, element) =>
    readParameter({ type: 'Any', ...json }, element),
  ).filter(isModules);
}

/** In 1.2.0 a Library's declarations are in its ModuleDefinition. */
const declarationsOf = (library: Resource) => containedIn(library, targetOf(library.moduleDefinition)) ?? library;

/** The data that a Library resource declares. A filter that cannot be read leaves the requirement for the whole type. */
export function requirementsOfLibrary(library: Resource): Requirement[] {
  const { dataRequirement, data } = declarationsOf(library);
  return asObjects(dataRequirement ?? data).flatMap((json) => {
    const type = asText(json.type) ?? '';
    if (!isResourceType(type)) return [];
    try {
      const { profiles, ...requirement } = readRequirement(json, 'Library.dataRequirement');
      const base = `http://hl7.org/fhir/StructureDefinition/${type}`;
      return { ...requirement, profiles: profiles.filter((profile) => profile !== base) };
    } catch (error) {
      if (error instanceof FhirError) return requirementFor(type);
      throw error;
    }
  });
}

function inferredInputs(compiled: CompiledLibrary): ParameterRule[] {
  return inferRequirements(compiled)
    .parameters.filter(({ use }) => use === 'in')
    .map(({ name, type, list }) => ({
      name,
      use: 'in',
      type,
      min: Number(type === 'Patient' && !list),
      max: list ? Infinity : 1,
    }));
}

/** The inputs that a Library resource declares, then its CQL's. Its includes' count only if the resource declares none. */
export function inputsOfLibrary(library: Resource, compiled: CompiledLibrary): ParameterRule[] {
  const declared = each(declarationsOf(library), 'parameter', 'Library', (json, element) =>
    json.use === 'in' && isFhirType(asText(json.type) ?? '') ? [readParameter(json, element)] : [],
  ).flat();
  const sources = declared.length > 0 ? [compiled] : withIncludes([compiled]);
  return [...declared, ...sources.flatMap(inferredInputs)];
}
