import { input, output, type Operation } from '../../fhir/parameters.js';

const references = (...names: string[]) => names.map((name) => input(name, '0..1', 'Reference'));
const concepts = (...names: string[]) => names.map((name) => input(name, '0..1', 'CodeableConcept'));

export const evaluateOperation: Operation = {
  code: 'evaluate',
  base: 'http://hl7.org/fhir/OperationDefinition/DecisionSupportServiceModule-evaluate',
  description: 'Runs a module on the data sent, and returns its guidance.',
  parameters: [
    input('requestId', '0..1', 'string'),
    input('evaluateAtDateTime', '0..1', 'dateTime'),
    input('inputParameters', '0..1', 'Parameters'),
    input('inputData', '0..*', 'Resource'),
    ...references('patient', 'encounter', 'initiatingOrganization', 'initiatingPerson'),
    ...concepts('userType', 'userLanguage', 'userTaskContext'),
    ...references('receivingOrganization', 'receivingPerson'),
    ...concepts('recipientType', 'recipientLanguage', 'setting', 'settingContext'),
    output('return', '1..1', 'GuidanceResponse'),
  ],
};

export const addressOperation: Operation = {
  ...evaluateOperation,
  parameters: [input('url', '0..1', 'string'), input('version', '0..1', 'string')],
};

export const isAddress = ({ name }: { name: string }) => addressOperation.parameters.some((rule) => rule.name === name);

export const evaluateServiceOperation: Operation = {
  ...evaluateOperation,
  description: 'Runs the newest active version of the module with this URL.',
  parameters: [input('url', '0..1', 'uri'), input('version', '0..1', 'string'), ...evaluateOperation.parameters],
};
