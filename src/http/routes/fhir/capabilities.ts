import { releaseOf, type Dialect } from '../../../fhir/dialect.js';
import { compact, type JsonObject, type Resource } from '../../../fhir/json.js';
import { notFound } from '../../../fhir/outcome.js';
import { knowledgeTypes } from '../../../knowledge/artifact.js';
import { searchParameters } from '../../../knowledge/search.js';
import { recordSearchParameters } from '../../../records/query.js';
import { version } from '../../../version.js';
import { auditSearchParameters } from './audit.js';
import type { Exchange } from './exchange.js';
import { servedOperations } from './operations.js';
import type { Served } from './served.js';

const startedAt = new Date().toISOString();
const codes = (...names: string[]) => names.map((code) => ({ code }));
const isRecent = (dialect: Dialect) => dialect === 'R4' || dialect === 'R5';

/** What the server really serves. It was called Conformance before STU3, and lists operations by resource from R4 on. */
export function capabilities({ base, as: { dialect = 'R4' } }: Exchange): Resource {
  const recent = isRecent(dialect);
  const listed = ({ id, operation }: Served) => {
    const url = `${base}/OperationDefinition/${id}`;
    return { name: operation.code, definition: recent ? url : { reference: url } };
  };
  const withOperations = (type: string, rest: JsonObject) =>
    compact({
      type,
      ...rest,
      operation: recent ? servedOperations.filter(({ types }) => types.includes(type)).map(listed) : [],
    });
  const stored = {
    interaction: codes(
      'read',
      'vread',
      'update',
      'delete',
      'history-instance',
      'history-type',
      'create',
      'search-type',
    ),
    versioning: 'versioned-update',
    readHistory: true,
    updateCreate: true,
    searchParam: [...searchParameters].map(([name, { type }]) => ({ name, type })),
  };
  const searched = (parameters: Record<string, string>, ...more: string[]) => ({
    interaction: codes('read', 'search-type', ...more),
    searchParam: Object.entries(parameters).map(([name, type]) => ({ name, type })),
  });
  const records = {
    GuidanceResponse: { ...searched(recordSearchParameters, 'delete'), conditionalDelete: 'multiple' },
    AuditEvent: searched(auditSearchParameters),
  };
  const others = servedOperations
    .flatMap(({ types }) => types)
    .filter((type) => ![...knowledgeTypes, ...Object.keys(records), 'Resource'].includes(type));
  const resource = [
    ...knowledgeTypes.map((type) => withOperations(type, stored)),
    ...Object.entries(records).map(([type, served]) => withOperations(type, served)),
    ...(recent ? [...new Set(others)].map((type) => withOperations(type, {})) : []),
  ];
  const isStatement = recent || dialect === 'STU3';
  const general = servedOperations.filter(
    ({ level, types }) => !recent || level === 'system' || types.includes('Resource'),
  );
  return compact({
    resourceType: isStatement ? 'CapabilityStatement' : 'Conformance',
    name: 'Cairn',
    status: 'active',
    date: startedAt,
    kind: 'instance',
    software: { name: 'Cairn', version },
    implementation: { description: 'Cairn clinical decision support', url: base },
    fhirVersion: releaseOf[dialect],
    acceptUnknown: recent ? undefined : 'extensions',
    format: [
      'json',
      'xml',
      ...['json', 'xml'].map((format) => `application/${isStatement ? `fhir+${format}` : `${format}+fhir`}`),
    ],
    rest: [
      compact({
        mode: 'server',
        resource,
        interaction: isStatement ? codes('transaction', 'batch') : codes('transaction'),
        transactionMode: isStatement ? undefined : 'both',
        operation: general.map(listed),
      }),
    ],
  });
}

/** The server's own are generated, and take their ids ahead of uploads. */
export const isServedDefinition = ([type, id, ...rest]: string[]) =>
  type === 'OperationDefinition' && rest.length === 0 && servedOperations.some((served) => served.id === id);

export function operationDefinition({ base, segments: [, id], as: { dialect = 'R4' } }: Exchange): Resource {
  const served = servedOperations.find((candidate) => candidate.id === id);
  if (!served) throw notFound(`The OperationDefinitions are: ${servedOperations.map((held) => held.id).join(', ')}.`);
  const { operation, level, types } = served;
  const recent = isRecent(dialect);
  const link = (url: string | undefined) => (url === undefined || recent ? url : { reference: url });
  // Until 1.6.0, `type` listed the resources and there was no flag for the type level.
  const scope = recent || dialect === 'STU3' ? { resource: [...types], type: level === 'type' } : { type: [...types] };
  return compact({
    resourceType: 'OperationDefinition',
    id,
    url: `${base}/OperationDefinition/${id}`,
    name: served.id.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    status: 'active',
    kind: 'operation',
    description: operation.description,
    code: operation.code,
    base: link(operation.base),
    system: level === 'system',
    instance: level === 'instance',
    ...scope,
    parameter: operation.parameters.map(({ name, use, min, max, type, profile }) =>
      compact({
        name,
        use,
        min,
        max: max === Infinity ? '*' : String(max),
        type: type === 'parts' ? 'Any' : type,
        ...(recent ? { targetProfile: profile === undefined ? [] : [profile] } : { profile: link(profile) }),
      }),
    ),
  });
}
