import type { Resource } from '../../../fhir/json.js';
import { moduleTypes } from '../../../knowledge/artifact.js';
import { explainOperation, impactOperation, replayOperation } from '../../../operations/review/definition.js';
import { explainDecision } from '../../../operations/review/explain-call.js';
import { writeExplanation } from '../../../operations/review/explanation.js';
import { assessImpact, writeImpact } from '../../../operations/review/impact-call.js';
import { replayDecision } from '../../../operations/review/replay-call.js';
import { ok, type Answer, type Exchange } from './exchange.js';
import { audited } from './records.js';
import { artifactAt, callOf, type Served } from './served.js';

async function impact(exchange: Exchange): Promise<Answer> {
  const module = artifactAt(exchange);
  const found = await assessImpact(exchange.engine, module, callOf(exchange));
  const shown = found.examples.map(({ decision }) => `GuidanceResponse/${decision}`);
  await audited(exchange, '$impact', [module.path, ...shown]);
  return ok(writeImpact(found));
}

function onRecord(action: string, run: (exchange: Exchange, id: string) => Promise<Resource>): Served['answer'] {
  return async (exchange) => {
    const [, id = ''] = exchange.segments;
    const body = await run(exchange, id);
    await audited(exchange, action, [`GuidanceResponse/${id}`]);
    return ok(body);
  };
}

export const reviewOperations: Served[] = [
  {
    id: 'explain',
    access: ['auditor'],
    operation: explainOperation,
    level: 'instance',
    types: ['GuidanceResponse'],
    allowsGet: true,
    answer: onRecord('$explain', async ({ engine }, id) => writeExplanation(await explainDecision(engine, id))),
  },
  {
    id: 'replay',
    access: ['auditor'],
    operation: replayOperation,
    level: 'instance',
    types: ['GuidanceResponse'],
    answer: onRecord('$replay', ({ engine, as }, id) => replayDecision(engine, id, as.dialect)),
  },
  {
    id: 'impact',
    access: ['auditor'],
    operation: impactOperation,
    level: 'instance',
    types: moduleTypes,
    answer: impact,
  },
];
