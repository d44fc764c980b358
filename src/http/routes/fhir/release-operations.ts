import { asText, type Resource } from '../../../fhir/json.js';
import { describeIssue, operationOutcome } from '../../../fhir/outcome.js';
import { Arguments, type Operation } from '../../../fhir/parameters.js';
import { describeArtifact, moduleTypes } from '../../../knowledge/artifact.js';
import { argumentsOf } from '../../../operations/arguments.js';
import { checkModule } from '../../../operations/release/check-call.js';
import { checkOperation, retireOperation, rollbackOperation } from '../../../operations/release/definition.js';
import { retire, rollBack, type Withdrawn } from '../../../operations/release/publish-call.js';
import { shadowOperation, shadowReportOperation } from '../../../operations/shadow/definition.js';
import { writeShadowReport } from '../../../operations/shadow/report.js';
import { demand, roles } from '../../access/roles.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { audited } from './records.js';
import { artifactAt, callOf, type Served } from './served.js';

const given = (exchange: Exchange, operation: Operation) => new Arguments(argumentsOf(callOf(exchange)), operation);

function writeWithdrawn({ retired, issues }: Withdrawn, more: Record<string, string> = {}): Resource {
  const values = { ...more, retired: retired.map(describeArtifact), note: issues.map(describeIssue) };
  const parameter = Object.entries(values).flatMap(([name, held]) =>
    [held].flat().map((valueString) => ({ name, valueString })),
  );
  return { resourceType: 'Parameters', parameter };
}

/** An action's name can quote the chart, so only an auditor is told more than the counts. */
async function shadowReport(exchange: Exchange): Promise<Answer> {
  const { principal, query, shadows } = exchange;
  const module = shadows.meantBy(artifactAt(exchange));
  const decision = query.get('decision')?.replace(/^GuidanceResponse\//, '');
  if (decision !== undefined) demand(principal, ['auditor']);
  const report = await shadows.report(module, principal.roles.includes('auditor'), decision);
  const shown = new Set([...report.actions.flatMap(({ examples }) => examples), ...(decision ? [decision] : [])]);
  if (shown.size > 0)
    await audited(exchange, '$shadow-report', [module.path, ...[...shown].map((id) => `GuidanceResponse/${id}`)]);
  return ok(writeShadowReport(report));
}

const onModule = { level: 'instance', types: moduleTypes } as const;
const onSystem = { level: 'system', types: [], access: ['author'] } as const;

export const releaseOperations: Served[] = [
  {
    ...onModule,
    id: 'check',
    access: roles,
    operation: checkOperation,
    allowsGet: true,
    answer: async (exchange) => ok(operationOutcome(await checkModule(exchange.engine, artifactAt(exchange)))),
  },
  {
    ...onSystem,
    id: 'rollback',
    operation: rollbackOperation,
    async answer(exchange) {
      const name = asText(given(exchange, rollbackOperation).value('service')) ?? '';
      const done = await rollBack(exchange.engine, name, callOf(exchange).receivedAt, exchange.actor);
      const { service, from, to } = done;
      return ok(writeWithdrawn(done, { service, from: describeArtifact(from), to: describeArtifact(to) }));
    },
  },
  {
    ...onSystem,
    id: 'retire',
    operation: retireOperation,
    async answer(exchange) {
      const asked = given(exchange, retireOperation);
      const wanted = { version: asText(asked.value('version')), all: asked.value('all') === true };
      return ok(
        writeWithdrawn(await retire(exchange.engine, asText(asked.value('name')) ?? '', wanted, exchange.actor)),
      );
    },
  },
  {
    ...onModule,
    id: 'shadow',
    access: ['author'],
    operation: shadowOperation,
    async answer(exchange) {
      const stops = given(exchange, shadowOperation).value('stop') === true;
      const { shadows, actor } = exchange;
      await shadows[stops ? 'stop' : 'start'](shadows.meantBy(artifactAt(exchange)), actor);
      return shadowReport(exchange);
    },
  },
  {
    ...onModule,
    id: 'shadow-report',
    access: ['author', 'auditor'],
    operation: shadowReportOperation,
    allowsGet: true,
    answer: shadowReport,
  },
];
