import type { Site } from '../chart/supplied-data.js';
import type { Payload, Representation } from '../fhir/format.js';
import type { Module } from '../knowledge/module.js';
import type { Decision } from '../store/decisions.js';

/** A call to an operation, as it reaches the worker that will parse it. */
export interface Call {
  /** Absent for an empty body. */
  payload?: Payload;
  answerAs: Representation;
  /** When it arrived, in the server's configured time zone. */
  receivedAt: string;
  timeZone: string;
  strict: boolean;
  /** Absent in a call that an earlier release accepted for later. */
  site?: Site;
  /** It was made on a type, so its body may say which module is meant. */
  onType?: boolean;
}

/** What a job that decides gives. */
export type Deciding = { decision: Decision } | { decisions: Decision[] };

export const decisionsIn = (output: Deciding) => ('decision' in output ? [output.decision] : output.decisions);

/** A call that has been answered, with all that it takes to ask the same of another program. */
export interface AnsweredCall {
  /** The URL of its job, which is `Deciding`. */
  job: string;
  /** With whatever was fetched. */
  input: Call;
  /** The paths of the modules that were consulted. */
  modules: string[];
  decisions: Decision[];
  /** For a call that any module may hear: whether this one would. */
  suits?: (module: Module) => boolean;
}
