import { input, output, type Operation } from '../../fhir/parameters.js';
import { evaluateOperation } from '../evaluate/definition.js';

const sharedInputs = evaluateOperation.parameters.filter(({ use, name }) => use === 'in' && name !== 'inputParameters');

export const contextInputs = sharedInputs
  .filter(({ name, type }) => ['Reference', 'CodeableConcept'].includes(type) && name !== 'patient')
  .map(({ name }) => name);

export const triggerOperation: Operation = {
  code: 'trigger',
  description: 'Runs every active module that an event triggers, and returns a Bundle of their GuidanceResponses.',
  parameters: [
    input('type', '0..1', 'code'),
    input('eventName', '0..1', 'string'),
    input('eventData', '0..*', 'Resource'),
    ...sharedInputs,
    output('return', '1..1', 'Bundle'),
  ],
};
