import { readSuppliedData } from '../chart/supplied-data.js';
import type { Gathering } from '../ehr/wanted.js';
import type { Call } from '../engine/call.js';
import { targetOf } from '../fhir/data-requirement.js';
import { readData } from '../fhir/format.js';
import { asText } from '../fhir/json.js';
import { unreadable } from '../fhir/outcome.js';
import { readArguments, type Argument, type Arguments } from '../fhir/parameters.js';
import { clockAt } from '../fhir/time.js';

export const argumentsOf = ({ payload }: Call): Argument[] => (payload ? readArguments(readData(payload)) : []);

export function clockOf(
  call: Call,
  given: Arguments,
  name = 'evaluateAtDateTime',
): { now: string; clockIsOurs: boolean } {
  const wanted = asText(given.value(name));
  const now = wanted === undefined ? call.receivedAt : clockAt(wanted, call.timeZone);
  if (now === undefined) throw unreadable(`"${wanted}" is not a date and time.`, given.named(name)[0]?.path);
  return { now, clockIsOurs: wanted === undefined };
}

/** The patient data in the argument `name`, with any that was fetched for the call. */
export const dataOf = (call: Call & Gathering, given: Arguments, name: string) =>
  readSuppliedData([...given.resources(name), ...(call.fetched ?? [])], call.site);

export const referenceIn = (given: Arguments, name: string) => targetOf(given.value(name));
