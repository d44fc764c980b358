// A small module, for the tests of what surrounds an evaluation.
import { expect } from 'vitest';
import { moduleOf, parameters, patient } from './resources.js';

export const greetingCql = (word, name = 'Greeting') =>
  `library ${name}\nparameter "who" String\ndefine "Actions": { { title: '${word} ' + "who" } }`;

export const greetingModule = (id = 'greeting', library = 'Greeting', rest = {}) =>
  moduleOf(id, `Library/${library}`, {
    parameter: [{ name: 'who', use: 'in', min: 1, type: 'string' }],
    dataRequirement: [{ type: 'Patient' }],
    ...rest,
  });

/** For `folderOf`. */
export const greetingContent = { 'Greeting.cql': greetingCql('Hello'), 'module.json': greetingModule() };

export const evaluatePath = (id = 'greeting') => `DecisionSupportServiceModule/${id}/$evaluate`;

export const greet = (who, more = {}) =>
  parameters({
    requestId: { valueString: `for ${who}` },
    inputParameters: parameters({ who: { valueString: who } }),
    inputData: patient,
    ...more,
  });

export const later = { prefer: 'respond-async' };

export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** The response to a call that was accepted, once it is no longer in progress. */
export async function completed(server, id, headers?) {
  await eventually(async () => (await server.get(`GuidanceResponse/${id}`, headers)).status).toBe(200);
  return (await server.get(`GuidanceResponse/${id}`, headers)).body;
}
