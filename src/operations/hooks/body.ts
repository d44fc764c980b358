import type { z } from 'zod';
import { checkExtent, readJson, type Payload } from '../../fhir/format.js';
import { errorIssue, FhirError, unreadable } from '../../fhir/outcome.js';

function parse({ bytes, charset, limits }: Payload): unknown {
  try {
    const json = readJson(bytes, charset);
    checkExtent(json, limits);
    return json;
  } catch (error) {
    // The parser may quote the text around the fault, which can be a token.
    if (error instanceof FhirError && /^The JSON.*"/s.test(error.message))
      throw unreadable('The JSON is not well formed.');
    throw error;
  }
}

/** A JSON body, checked. An error names the field and never repeats its value. */
export function readJsonBody<T>(payload: Payload | undefined, schema: z.ZodType<T>): T {
  if (payload?.format !== 'json') throw unreadable('Expected a body in JSON.');
  const parsed = schema.safeParse(parse(payload));
  if (parsed.success) return parsed.data;
  const issues = parsed.error.issues.slice(0, 20);
  throw new FhirError(
    'unreadable',
    issues.map(({ message, path }) => errorIssue('invalid', `${message}.`, path.join('.') || undefined)),
  );
}
