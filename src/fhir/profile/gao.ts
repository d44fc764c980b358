import { CodeSet } from '../code-set.js';
import { row, ruleTree, type AllowedType, type Binding, type Invariant, type Profile, type Row } from './rule.js';

const definitionBase = 'http://hl7.org/fhir/StructureDefinition/';
const valueSetBase = 'http://hl7.org/fhir/ValueSet/';

function valueSet(id: string, system: string, codes: string): [string, CodeSet] {
  const members = codes.split(' ').map((code) => ({ system: `http://hl7.org/fhir/${system}`, code }));
  return [valueSetBase + id, new CodeSet(valueSetBase + id, members)];
}

const answerFormats = 'boolean decimal integer date dateTime instant time string text url choice open-choice quantity';

/** The value sets that GAO's profiles bind. */
export const gaoValueSets = new Map([
  valueSet('administrative-gender', 'administrative-gender', 'male female other unknown'),
  valueSet(
    'gao-evaluation-result-code',
    'evaluation-result-code',
    'within outside noguidelines incomplete manual notcovered',
  ),
  valueSet('gao-answer-format', 'answer-format', answerFormats),
]);

const bound = (id: string, strength: Binding['strength'] = 'required') => ({
  binding: { strength, valueSet: valueSetBase + id },
});

const ofType = (...types: (string | AllowedType)[]) => ({
  types: types.map((type) => (typeof type === 'string' ? { code: type } : type)),
});

const referenceTo = (ids: string, ...aggregation: string[]): AllowedType => ({
  code: 'Reference',
  targets: ids.split(' ').map((id) => definitionBase + id),
  aggregation,
});

const byUrl = { slicing: { discriminators: [{ type: 'value', path: 'url' }], ordered: false, rules: 'openAtEnd' } };

const extension = (type: string | AllowedType) => [row('Extension.value[x]', '0..1', ofType(type))];

const itemPart = (sliceName: string, cardinality: string) => [
  row('Extension.extension', cardinality, { sliceName }),
  row('Extension.extension.url', '1..1', { fixed: sliceName }),
  row('Extension.extension.value[x]', '1..1', ofType('CodeableConcept')),
];

const resultExtensions = {
  score: '0..*',
  item: '1..*',
  period: '0..1',
  guideline: '0..*',
  device: '0..1',
  practitioner: '0..1',
  signature: '0..1',
};

const evaluation = [
  row('Basic.extension', '0..*', byUrl),
  ...Object.entries(resultExtensions).map(([sliceName, cardinality]) =>
    row('Basic.extension', cardinality, {
      sliceName,
      ...ofType({ code: 'Extension', profiles: [`${definitionBase}gao-extension-${sliceName}`] }),
    }),
  ),
  row('Basic.identifier', '0..1'),
];

/** The guide asks for this in prose only. */
const toTheDay: Invariant = {
  key: 'gao-order',
  severity: 'warning',
  human: 'The date of an order should be precise to the day.',
  test: (date) => typeof date !== 'string' || date.length >= 'YYYY-MM-DD'.length,
};

const orderKinds = 'gao-diagnosticorder gao-medicationorder gao-procedurerequest gao-referralrequest';
const answerValue = ofType(
  ...'boolean decimal integer date dateTime instant time string uri Coding Quantity'.split(' '),
);

