import { input, output, type Operation } from '../../fhir/parameters.js';

export const validateOperation: Operation = {
  code: 'validate',
  base: 'http://hl7.org/fhir/OperationDefinition/Resource-validate',
  description: 'Checks a resource against its shape and against a profile, or else those in its meta.profile.',
  parameters: [
    input('resource', '1..1', 'Resource'),
    input('mode', '0..1', 'code'),
    input('profile', '0..1', 'uri'),
    output('return', '1..1', 'OperationOutcome'),
  ],
};
