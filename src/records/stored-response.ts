import { releaseOf, versionOf, type Dialect } from '../fhir/dialect.js';
import type { Resource } from '../fhir/json.js';
import { notAcceptable } from '../fhir/outcome.js';
import { restateResponse } from '../fhir/restate/restate.js';
import type { Decision } from '../store/decisions.js';
import type { KeptInputs } from './kept-inputs.js';

/** A record says what its caller was told, so it is not written again in another version. */
export function demandDialect({ id, inputs }: Decision, asked: Dialect): KeptInputs {
  const kept = JSON.parse(inputs) as KeptInputs;
  if (kept.dialect === asked) return kept;
  throw notAcceptable(
    `GuidanceResponse/${id} is stored in FHIR ${releaseOf[kept.dialect]}, not ${releaseOf[asked]}. ` +
      `Ask for fhirVersion=${versionOf(kept.dialect)}, or name no version.`,
  );
}

/** As it was sent, or all in the dialect asked for. */
export function storedResponse(decision: Decision, asked: Dialect | undefined): Resource {
  const response = JSON.parse(decision.response) as Resource;
  return asked === undefined || demandDialect(decision, asked).restated ? response : restateResponse(response, asked);
}
