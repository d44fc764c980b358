import { input, output, type Operation } from '../../fhir/parameters.js';

export const dataRequirementsOperation: Operation = {
  code: 'data-requirements',
  base: 'http://hl7.org/fhir/OperationDefinition/Library-data-requirements',
  description: 'Lists the parameters and data that are declared, and those that the logic reads, across includes.',
  parameters: [input('evaluateAtDateTime', '0..1', 'dateTime'), output('return', '1..1', 'Library')],
};
