import { input, output, type Operation } from '../../fhir/parameters.js';

export const checkOperation: Operation = {
  code: 'check',
  description: 'Says what is wrong with the module and all that it rests on, and runs its stored cases.',
  parameters: [output('return', '1..1', 'OperationOutcome')],
};

const withdrawn = [output('retired', '0..*', 'string'), output('note', '0..*', 'string')];

export const rollbackOperation: Operation = {
  code: 'rollback',
  description: 'Returns a service to the version that was live before.',
  parameters: [
    input('service', '1..1', 'string'),
    ...['service', 'from', 'to'].map((name) => output(name, '1..1', 'string')),
    ...withdrawn,
  ],
};

export const retireOperation: Operation = {
  code: 'retire',
  description: 'Retires a version of a service, all of its versions, or another resource.',
  parameters: [
    input('name', '1..1', 'string'),
    input('version', '0..1', 'string'),
    input('all', '0..1', 'boolean'),
    ...withdrawn,
  ],
};
