import { input, output, type Operation } from '../../fhir/parameters.js';

export const gaoUrl = (id: string) => `http://hl7.org/fhir/StructureDefinition/gao-${id}`;

const returned = [
  output('order', '1..1', 'Order', gaoUrl('order')),
  output('answers', '0..*', 'QuestionnaireResponse', gaoUrl('questionnaireresponse')),
  output('result', '1..1', 'Basic', gaoUrl('result')),
  output('alternative', '0..*', 'Basic', gaoUrl('alternate')),
  output('provenance', '0..*', 'Provenance'),
  output('dss', '1..*', 'Device'),
  output('questions', '0..*', 'Questionnaire'),
  // Spelt so in the guide.
  output('questionaireURI', '0..1', 'uri'),
];

export const orderEvaluateOperation: Operation = {
  code: 'evaluate',
  base: 'http://hl7.org/fhir/OperationDefinition/gao-order-evaluate',
  description:
    'Asks every active module that takes an order whether this one is within guidelines, and signs the result.',
  parameters: [
    input('order', '1..1', 'Order', gaoUrl('order')),
    input('coverage', '0..*', 'Coverage'),
    input('answers', '0..*', 'QuestionnaireResponse', gaoUrl('questionnaireresponse')),
    // Not in the guide, where an order can carry only what it contains.
    input('inputData', '0..*', 'Resource'),
    ...returned,
  ],
};

export const orderVerifyOperation: Operation = {
  code: 'verify',
  description: "Checks the signature of Order/$evaluate's result, its binding to the order, and its validity period.",
  parameters: [
    ...returned.map((rule) => ({ ...rule, use: 'in' as const, min: ['order', 'result'].includes(rule.name) ? 1 : 0 })),
    // As the guide's example spells it.
    input('alternate', '0..*', 'Basic'),
    input('evaluateAtDateTime', '0..1', 'dateTime'),
    output('valid', '1..1', 'boolean'),
    output('reason', '0..*', 'string'),
    output('outcome', '0..1', 'code'),
  ],
};
