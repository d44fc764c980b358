import { onTestFinished } from 'vitest';
import { serveOnLoopback } from './loopback.js';
import { parameters, patient } from './resources.js';

/** An EHR on loopback that keeps a fetch waiting, and so a call in progress, until the test lets it answer. */
export async function stallingServer() {
  let [asked, answering] = [0, false];
  const { origin, close } = await serveOnLoopback((_, response) => {
    asked += 1;
    if (answering) response.setHeader('content-type', 'application/fhir+json').end(JSON.stringify(patient));
  });
  onTestFinished(close);
  return {
    url: origin,
    asked: () => asked,
    answer: () => void (answering = true),
    /** For the greeting module: it names its patient, who then has to be fetched. */
    callFor: (who) =>
      parameters({
        patient: { valueReference: { reference: `Patient/${patient.id}` } },
        inputParameters: parameters({ who: { valueString: who } }),
      }),
  };
}
