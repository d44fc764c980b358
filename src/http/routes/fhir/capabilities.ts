import { releaseOf } from '../../../fhir/dialect.js';
import { compact, type JsonObject, type Resource } from '../../../fhir/json.js';
import { isSettled } from '../../../fhir/restate/types.js';
import { knowledgeTypes } from '../../../knowledge/artifact.js';
import { searchParameters } from '../../../knowledge/search.js';
import { recordSearchParameters } from '../../../records/query.js';
import { version } from '../../../version.js';
import { auditSearchParameters } from './audit.js';
import type { Exchange } from './exchange.js';
import { isRecent, isUnnamed } from './operation-definitions.js';
import { servedOperations } from './operations.js';
import type { Served } from './served.js';

const startedAt = new Date().toISOString();
const codes = (...names: string[]) => names.map((code) => ({ code }));

const storedInteractions = [
  'read',
  'vread',
  'update',
  'delete',
  'history-instance',
  'history-type',
  'create',
  'search-type',
];

const resultParameters = [
  { name: '_sort', type: 'string' },
  { name: '_summary', type: 'token' },
  { name: '_elements', type: 'string' },
];

/** A type that is served, and that the statement's own version of FHIR has no code for. */
const otherResource = (base: string, type: string): JsonObject => ({
  url: 'urn:cairn:extension:other-resource',
  extension: [
    { url: 'type', valueCode: type },
    ...(knowledgeTypes.includes(type) ? storedInteractions : []).map((valueCode) => ({
      url: 'interaction',
      valueCode,
    })),
    ...servedOperations
      .filter(({ types }) => types.includes(type))
      .map(({ id }) => ({ url: 'operation', valueUri: `${base}/OperationDefinition/${id}` })),
  ],
});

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
    interaction: codes(...storedInteractions),
    versioning: 'versioned-update',
    readHistory: true,
    updateCreate: true,
    searchParam: [...[...searchParameters].map(([name, { type }]) => ({ name, type })), ...resultParameters],
  };
  const searched = (parameters: Record<string, string>, ...more: string[]) => ({
    interaction: codes('read', 'search-type', ...more),
    searchParam: [...Object.entries(parameters).map(([name, type]) => ({ name, type })), ...resultParameters],
  });
  const records = {
    GuidanceResponse: { ...searched(recordSearchParameters, 'delete'), conditionalDelete: 'multiple' },
    AuditEvent: searched(auditSearchParameters),
  };
  const others = servedOperations
    .flatMap(({ types }) => types)
    .filter((type) => ![...knowledgeTypes, ...Object.keys(records), 'Resource'].includes(type));
  const unnamed = [...new Set([...knowledgeTypes, ...others])].filter((type) => isUnnamed(type, dialect));
  const resource = [
    ...knowledgeTypes.map((type) => withOperations(type, stored)),
    ...Object.entries(records).map(([type, served]) => withOperations(type, served)),
    ...(recent ? [...new Set(others)].map((type) => withOperations(type, {})) : []),
  ].filter(({ type }) => !unnamed.includes(type));
  const isStatement = isSettled(dialect);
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
        extension: unnamed.map((type) => otherResource(base, type)),
        mode: 'server',
        documentation:
          unnamed.length > 0 ? `Also serves types of other versions of FHIR: ${unnamed.join(', ')}.` : undefined,
        resource,
        interaction: isStatement ? codes('transaction', 'batch') : codes('transaction'),
        transactionMode: isStatement ? undefined : 'both',
        operation: general.map(listed),
      }),
    ],
  });
}
