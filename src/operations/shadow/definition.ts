import { input, output, type Operation } from '../../fhir/parameters.js';
import { effectKinds } from '../../records/effects.js';

const report = [
  output('module', '1..1', 'string'),
  output('state', '1..1', 'code'),
  output('started', '0..1', 'instant'),
  output('live', '0..1', 'string'),
  ...['calls', 'skipped', 'waiting', ...effectKinds].map((name) => output(name, '1..1', 'integer')),
  output('action', '0..*', 'parts'),
];

export const shadowOperation: Operation = {
  code: 'shadow',
  description: 'Starts or stops running a draft, unseen, on the calls that are answered live.',
  parameters: [input('stop', '0..1', 'boolean'), ...report],
};

export const shadowReportOperation: Operation = {
  code: 'shadow-report',
  description: 'Says what a draft in shadow has gained, lost and changed against the live version.',
  parameters: [...report, output('response', '0..*', 'GuidanceResponse')],
};
