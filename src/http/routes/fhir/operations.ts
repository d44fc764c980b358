import type { Call } from '../../../engine/call.js';
import { dialects, versionOf } from '../../../fhir/dialect.js';
import { notFound, operationOutcome, type FhirError } from '../../../fhir/outcome.js';
import { output } from '../../../fhir/parameters.js';
import { moduleTypes, type Artifact } from '../../../knowledge/artifact.js';
import { applyDefinition } from '../../../operations/apply/call.js';
import { applyOperation } from '../../../operations/apply/definition.js';
import { listRequirements } from '../../../operations/data-requirements/call.js';
import { dataRequirementsOperation } from '../../../operations/data-requirements/definition.js';
import { addressedModule, evaluateModule } from '../../../operations/evaluate/call.js';
import { acceptCall } from '../../../operations/evaluate/deferred-call.js';
import { evaluateOperation, evaluateServiceOperation } from '../../../operations/evaluate/definition.js';
import { orderEvaluateOperation, orderVerifyOperation } from '../../../operations/gao/definition.js';
import { evaluateExpression, evaluateLibrary } from '../../../operations/library/call.js';
import { cqlOperation, libraryEvaluateOperation } from '../../../operations/library/definition.js';
import { triggerModules } from '../../../operations/trigger/call.js';
import { triggerOperation } from '../../../operations/trigger/definition.js';
import { validateResource } from '../../../operations/validate/call.js';
import { validateOperation } from '../../../operations/validate/definition.js';
import { roles } from '../../access/roles.js';
import { notAllowed } from '../../errors.js';
import { payloadOf, preferenceOf } from '../../media.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { releaseOperations } from './release-operations.js';
import { reviewOperations } from './review-operations.js';
import { artifactAt, callOf, type Served } from './served.js';

const apply = (id: string, type: string, returns: string): Served => ({
  id,
  access: ['caller'],
  operation: applyOperation(type, returns),
  level: 'instance',
  types: [type],
  allowsGet: true,
  async answer(exchange) {
    const call = { ...callOf(exchange), query: [...exchange.query] };
    const applied = await applyDefinition(exchange.engine, artifactAt(exchange), call);
    return 'body' in applied ? ok(applied.body) : { status: 422, body: operationOutcome(applied.issues) };
  },
});

async function evaluate({ engine, request, principal }: Exchange, module: Artifact, call: Call): Promise<Answer> {
  const isAsync = preferenceOf(request, 'respond-async') !== undefined;
  const { body, decision } = await (isAsync
    ? acceptCall(engine, module, call, principal.name)
    : evaluateModule(engine, module, call));
  return { status: isAsync ? 202 : 200, body, location: `GuidanceResponse/${decision.id}` };
}

export const servedOperations: Served[] = [
  {
    id: 'module-evaluate',
    access: ['caller'],
    operation: evaluateOperation,
    level: 'instance',
    types: moduleTypes,
    answer: (exchange) => evaluate(exchange, artifactAt(exchange), callOf(exchange)),
  },
  {
    id: 'service-evaluate',
    access: ['caller'],
    operation: evaluateServiceOperation,
    level: 'type',
    types: moduleTypes,
    async answer(exchange) {
      const call = { ...callOf(exchange), onType: true };
      return evaluate(exchange, await addressedModule(exchange.engine, call, exchange.query), call);
    },
  },
  apply('plan-apply', 'PlanDefinition', 'CarePlan'),
  apply('activity-apply', 'ActivityDefinition', 'Any'),
  {
    id: 'trigger',
    access: ['caller'],
    operation: triggerOperation,
    level: 'system',
    types: [],
    answer: async (exchange) => ok(await triggerModules(exchange.engine, { ...callOf(exchange), base: exchange.base })),
  },
  ...reviewOperations,
  ...releaseOperations,
  {
    id: 'order-evaluate',
    access: ['caller'],
    operation: orderEvaluateOperation,
    level: 'type',
    types: ['Order'],
    answer: async (exchange) => ok(await exchange.orders.evaluate(callOf(exchange), exchange.origin)),
  },
  {
    id: 'order-verify',
    access: roles,
    operation: orderVerifyOperation,
    level: 'type',
    types: ['Order'],
    answer: async (exchange) => ok(await exchange.orders.verify(callOf(exchange))),
  },
  {
    id: 'validate',
    access: roles,
    operation: validateOperation,
    level: 'type',
    types: ['Resource'],
    async answer(exchange) {
      const { engine, segments, query } = exchange;
      const [type = '', profileInQuery] = [segments[0], query.get('profile') ?? undefined];
      return ok(await validateResource(engine, { type, payload: payloadOf(exchange), profileInQuery }));
    },
  },
  {
    id: 'library-evaluate',
    access: ['caller', 'author'],
    operation: libraryEvaluateOperation,
    level: 'instance',
    types: ['Library'],
    answer: async (exchange) => ok(await evaluateLibrary(exchange.engine, artifactAt(exchange), callOf(exchange))),
  },
  {
    id: 'cql',
    access: ['caller', 'author'],
    operation: cqlOperation,
    level: 'system',
    types: [],
    answer: async (exchange) => ok(await evaluateExpression(exchange.engine, callOf(exchange))),
  },
  {
    id: 'data-requirements',
    access: roles,
    operation: dataRequirementsOperation,
    level: 'instance',
    types: [...moduleTypes, 'Library'],
    allowsGet: true,
    answer: async (exchange) => ok(await listRequirements(exchange.engine, artifactAt(exchange), callOf(exchange))),
  },
  {
    id: 'versions',
    access: 'anyone',
    operation: {
      code: 'versions',
      base: 'http://hl7.org/fhir/OperationDefinition/CapabilityStatement-versions',
      description: 'Lists the values that fhirVersion can take in a media type.',
      parameters: [output('version', '1..*', 'code'), output('default', '1..1', 'code')],
    },
    level: 'system',
    types: [],
    allowsGet: true,
    answer: () =>
      ok({
        resourceType: 'Parameters',
        parameter: [
          ...dialects.map((dialect) => ({ name: 'version', valueCode: versionOf(dialect) })),
          { name: 'default', valueCode: versionOf('R4') },
        ],
      }),
  },
];

export function operationAt(method: string, segments: string[]): Served | FhirError {
  const [type = ''] = segments;
  const candidates = servedOperations.filter(({ operation }) => `$${operation.code}` === segments.at(-1));
  const level = (['system', 'type', 'instance'] as const)[segments.length - 1];
  const served = candidates.find(
    (held) =>
      held.level === level && (level === 'system' || held.types.includes(type) || held.types.includes('Resource')),
  );
  if (!served) {
    const places = candidates.flatMap(placesOf);
    return notFound(
      `There is no operation at ${segments.join('/')}.${places.length > 0 ? ` It is at ${places.join(', ')}.` : ''}`,
    );
  }
  if (method === 'POST' || (served.allowsGet && method === 'GET')) return served;
  return notAllowed(method, `$${served.operation.code}`, 'POST');
}

function placesOf({ level, types, operation: { code } }: Served): string[] {
  return level === 'system'
    ? [`/fhir/$${code}`]
    : types.map((type) => `/fhir/${type}${level === 'instance' ? '/{id}' : ''}/$${code}`);
}
