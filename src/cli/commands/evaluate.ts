import { Command } from 'commander';
import { Engine } from '../../engine/engine.js';
import type { Payload } from '../../fhir/format.js';
import { evaluateFile, evaluateModule } from '../../operations/evaluate/call.js';
import { explainDecision } from '../../operations/review/explain-call.js';
import { writeExplanation } from '../../operations/review/explanation.js';
import { findModule } from '../find-module.js';
import { printExplanation } from '../print/explanation.js';
import { printGuidance } from '../print/guidance.js';
import { readInput } from '../read-input.js';
import { addSettings, contentSettings, evaluationSettings, readSettings } from '../settings/settings.js';

const settingNames = [...contentSettings, ...evaluationSettings, 'timeZone', 'absentType', 'acceptWarning'] as const;

export default addSettings(new Command('evaluate'), [...settingNames])
  .description('evaluate one request with no server')
  .argument('<module>', "the module's id or URL")
  .argument('<file>', 'the Parameters of an $evaluate call, or a Bundle of data, in JSON or XML; - for standard input')
  .option('--json', 'print the GuidanceResponse and nothing else')
  .option('--explain', 'also say which definitions and data decided it; with --json, print only that, as $explain does')
  .addHelpText(
    'after',
    `
Exits with 0 if guidance was given, 1 for data-required or failure, and 2 if the input cannot be used.

Example:
  cairn evaluate imaging-appropriateness order.json --content ./my-rules`,
  )
  .action(
    async (name: string, file: string, { json, explain }: { json?: boolean; explain?: boolean }, command: Command) => {
      const payload = await readRequest(file);
      const engine = await Engine.open(
        { ...readSettings(command, [...settingNames]), data: undefined, workers: 1, triesContent: true },
        evaluateFile,
      );
      try {
        for (const problem of engine.knowledge.problems) console.error(`warning: ${problem}`);
        const call = { ...engine.call(payload, { format: 'json', pretty: true }), withGuidance: true };
        const { body, guidance, decision } = await evaluateModule(engine, findModule(engine.catalog, name), call);
        const explanation = explain && (await explainDecision(engine, decision.id));
        if (json) console.log(explanation ? JSON.stringify(writeExplanation(explanation), undefined, 2) : body);
        else
          console.log(
            [guidance && printGuidance(guidance), explanation && printExplanation(explanation)]
              .filter(Boolean)
              .join('\n'),
          );
        process.exitCode = ['success', 'data-requested'].includes(decision.status) ? 0 : 1;
      } finally {
        await engine.close();
      }
    },
  );

async function readRequest(file: string): Promise<Payload> {
  const resource = await readInput(file);
  const isCall = resource.resourceType === 'Parameters';
  const parameters = isCall ? resource : { resourceType: 'Parameters', parameter: [{ name: 'inputData', resource }] };
  return { bytes: Buffer.from(JSON.stringify(parameters)), format: 'json' };
}
