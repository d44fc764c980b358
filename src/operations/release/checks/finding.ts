import type { Issue } from '../../../fhir/outcome.js';
import type { Artifact } from '../../../knowledge/artifact.js';

/** Something wrong with knowledge that shows without a patient. */
export interface Finding extends Issue {
  artifact: Artifact;
  /** Where it has no position: texts by which to find its place in the resource, or one in its CQL. */
  clues?: string[];
  inCql?: string;
  /** Whether calls fail on it. Any other error lets them give a wrong answer. */
  fails?: boolean;
}

/** In the artifact being checked, unless it names another. */
export type Fault = Omit<Finding, 'artifact'> & Partial<Pick<Finding, 'artifact'>>;

export const fault = (severity: Issue['severity'], message: string, ...clues: string[]): Fault => ({
  severity,
  code: 'invalid',
  message,
  clues,
});

export const failing = (message: string, ...clues: string[]): Fault => ({
  ...fault('error', message, ...clues),
  fails: true,
});

/** The clues to a name: as JSON has it, or else anywhere. */
export const inQuotes = (name: string) => [`"${name}"`, name];
