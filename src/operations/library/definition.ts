import { input, output, type Operation } from '../../fhir/parameters.js';

const cqlInputs = [
  input('subject', '0..1', 'string'),
  input('parameters', '0..1', 'Parameters'),
  input('useServerData', '0..1', 'boolean'),
  input('data', '0..1', 'Bundle'),
  input('evaluateAtDateTime', '0..1', 'dateTime'),
  input('timestamp', '0..1', 'dateTime'),
];

export const libraryEvaluateOperation: Operation = {
  code: 'evaluate',
  base: 'http://hl7.org/fhir/uv/cql/OperationDefinition/cql-library-evaluate',
  description: "Evaluates a library's definitions on the data sent.",
  parameters: [input('expression', '0..*', 'string'), ...cqlInputs, output('return', '1..1', 'Parameters')],
};

export const cqlOperation: Operation = {
  code: 'cql',
  base: 'http://hl7.org/fhir/uv/cql/OperationDefinition/cql-cql',
  description: 'Evaluates one CQL expression on the data sent.',
  parameters: [
    input('expression', '1..1', 'string'),
    input('library', '0..*', 'parts'),
    ...cqlInputs,
    output('return', '1..*', 'Any'),
    output('_messages', '0..1', 'OperationOutcome'),
  ],
};
