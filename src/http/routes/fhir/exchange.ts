import type { Resource } from '../../../fhir/json.js';
import type { Issue } from '../../../fhir/outcome.js';
import type { Visit } from '../../endpoint.js';
import type { Negotiated } from '../../media.js';

/** One request under /fhir, or one entry of a Bundle. */
export interface Exchange extends Visit {
  /** The absolute URL of /fhir. */
  base: string;
  /** The decoded parts of the path after the base. */
  segments: string[];
  query: URLSearchParams;
  as: Negotiated;
}

export interface Answer {
  status: number;
  /** Text is already in the negotiated format. */
  body?: Resource | string;
  versionId?: string;
  lastUpdated?: string;
  /** Relative to the base. */
  location?: string;
  warnings?: Issue[];
}

export const ok = (body: Resource | string): Answer => ({ status: 200, body });
