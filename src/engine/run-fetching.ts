import { fixedToken } from '../ehr/backend-services.js';
import { fetchWanted } from '../ehr/fetch-wanted.js';
import type { Gathering, Wanting } from '../ehr/wanted.js';
import type { Program } from '../knowledge/program.js';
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
): Promise<Output> {
  const call = { ...input, configuredServer: settings.fhirServer };
  const first = await pool.run(file, call, programs);
  if (!isWanting(first)) return first;

  const server = first.server
    ? { base: first.server.base, tokens: fixedToken(first.server.token) }
    : { base: settings.fhirServer ?? '', tokens };
  const fetched = await fetchWanted(first.wanted, server, settings);
  const second = await pool.run(file, { ...call, fetched }, programs);
  if (isWanting(second)) throw new Error('A job asked for data a second time.');
  return second;
}
