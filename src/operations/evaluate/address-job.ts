import type { Call } from '../../engine/call.js';
import { job } from '../../engine/job.js';
import { asText } from '../../fhir/json.js';
import { Arguments } from '../../fhir/parameters.js';
import { argumentsOf } from '../arguments.js';
import { addressOperation, isAddress } from './definition.js';

/** Which module a body names. A body is never parsed on the main thread. */
export default job<Call, { url?: string; version?: string }>((call) => {
  // A URL comes as a string as often as not.
  const named = argumentsOf(call)
    .filter(isAddress)
    .map((argument) =>
      argument.kind === 'value' && asText(argument.json) ? { ...argument, type: 'string' } : argument,
    );
  const given = new Arguments(named, addressOperation);
  return { url: asText(given.value('url')), version: asText(given.value('version')) };
});
