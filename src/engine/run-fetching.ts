import { fixedToken } from '../ehr/backend-services.js';
import { fetchWanted } from '../ehr/fetch-wanted.js';
import type { Gathering, Wanting } from '../ehr/wanted.js';
import type { Program } from '../knowledge/program.js';
import { decisionsIn, type AnsweredCall, type Call, type Deciding } from './call.js';
import type { Engine } from './engine.js';
import type { Job } from './job.js';
import type { JobFile } from './pool.js';

const isWanting = (reply: object): reply is Wanting => 'wanted' in reply;

/** Runs a job that may ask for data. A worker never waits on the network: the job ends, and runs again with the data. */
export async function runFetching<Input, Output extends object>(
  { pool, settings, tokens }: Engine,
  file: JobFile<Job<Input & Gathering, Output | Wanting>>,
  input: Input,
  programs: Program[],
): Promise<{ output: Output; input: Input & Gathering }> {
  const call = { ...input, configuredServer: settings.fhirServer };
  const first = await pool.run(file, call, programs);
  if (!isWanting(first)) return { output: first, input: call };

  const server = first.server
    ? { base: first.server.base, tokens: fixedToken(first.server.token) }
    : { base: settings.fhirServer ?? '', tokens };
  const fetched = await fetchWanted(first.wanted, server, settings);
  const complete = { ...call, fetched };
  const second = await pool.run(file, complete, programs);
  if (isWanting(second)) throw new Error('A job asked for data a second time.');
  return { output: second, input: complete };
}

/** Runs a job that decides. Resolves only once its decisions are stored, as `settle` leaves them. */
export async function answerCall<Input extends Call, Output extends Deciding>(
  engine: Engine,
  file: JobFile<Job<Input & Gathering, Output | Wanting>>,
  call: Input,
  programs: Program[],
  { suits, settle }: Pick<AnsweredCall, 'suits'> & { settle?: (output: Output) => Promise<Output> } = {},
): Promise<Output> {
  const { input, output } = await runFetching(engine, file, call, programs);
  const settled = settle ? await settle(output) : output;
  await engine.conclude({ job: file.url, input, suits, decisions: decisionsIn(settled) }, programs);
  return settled;
}
