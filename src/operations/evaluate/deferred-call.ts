import type { Logger } from 'pino';
import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { runFetching } from '../../engine/run-fetching.js';
import type { Payload } from '../../fhir/format.js';
import type { Resource } from '../../fhir/json.js';
import { errorIssue, FhirError } from '../../fhir/outcome.js';
import { asFailed } from '../../guidance/write-response.js';
import type { Artifact } from '../../knowledge/artifact.js';
import type { KeptInputs } from '../../records/kept-inputs.js';
import type { Decision } from '../../store/decisions.js';
import type { PendingCall } from '../../store/pending-calls.js';
import { evaluateFile } from './call.js';
import type acceptJob from './deferred-job.js';
import type { EvaluateCall, Evaluated } from './job.js';

const acceptFile = jobFile<typeof acceptJob>('./deferred-job.js', import.meta.url);

/** The `call` of a pending call. This is a storage format: add to it, but never change it. */
type StoredCall = Omit<Call, 'payload'> & { sent?: Omit<Payload, 'bytes'> };

/** Resolves with an `in-progress` response, once all that it takes to complete it is stored. */
export async function acceptCall(engine: Engine, module: Artifact, call: Call, requester: string): Promise<Evaluated> {
  const { store, settings, pool } = engine;
  if ((await store.pendingCalls.count()) >= settings.maxPending) {
    const message = `${settings.maxPending} calls are in progress, which is the limit (--max-pending). Try again.`;
    throw new FhirError('throttled', [errorIssue('throttled', message)]);
  }
  const accepted = await pool.run(acceptFile, call, [await engine.program(module)]);
  const { payload, ...rest } = call;
  const { bytes, ...sent } = payload ?? { format: 'json' as const };
  await store.pendingCalls.accept(
    { ...accepted.decision, requester },
    { call: JSON.stringify({ ...rest, sent } satisfies StoredCall), body: bytes ? Buffer.from(bytes) : null },
  );
  engine.events.emit('accepted', accepted.decision.id);
  return accepted;
}

/** By the knowledge and the clock of the moment when it was accepted. Rejects only if it is worth trying again. */
export async function completeCall(engine: Engine, id: string, log: Logger): Promise<void> {
  const { pendingCalls, decisions } = engine.store;
  const [pending, promised] = [await pendingCalls.read(id), await decisions.read(id)];
  if (!pending || !promised) return;
  const outcome = await evaluate(engine, promised, pending).catch((error: unknown): Decision => {
    if (error instanceof FhirError && error.refusal === 'unavailable') throw error;
    if (!(error instanceof FhirError)) log.error({ err: error, decision: id }, 'A call in progress failed');
    const issues = error instanceof FhirError ? error.issues : [errorIssue('exception', 'Cairn failed. See its log.')];
    const { dialect } = JSON.parse(promised.inputs) as KeptInputs;
    const response = asFailed(JSON.parse(promised.response) as Resource, dialect, issues);
    return { ...promised, status: 'failure', response: JSON.stringify(response) };
  });
  if (await pendingCalls.complete({ ...outcome, snapshot: promised.snapshot })) engine.events.emit('decided', outcome);
}

async function evaluate(engine: Engine, promised: Decision, pending: PendingCall): Promise<Decision> {
  const { sent, ...call } = JSON.parse(pending.call) as StoredCall;
  const payload = sent && pending.body ? { ...sent, bytes: pending.body } : undefined;
  const { program } = await engine.knowledgeBehind(promised);
  const input = { ...call, payload, id: promised.id };
  return (await runFetching<EvaluateCall, Evaluated>(engine, evaluateFile, input, [program])).output.decision;
}
