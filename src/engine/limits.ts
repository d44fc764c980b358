import { knowledgeLimits } from '../knowledge/limits.js';

/** Each is a setting of the same name. docs/limits.md says what happens past it. */
export const defaultLimits = {
  ...knowledgeLimits,
  maxBodyMb: 32,
  maxNesting: 100,
  maxResources: 100_000,
  evaluationTimeoutMs: 5000,
  evaluationMemoryMb: 1024,
  maxQueue: 500,
  maxQueueMb: 512,
  maxPending: 10_000,
  fetchTimeoutMs: 3000,
  databaseTimeoutMs: 10_000,
};

export type Limits = typeof defaultLimits;
