import { wantedFromConfigured, type Gathering, type Wanting } from '../../ehr/wanted.js';
import type { Call } from '../../engine/call.js';
import { job, onlyModule } from '../../engine/job.js';
import { writeResource } from '../../fhir/format.js';
import type { Guidance } from '../../guidance/guidance.js';
import { decide, type DecideOptions } from '../../records/decide.js';
import type { Decision } from '../../store/decisions.js';
import { readRequest } from './request.js';

export interface Evaluated {
  body: string;
  decision: Decision;
  /** Only when asked for: it is not free to pass between threads. */
  guidance?: Guidance;
}

export type EvaluateCall = Call & Pick<DecideOptions, 'id'> & { withGuidance?: boolean };

/** `$evaluate` on a module, from the request's bytes to the response's. */
export default job<EvaluateCall & Gathering, Evaluated | Wanting>(async (call, programs, keep) => {
  const program = onlyModule(programs);
  const request = readRequest(program, call);
  const wanted = wantedFromConfigured(call, [{ program, request }]);
  if (wanted) return { wanted };
  const { format, pretty, dialect = program.module.dialect } = call.answerAs;
  const restated = call.answerAs.dialect !== undefined;
  const { guidance, response, decision } = await decide(program, request, { keep, dialect, restated, id: call.id });
  const body = format === 'json' && !pretty ? decision.response : writeResource(response, { format, pretty, dialect });
  return { body, decision, guidance: call.withGuidance ? guidance : undefined };
});
