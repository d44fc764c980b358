import type { Site } from '../chart/supplied-data.js';
import type { Payload, Representation } from '../fhir/format.js';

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
}
