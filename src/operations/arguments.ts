import type { Call } from '../engine/call.js';
import { targetOf } from '../fhir/data-requirement.js';
import { readResource } from '../fhir/format.js';
import { asText } from '../fhir/json.js';
import { unreadable } from '../fhir/outcome.js';
import { readArguments, type Argument, type Arguments } from '../fhir/parameters.js';
import { clockAt } from '../fhir/time.js';

export const argumentsOf = ({ payload }: Call): Argument[] => (payload ? readArguments(readResource(payload)) : []);

export function clockOf(call: Call, given: Arguments, name = 'evaluateAtDateTime'): string {
  const wanted = asText(given.value(name));
  const clock = wanted === undefined ? call.receivedAt : clockAt(wanted, call.timeZone);
  if (clock === undefined) throw unreadable(`"${wanted}" is not a date and time.`, given.named(name)[0]?.path);
  return clock;
}

export const referenceIn = (given: Arguments, name: string) => targetOf(given.value(name));
