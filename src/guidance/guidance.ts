import type { SuppliedData } from '../chart/supplied-data.js';
import type { Requirement } from '../fhir/data-requirement.js';
import type { Doubt } from '../fhir/doubt.js';
import type { JsonObject, Resource } from '../fhir/json.js';
import type { Issue } from '../fhir/outcome.js';
import type { Argument } from '../fhir/parameters.js';
import type { Citation } from '../knowledge/program.js';

/** What every protocol decodes into. */
export interface GuidanceRequest {
  requestId?: string;
  /** The logic's clock and time zone: a dateTime with its offset. */
  now: string;
  /** False where the caller set the clock, which is then exact. */
  clockIsOurs?: boolean;
  /** For the module's own `in` parameters. */
  parameters: Argument[];
  /** The operation's context (`setting`, `userType`, ...), for libraries that declare it. */
  context: Argument[];
  data: SuppliedData;
  /** A reference to the patient. */
  patient?: string;
  encounter?: string;
  /** What happened. With it, a plan's action that has triggers applies only if one of them matches. */
  event?: { type: string; name?: string; resource?: Resource };
  /** Refuse departures from profiles, where otherwise they are warnings. */
  strict: boolean;
}

export interface Documentation {
  type?: string;
  title?: string;
  url?: string;
  citation?: string;
  contentType?: string;
  data?: string;
}

export interface Link {
  label: string;
  url: string;
  type: 'absolute' | 'smart';
  appContext?: string;
}

export const behaviors = ['grouping', 'selection', 'required', 'precheck', 'cardinality'] as const;

export interface Action {
  identifier?: JsonObject;
  label?: string;
  title?: string;
  description?: string;
  textEquivalent?: string;
  indicator?: 'info' | 'warning' | 'critical';
  /** Why it applies, in a clinician's words. */
  because?: string;
  /** Codings */
  overrideReasons?: JsonObject[];
  links?: Link[];
  type?: 'create' | 'update' | 'remove' | 'fire-event';
  concepts: JsonObject[];
  documentation: Documentation[];
  evidence: Documentation[];
  /** References */
  participants: JsonObject[];
  /** A relationship is in R4's words, such as `before` or `after-end`. An offset is a Duration or a Range. */
  relatedActions?: { identifier: JsonObject; relationship: string; offset?: JsonObject }[];
  /** What only a plan says, in R4's forms. `type` is one that is not a standard action type. */
  planned?: {
    priority?: string;
    type?: JsonObject;
    timing: JsonObject;
    conditions: JsonObject[];
    extensions: JsonObject[];
  };
  /** The definitions behind a rule's or a plan's conditions and dynamic values, its parents' included. */
  decidedBy?: string[];
  behavior: Partial<Record<(typeof behaviors)[number], string>>;
  /** What is proposed. */
  resource?: Resource;
  /** A reference to something that the caller already has. */
  target?: string;
  actions: Action[];
}

export type GuidanceStatus = 'success' | 'data-requested' | 'data-required' | 'failure';

/** What every protocol encodes from. */
export interface Guidance {
  status: GuidanceStatus;
  subject?: string;
  actions: Action[];
  /** A rule's or a plan's actions whose conditions did not hold. */
  withheld?: { title: string; decidedBy: string[] }[];
  /** The `out` parameters, as entries of a Parameters resource. */
  outputs: JsonObject[];
  /** What to send for a better answer, or for any. */
  requirements: Requirement[];
  messages: Issue[];
  /** Those of the messages that say that the logic could not use some data or codes. */
  doubts?: string[];
  /** What a clinician should be told was not checked: those, and the data that the logic read and may not have all of. */
  unchecked?: Doubt[];
  /** What the logic asked for, in words, where a complete search shows that the patient has none. */
  notOnRecord?: string[];
  citations: Citation[];
}
