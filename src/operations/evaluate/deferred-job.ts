import type { Call } from '../../engine/call.js';
import { job, onlyModule } from '../../engine/job.js';
import { writeResource } from '../../fhir/format.js';
import { inProgress } from '../../records/decide.js';
import type { Evaluated } from './job.js';
import { readRequest } from './request.js';

/** `$evaluate` with `Prefer: respond-async`: a request that cannot be used is refused now, and any other is `in-progress`. */
export default job<Call, Evaluated>((call, programs) => {
  const program = onlyModule(programs);
  const { dialect = program.module.dialect } = call.answerAs;
  const request = readRequest(program, call);
  const { response, decision } = inProgress(program, request, dialect);
  return { body: writeResource(response, { ...call.answerAs, dialect }), decision };
});
