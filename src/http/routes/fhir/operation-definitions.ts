import type { Dialect } from '../../../fhir/dialect.js';
import { compact, type JsonObject, type Resource } from '../../../fhir/json.js';
import { notFound } from '../../../fhir/outcome.js';
import type { ParameterRule } from '../../../fhir/parameters.js';
import { isForeignType, isSettled } from '../../../fhir/restate/types.js';
import type { Exchange } from './exchange.js';
import { servedOperations } from './operations.js';

export const isRecent = (dialect: Dialect) => dialect === 'R4' || dialect === 'R5';

/** Served, but not a type that the dialect's own codes can name. */
export const isUnnamed = (type: string, dialect: Dialect) => isSettled(dialect) && isForeignType(type, dialect);

/** R5 has no `Any`. */
const anyType: Partial<Record<Dialect, string>> = { R5: 'Base' };

/** The server's own are generated, and take their ids ahead of uploads. */
export const isServedDefinition = ([type, id, ...rest]: string[]) =>
  type === 'OperationDefinition' && rest.length === 0 && servedOperations.some((served) => served.id === id);

const link = (url: string | undefined, dialect: Dialect) =>
  url === undefined || isRecent(dialect) ? url : { reference: url };

function parameterOf({ name, use, min, max, type, profile }: ParameterRule, dialect: Dialect): JsonObject {
  const unnamed = isUnnamed(type, dialect);
  const named = type === 'parts' || type === 'Any' ? (anyType[dialect] ?? 'Any') : type;
  // R4's `targetProfile` is only for references (opd-3).
  const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/operationdefinition-profile', valueUri: profile }];
  return compact({
    extension: isRecent(dialect) && profile !== undefined ? extension : [],
    name,
    use,
    min,
    max: max === Infinity ? '*' : String(max),
    documentation: unnamed ? `A resource of type ${type}, from another version of FHIR.` : undefined,
    type: unnamed ? 'Resource' : named,
    profile: isRecent(dialect) ? undefined : link(profile, dialect),
  });
}

export function operationDefinition({ base, segments: [, id], as: { dialect = 'R4' } }: Exchange): Resource {
  const served = servedOperations.find((candidate) => candidate.id === id);
  if (!served) throw notFound(`The OperationDefinitions are: ${servedOperations.map((held) => held.id).join(', ')}.`);
  const { operation, level, types } = served;
  const unnamed = types.filter((type) => isUnnamed(type, dialect));
  const resource = types.filter((type) => !unnamed.includes(type));
  // Until 1.6.0, `type` listed the resources and there was no flag for the type level.
  const scope = isSettled(dialect) ? { resource, type: level === 'type' } : { type: resource };
  return compact({
    resourceType: 'OperationDefinition',
    id,
    extension: unnamed.map((valueCode) => ({ url: 'urn:cairn:extension:other-resource-type', valueCode })),
    url: `${base}/OperationDefinition/${id}`,
    name: served.id.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    status: 'active',
    kind: 'operation',
    description: operation.description,
    code: operation.code,
    comment: unnamed.length > 0 ? `Served on types of other versions of FHIR: ${unnamed.join(', ')}.` : undefined,
    base: link(operation.base, dialect),
    system: level === 'system',
    instance: level === 'instance',
    ...scope,
    parameter: operation.parameters.map((rule) => parameterOf(rule, dialect)),
  });
}
