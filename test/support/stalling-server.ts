import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { parameters, patient } from './resources.js';

/** An EHR on loopback that keeps a fetch waiting, and so a call in progress, until the test lets it answer. */
export async function stallingServer() {
  let [asked, answering] = [0, false];
  const server = createServer((_, response) => {
    asked += 1;
    if (answering) response.setHeader('content-type', 'application/fhir+json').end(JSON.stringify(patient));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}`,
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
