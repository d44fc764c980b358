import { readRequirement, targetOf, type Requirement } from '../fhir/data-requirement.js';
import type { Dialect } from '../fhir/dialect.js';
import { asObjects, type Resource } from '../fhir/json.js';
import { fitOf } from '../fhir/model/fit.js';
import { unprocessable } from '../fhir/outcome.js';
import type { ParameterRule } from '../fhir/parameters.js';
import type { Artifact } from './artifact.js';
import { readActivity } from './forms/activity.js';
import { allActions, type Declarations } from './forms/declared.js';
import { containedIn, each } from './forms/elements.js';
import { inputsOf, readPlan } from './forms/plan.js';
import { readRule } from './forms/rule.js';
import { isFiltered, parametersOfOperation, readParameter } from './forms/signature.js';
import type { Metadata } from './metadata.js';
import { readTrigger, type Trigger } from './trigger.js';

/** A decision support module, whatever form it came in. */
export interface Module {
  /** `Type/id` */
  path: string;
  id: string;
  dialect: Dialect;
  metadata: Metadata;
  triggers: Trigger[];
  /** A rule or a plan takes these from its libraries, so it has them all only in its Program. */
  parameters: ParameterRule[];
  requirements: Requirement[];
  /** A reference to its logic. */
  library?: string;
  /** A rule's or a plan's conditions and actions. Without them, the logic makes the actions. */
  declared?: Declarations;
}

export const libraryExtension = 'http://hl7.org/fhir/StructureDefinition/cqf-library';

const readers = new Map([
  ['DecisionSupportRule', readRule],
  ['PlanDefinition', readPlan],
  ['ActivityDefinition', readActivity],
]);

/** Where a ServiceDefinition keeps its parameters. */
export const operationReference = (resource: Resource) => targetOf(resource.operationDefinition);

/**
 * Throws, naming the element, if the resource does not make sense as a module.
 * `operation` is the OperationDefinition that it refers to, where that is not contained.
 */
export function readModule({ type, id, path, resource, metadata }: Artifact, operation?: Resource): Module {
  const declared = readers.get(type)?.(resource);
  const triggers = [
    ...each(resource, 'trigger', type, readTrigger),
    ...allActions(declared?.actions ?? []).flatMap((action) => action.triggers),
  ];
  const signature = containedIn(resource, operationReference(resource)) ?? operation;
  return {
    path,
    id,
    dialect: fitOf(resource).dialect,
    metadata,
    triggers: [...new Map(triggers.map((trigger) => [JSON.stringify(trigger), trigger])).values()],
    parameters: signature ? parametersOfOperation(signature) : readParameters(resource),
    requirements: [
      ...each(resource, 'dataRequirement', type, readRequirement),
      ...each(resource, 'parameter', type, (json, at) => (isFiltered(json) ? [readRequirement(json, at)] : [])).flat(),
      ...inputsOf(resource, type).map(({ json, element }) => readRequirement(json, element)),
    ],
    library: declared ? declared.libraries[0] : libraryOf(resource),
    declared,
  };
}

function readParameters(resource: Resource): ParameterRule[] {
  const seen = new Set<string>();
  return each(resource, 'parameter', resource.resourceType, (json, element) => {
    if (json.name === undefined && isFiltered(json)) return [];
    const rule = readParameter(json, element);
    if (seen.has(`${rule.use} ${rule.name}`))
      throw unprocessable(`Parameter "${rule.name}" is declared twice.`, element);
    seen.add(`${rule.use} ${rule.name}`);
    return [rule];
  }).flat();
}

function libraryOf(resource: Resource): string | undefined {
  const extensions = asObjects(resource.extension).filter(({ url }) => url === libraryExtension);
  const element = `${resource.resourceType}.extension`;
  if (extensions.length > 1) throw unprocessable('A module names one library, which can include others.', element);
  const [extension] = extensions;
  if (!extension) return undefined;
  const target = targetOf(extension.valueReference ?? extension.valueUri ?? extension.valueCanonical);
  if (target === undefined)
    throw unprocessable('cqf-library needs a valueReference, valueUri or valueCanonical.', element);
  return target;
}

export const outputsOf = ({ parameters }: Module) =>
  parameters.filter(({ use }) => use === 'out').map(({ name }) => name);

/** The definitions that Cairn itself reads. */
export const reservedNames = ['Actions', 'Data Required', 'Data Requested'];

export const givesGuidance = (module: Module, definitions: readonly string[]) =>
  [...reservedNames, ...outputsOf(module)].some((name) => definitions.includes(name));

/** Why a service module whose library has these definitions could never conclude anything. */
export function whyNoGuidance(module: Module, definitions: readonly string[]): string | undefined {
  const isEchoed = (output: string) => module.parameters.some(({ use, name }) => use === 'in' && name === output);
  const orphan = outputsOf(module).find((name) => !definitions.includes(name) && !isEchoed(name));
  if (orphan !== undefined) return `The module declares the output "${orphan}", but its library has no such define.`;
  return givesGuidance(module, definitions)
    ? undefined
    : 'The library defines neither "Actions" nor an output of the module, so it can give no guidance.';
}
