import { job, onlyModule } from '../../engine/job.js';
import { describeIssue, unprocessable } from '../../fhir/outcome.js';
import type { Guidance } from '../../guidance/guidance.js';
import { intercepted } from '../../guidance/loaded-program.js';
import { differencesOf } from '../../records/differences.js';
import { rerun, type Recorded } from '../../records/rerun.js';
import type { ExplainedOutcome, Explanation } from './explanation.js';
import { Trace, type Sources } from './trace.js';

/** `$explain`: runs a record again, watching every definition. */
export default job<{ recorded: Recorded; sources: Sources }, Omit<Explanation, 'knowledge'>>(
  async ({ recorded, sources }, programs) => {
    const trace = new Trace(sources);
    const program = intercepted(onlyModule(programs), (logic, inputs) => {
      const note = trace.nextRun(logic.name ?? '', [...inputs.parameters.values()].flat());
      return logic.start({ ...inputs, observer: { definition: note } });
    });
    const { reservations, result } = await rerun(program, recorded);
    if (!result) throw unprocessable(`${reservations.join(' ')} It cannot be explained.`);

    const { guidance, before, after } = result;
    return {
      status: guidance.status,
      same: differencesOf(before, after).length === 0,
      reservations,
      messages: guidance.messages.map(describeIssue),
      actions: guidance.actions.map((action) => trace.explainAction(action, guidance.actions)),
      absences: absencesOf(guidance, trace),
      definitions: [...trace.definitions.values()].map(({ isRoot: _, texts: __, ...definition }) => definition),
      resources: [...trace.labels].map(([resource, reference]) => ({ reference, resource })),
    };
  },
);

function absencesOf({ status, actions, withheld }: Guidance, trace: Trace): ExplainedOutcome[] {
  if (status === 'failure') return [];
  if (status === 'data-required')
    return [{ title: 'No guidance: data is required', ...trace.behind(['Data Required']) }];
  if (withheld && withheld.length > 0)
    return withheld.map(({ title, decidedBy }) => ({ title, ...trace.behind(decidedBy) }));
  return actions.length > 0 ? [] : [{ title: 'No action', ...trace.behind() }];
}
