import { compact, type Resource } from './json.js';

export type Severity = 'error' | 'warning' | 'information';

/** The codes of FHIR's issue-type that every version we speak has. */
export type IssueCode =
  | 'invalid'
  | 'structure'
  | 'required'
  | 'value'
  | 'invariant'
  | 'login'
  | 'forbidden'
  | 'processing'
  | 'not-supported'
  | 'duplicate'
  | 'not-found'
  | 'too-long'
  | 'code-invalid'
  | 'extension'
  | 'too-costly'
  | 'business-rule'
  | 'conflict'
  | 'incomplete'
  | 'transient'
  | 'exception'
  | 'timeout'
  | 'throttled'
  | 'informational';

/** A place in CQL source. Lines and columns count from 1. */
export interface SourcePosition {
  library?: string;
  line: number;
  column: number;
}

export interface Issue {
  /** For a doubt of the logic's: what would mend it, which a card leaves out. */
  remedy?: string;
  severity: Severity;
  code: IssueCode;
  /** The cause and, where there is one, the remedy. */
  message: string;
  /** The element at fault, such as `Order.detail[0]`. */
  element?: string;
  position?: SourcePosition;
}

export const errorIssue = (code: IssueCode, message: string, element?: string): Issue => ({
  severity: 'error',
  code,
  message,
  element,
});

export const warningIssue = (code: IssueCode, message: string, element?: string): Issue => ({
  severity: 'warning',
  code,
  message,
  element,
});

/** Why a request was refused. The HTTP layer maps each to one status. */
export type Refusal =
  | 'unreadable'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'not-allowed'
  | 'not-acceptable'
  | 'conflict'
  | 'gone'
  | 'stale'
  | 'too-large'
  | 'unsupported-media'
  | 'unprocessable'
  | 'throttled'
  | 'unavailable';

const mostIssues = 1000;
const gravity: Record<Severity, number> = { error: 2, warning: 1, information: 0 };

/** One large request can have millions of issues. The gravest are listed, and the last issue counts the rest. */
function abridged(issues: Issue[]): Issue[] {
  if (issues.length <= mostIssues) return issues;
  const listed = issues.toSorted((a, b) => gravity[b.severity] - gravity[a.severity]);
  const rest = listed.splice(mostIssues - 1);
  const severity = rest[0]?.severity ?? 'information';
  return [...listed, { severity, code: 'too-costly', message: `${rest.length} more issues are not listed.` }];
}

/** A fault that the caller is told about, as an OperationOutcome. Any other error is a bug of ours. */
export class FhirError extends Error {
  readonly issues: Issue[];

  constructor(
    readonly refusal: Refusal,
    issues: Issue[],
  ) {
    const listed = abridged(issues);
    super(listed.map(describeIssue).join('\n'));
    this.issues = listed;
  }
}

export const unreadable = (message: string, element?: string) =>
  new FhirError('unreadable', [errorIssue('invalid', message, element)]);

export const unprocessable = (message: string, element?: string) =>
  new FhirError('unprocessable', [errorIssue('processing', message, element)]);

export const notFound = (message: string) => new FhirError('not-found', [errorIssue('not-found', message)]);

export const notAcceptable = (message: string, element?: string) =>
  new FhirError('not-acceptable', [errorIssue('not-supported', message, element)]);

export const conflict = (message: string) => new FhirError('conflict', [errorIssue('conflict', message)]);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function describePosition({ library, line, column }: SourcePosition): string {
  return `${library ? `${library}, ` : ''}line ${line}, column ${column}`;
}

export function describeIssue({ element, position, message }: Issue): string {
  const place = position ? describePosition(position) : element;
  return place ? `${place}: ${message}` : message;
}

/** Uses only elements that mean the same from 1.0.2 to R5, so that one outcome serves every dialect. */
export function operationOutcome(issues: Issue[], id?: string): Resource {
  return compact({
    resourceType: 'OperationOutcome',
    id,
    issue: abridged(issues).map((issue) =>
      compact({
        severity: issue.severity,
        code: issue.code,
        details: { text: issue.message },
        diagnostics: describeIssue(issue),
        location: [issue.element, issue.position && describePosition(issue.position)].filter((at) => at !== undefined),
      }),
    ),
  });
}
