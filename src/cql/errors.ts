import { describeIssue, messageOf, type Issue } from '../fhir/outcome.js';

/** The logic cannot be loaded, or failed on the data. */
export class LogicError extends Error {
  constructor(readonly issue: Issue) {
    super(describeIssue(issue));
  }
}

/** The patient's data is not what the model says: a fault of whoever sent it, and not of the logic. */
export class MalformedData extends Error {}

/** What was given for a parameter does not fit its declared type. */
export class ParameterMismatch extends Error {
  constructor(
    readonly parameter: string,
    message: string,
  ) {
    super(message);
  }
}

const ofJavaScript = [TypeError, RangeError, SyntaxError, ReferenceError];

/** Why something failed, for a user. What JavaScript says of its own objects would tell them nothing. */
export function causeOf(error: unknown): string {
  const isInternal =
    ofJavaScript.some((kind) => error instanceof kind) || messageOf(error).startsWith('[DecimalError]');
  if (!isInternal) return messageOf(error);
  return error instanceof RangeError
    ? 'A value or an expression is too large, or nested too deeply.'
    : 'An operator was given a value of a kind that it cannot work with.';
}
