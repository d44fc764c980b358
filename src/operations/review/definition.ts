import { input, output, type Operation } from '../../fhir/parameters.js';
import { effectKinds } from '../../records/effects.js';

const many = (type: string, ...names: string[]) => names.map((name) => output(name, '0..*', type));

export const explainOperation: Operation = {
  code: 'explain',
  description: 'Says which definitions and which of the data decided each action, or that there was none.',
  parameters: [
    output('status', '1..1', 'code'),
    output('same', '1..1', 'boolean'),
    ...many('string', 'reason', 'message'),
    ...many('parts', 'action', 'noAction', 'definition', 'evidence', 'knowledge'),
  ],
};

export const replayOperation: Operation = {
  code: 'replay',
  description: 'Runs a decision again on its recorded data, clock and knowledge.',
  parameters: [
    output('same', '1..1', 'boolean'),
    output('exact', '1..1', 'boolean'),
    ...many('string', 'reason'),
    output('response', '0..1', 'GuidanceResponse'),
    ...many('parts', 'difference'),
  ],
};

export const impactOperation: Operation = {
  code: 'impact',
  description:
    "Runs the module's recorded decisions against a draft module, or with a draft library in place of its namesake.",
  parameters: [
    input('draft', '0..1', 'Reference'),
    input('library', '0..1', 'Reference'),
    input('date', '0..*', 'string'),
    input('limit', '0..1', 'integer'),
    ...['decisions', 'total', ...effectKinds].map((name) => output(name, '1..1', 'integer')),
    output('example', '0..*', 'parts'),
  ],
};