/** GAO's profiles (hl7.org/fhir/2016May/gao). What the base resources require is in base.ts. */
const rowsById: Record<string, Row[]> = {
  'gao-order': [
    row('Order.identifier', '1..1'),
    row('Order.date', '1..1', { invariants: [toTheDay] }),
    row('Order.subject', '1..1', ofType(referenceTo('gao-patient', 'contained'))),
    row('Order.source', '1..1', ofType(referenceTo('gao-practitioner', 'contained'))),
    row('Order.reason[x]', '1..1', ofType('CodeableConcept', referenceTo('Resource', 'contained'))),
    row('Order.detail', '1..1', ofType(referenceTo(orderKinds, 'contained'))),
  ],
  'gao-patient': [row('Patient.gender', '1..1', bound('administrative-gender')), row('Patient.birthDate', '1..1')],
  'gao-practitioner': [row('Practitioner.identifier', '1..*')],
  'gao-diagnosticorder': [
    row(
      'DiagnosticOrder.supportingInformation',
      '0..*',
      ofType(referenceTo('Observation Condition DocumentReference', 'contained', 'bundled')),
    ),
    row('DiagnosticOrder.item', '1..*'),
    row('DiagnosticOrder.item.code.coding', '1..*'),
  ],
  'gao-medicationorder': [
    // This also finds 1.4.0's reasonCode and reasonReference.
    row('MedicationOrder.reason[x]', '1..1', ofType('CodeableConcept')),
    row('MedicationOrder.medication[x]', '1..1', ofType('CodeableConcept', referenceTo('Medication'))),
    row('MedicationOrder.dosageInstruction', '1..*'),
  ],
  'gao-procedurerequest': [
    row('ProcedureRequest.code.coding', '1..*'),
    row('ProcedureRequest.reason[x]', '1..1', ofType('CodeableConcept', referenceTo('Condition'))),
  ],
  'gao-referralrequest': [
    row('ReferralRequest.category', '1..1', { whereDefined: true }),
    row('ReferralRequest.reason', '1..1'),
    row('ReferralRequest.serviceRequested', '1..*'),
    row('ReferralRequest.supportingInformation', '1..*'),
  ],
  // The guide constrains `group.question`, which its own releases had replaced by `item`: both forms are checked.
  'gao-questionnaire': [
    row('Questionnaire.group.linkId', '1..1'),
    row('Questionnaire.group.question.type', '0..1', bound('gao-answer-format')),
    row('Questionnaire.item.type', '1..1', {
      invariants: [
        {
          key: 'gao-answer-format',
          severity: 'error',
          human: 'A question may not ask for a reference or an attachment.',
          test: (type) => type !== 'reference' && type !== 'attachment',
        },
      ],
    }),
    row('Questionnaire.item.item', '0..*', { sameAs: 'Questionnaire.item' }),
  ],
  'gao-questionnaireresponse': [
    row('QuestionnaireResponse.group.linkId', '1..1'),
    row('QuestionnaireResponse.group.question.answer', '1..*'),
    row('QuestionnaireResponse.group.question.answer.value[x]', '0..1', answerValue),
    row('QuestionnaireResponse.item.answer.value[x]', '0..1', answerValue),
    row('QuestionnaireResponse.item.item', '0..*', { sameAs: 'QuestionnaireResponse.item' }),
  ],
  'gao-provenance': [row('Provenance.agent', '1..*')],
  'gao-result': [
    ...evaluation,
    row('Basic.code', '1..1', bound('gao-evaluation-result-code', 'extensible')),
    row('Basic.subject', '0..1', ofType(referenceTo('gao-order'))),
  ],
  'gao-alternate': [...evaluation, row('Basic.subject', '0..1', ofType(referenceTo('gao-order', 'contained')))],
  'gao-extension-score': extension('decimal'),
  'gao-extension-period': extension('Period'),
  'gao-extension-guideline': extension('uri'),
  'gao-extension-device': extension(referenceTo('Device')),
  'gao-extension-practitioner': extension('Identifier'),
  'gao-extension-signature': extension('Signature'),
  'gao-extension-item': [
    row('Extension.extension', '0..*', byUrl),
    ...itemPart('code', '1..1'),
    ...itemPart('bodySite', '0..1'),
    row('Extension.value[x]', '0..0'),
  ],
};

const builtIn = new Map(
  Object.entries(rowsById).map(([title, rows]) => {
    const root = ruleTree(rows[0]?.path.split('.')[0] ?? '', [rows]);
    const profile: Profile = { root, title, edition: '1.4.0' };
    return [definitionBase + title, { rows, profile }];
  }),
);

const find = (url: string) => builtIn.get(url.replace(/\|.*/, ''));

export const gaoProfile = (url: string) => find(url)?.profile;

/** For an uploaded profile that is derived from one of GAO's. */
export const gaoRows = (url: string) => find(url)?.rows;
