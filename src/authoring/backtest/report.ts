import type { GuidanceStatus } from '../../guidance/guidance.js';

/** What evaluations are counted by. `skipped` counts what was in the input and had no evaluation. */
export const kinds = ['actions', 'questions', 'doubts', 'failures', 'guesses', 'skipped'] as const;

export type Kind = (typeof kinds)[number];

export interface Finding {
  kind: Kind;
  /** Findings of one kind and name are counted together. */
  name: string;
  title: string;
  indicator?: string;
  /** What is particular to this one. */
  detail?: string;
}

export interface Example {
  patient: string;
  order?: string;
  date?: string;
  detail?: string;
}

/** One evaluation or, with no status, something that was skipped. */
export interface Outcome extends Pick<Example, 'order' | 'date'> {
  status?: GuidanceStatus;
  findings: Finding[];
}

export interface Row extends Pick<Finding, 'name' | 'indicator'> {
  /** The commonest of its `wordings`. */
  title: string;
  wordings: number;
  count: number;
  /** Of all evaluations, from 0 to 1. */
  rate?: number;
  patients: number;
  examples: Example[];
}

/** A line or a file whose data is in no chart. */
export interface Problem {
  file: string;
  line?: number;
  message: string;
}

export interface Report extends Record<Kind, Row[]> {
  module: string;
  /** What there is one evaluation for. */
  each: 'order' | 'patient';
  /** The clock, where it is the same for all. */
  now?: string;
  patients: number;
  evaluations: number;
  statuses: Record<GuidanceStatus, number>;
  /** How many rarer rows each list leaves out. */
  unlisted: Partial<Record<Kind, number>>;
  /** The types that the module reads, and of which the input holds none at all. */
  missingTypes: string[];
  files: number;
  resources: number;
  passedOverCount: number;
  /** The first of the files that are not FHIR. */
  passedOver: string[];
  problemCount: number;
  /** The first of them, by file and line. */
  problems: Problem[];
}
