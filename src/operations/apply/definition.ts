import { input, output, type Operation } from '../../fhir/parameters.js';

const concepts = ['userType', 'userLanguage', 'userTaskContext', 'setting', 'settingContext'];

/** R4's inputs for one subject, the CPG guide's `parameters` and `data`, and `$evaluate`'s clock and tracking id. */
export const applyInputs: Operation = {
  code: 'apply',
  description: 'Applies a definition to one patient, on the data sent.',
  parameters: [
    input('subject', '1..1', 'string'),
    ...['encounter', 'practitioner', 'organization'].map((name) => input(name, '0..1', 'string')),
    ...concepts.map((name) => input(name, '0..1', 'CodeableConcept')),
    input('parameters', '0..1', 'Parameters'),
    input('data', '0..*', 'Resource'),
    input('evaluateAtDateTime', '0..1', 'dateTime'),
    input('requestId', '0..1', 'string'),
  ],
};

export const applyOperation = (type: string, returns: string): Operation => ({
  ...applyInputs,
  base: `http://hl7.org/fhir/OperationDefinition/${type}-apply`,
  parameters: [...applyInputs.parameters, output('return', '1..1', returns)],
});
