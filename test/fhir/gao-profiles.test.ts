import { describe, expect, test } from 'vitest';
import { lowerRequest } from '../../src/fhir/lift/lower.js';
import { validateProfile } from '../../src/fhir/profile/validate.js';
import { hasTestData } from '../support/test-data.js';
import { definitionsOf, errorsIn } from './definitions.js';
import { concept, deepFreeze, diagnosticOrder, gaoOrder } from './made-up.js';
import { example, filesIn, resourceInPage } from './published.js';

const base = 'http://hl7.org/fhir/StructureDefinition/';
const validate = (resource, id, others) =>
  validateProfile(deepFreeze(resource), base + id, definitionsOf([], { others }));

const subject = { reference: '#patient' };
const reason = concept('pain');
const medication = {
  resourceType: 'MedicationOrder',
  medicationCodeableConcept: concept('drug'),
  dosageInstruction: [{ text: 'Daily' }],
};
const referral = {
  resourceType: 'ReferralRequest',
  status: 'draft',
  reason,
  serviceRequested: [concept('nephrology')],
  supportingInformation: [subject],
};

const withContained = (index, elements) => {
  const order = gaoOrder(diagnosticOrder());
  Object.assign(order.contained[index], elements);
  return order;
};

describe('gao-order', () => {
  test.each([
    diagnosticOrder(),
    { ...medication, reasonCodeableConcept: reason },
    { ...medication, reasonCode: [reason] },
    { resourceType: 'ProcedureRequest', subject, code: concept('colonoscopy'), reasonCodeableConcept: reason },
    { ...referral, category: 'request' },
    { ...referral, dateSent: '2015-11-20' },
  ])('accepts an order for a $resourceType, with nothing unchecked', (detail) => {
    expect(validate(gaoOrder(detail), 'gao-order')).toEqual([]);
  });

  test('names each missing element', () => {
    expect(errorsIn(validate({ resourceType: 'Order' }, 'gao-order'))).toEqual(
      ['identifier', 'date', 'subject', 'source', 'reason[x]', 'detail'].map((name) => `Order.${name}`),
    );
  });

  const order = (elements) => gaoOrder(diagnosticOrder(), elements);
  test.each([
    ['identifier', 'limited to 1', order({ identifier: [{ value: '1' }, { value: '2' }] })],
    ['when', 'ord-1', order({ when: { code: concept('stat'), schedule: { event: ['2016'] } } })],
    ['subject', 'contained', order({ subject: { reference: 'Patient/1' } })],
    ['subject', 'not contained', order({ subject: { reference: '#nobody' } })],
    ['subject', 'not a Practitioner', order({ subject: { reference: '#doctor' } })],
    ['date', 'valid dateTime', order({ date: '20/11/2015' })],
    ['contained[0].birthDate', 'gao-patient', withContained(0, { birthDate: undefined })],
    ['contained[0].gender', 'administrative-gender', withContained(0, { gender: 'M' })],
    ['contained[1].identifier', 'gao-practitioner', withContained(1, { identifier: undefined })],
    ['contained[2].subject', 'required by FHIR', withContained(2, { subject: undefined })],
    ['contained[2].item[0].code.coding', 'required', withContained(2, { item: [{ code: { text: 'CT' } }] })],
    ['contained[2].reason[x]', 'required', gaoOrder(medication)],
    ['contained[2].reasonReference', 'CodeableConcept', gaoOrder({ ...medication, reasonReference: subject })],
    ['contained[2].category', 'required', gaoOrder(referral)],
  ])('refuses %s: %s', (element, cause, resource) => {
    expect(validate(resource, 'gao-order').filter(({ severity }) => severity === 'error')).toMatchObject([
      { element: `Order.${element}`, message: expect.stringContaining(cause) },
    ]);
  });

  test('is not met by another type', () => {
    expect(errorsIn(validate(diagnosticOrder(), 'gao-order'))).toEqual(['DiagnosticOrder']);
  });

  test.each(['DiagnosticOrder', 'ProcedureRequest', 'ReferralRequest', 'MedicationOrder'])(
    'takes a lowered %s',
    (kind) => {
      const request =
        kind === 'MedicationOrder'
          ? { ...medication, resourceType: 'MedicationRequest' }
          : { resourceType: 'ServiceRequest', code: concept('mri') };
      const lowered = lowerRequest({ ...request, subject, reasonCode: [reason, concept('fever')] }, kind);
      expect(validate(gaoOrder(lowered), 'gao-order')).toEqual([]);
    },
  );
});

describe('results', () => {
  const extension = (name, value) => ({ url: `${base}gao-extension-${name}`, ...value });
  const item = extension('item', { extension: [{ url: 'code', valueCodeableConcept: concept('ct') }] });
  const result = (extensions, elements = {}) => ({
    resourceType: 'Basic',
    extension: extensions,
    code: concept('within', 'http://hl7.org/fhir/evaluation-result-code'),
    ...elements,
  });
  const ours = { url: 'urn:ours', valueString: 'a' };

  test.each([
    [[item, extension('score', { valueDecimal: 7 }), ours], []],
    [[ours], ['Basic.extension']],
    [[ours, item], ['Basic.extension[1]']],
    [[item, extension('score', { valueString: '7' })], ['Basic.extension[1].valueString']],
    [[extension('item', { valueString: 'CT' })], ['Basic.extension[0].extension', 'Basic.extension[0].value[x]']],
  ])('extensions %#', (extensions, elements) => {
    expect(errorsIn(validate(result(extensions), 'gao-result'))).toEqual(elements);
  });

  test("an alternative's order finds its parts beside it", () => {
    const { contained, ...order } = gaoOrder(diagnosticOrder());
    const alternative = (parts) => result([item], { contained: [order, ...parts], subject: { reference: '#order1' } });
    expect(validate(alternative(contained), 'gao-alternate')).toEqual([]);
    expect(errorsIn(validate(alternative(contained.slice(1)), 'gao-alternate'))).toEqual([
      'Basic.contained[0].subject',
    ]);
  });
});

test('questions and answers are checked in both their forms', () => {
  const answer = [{ valueAttachment: { title: 'Scan' } }];
  const response = (elements) => ({ resourceType: 'QuestionnaireResponse', status: 'completed', ...elements });
  const errors = (elements) => errorsIn(validate(response(elements), 'gao-questionnaireresponse'));
  expect(errors({ item: [{ item: [{ answer }] }] })).toEqual([
    'QuestionnaireResponse.item[0].item[0].answer[0].valueAttachment',
  ]);
  expect(errors({ group: { linkId: 'a', question: [{ linkId: 'b' }] } })).toEqual([
    'QuestionnaireResponse.group.question[0].answer',
  ]);
  const questionnaire = {
    resourceType: 'Questionnaire',
    status: 'draft',
    item: [{ type: 'boolean' }, { type: 'reference' }],
  };
  expect(errorsIn(validate(questionnaire, 'gao-questionnaire'))).toEqual(['Questionnaire.item[1].type']);
});

describe.runIf(hasTestData)("HL7's own files", () => {
  const examples = () =>
    filesIn('spec/examples/1.4.0/gao-examples', '.xml').map((file) => example(`1.4.0/gao-examples/${file}`));
  const resources = () => examples().flatMap((each) => each.parameter?.map(({ resource }) => resource) ?? [each]);
  const ofType = (type) => resources().filter(({ resourceType }) => resourceType === type);

  test('every GAO order is accepted, except a leftover with no date and the gender "M"', () => {
    const found = ofType('Order').map((order) => validate(order, 'gao-order'));
    expect(found).toHaveLength(6);
    expect(found.flat().map(({ element }) => element)).toEqual(['Order.date', 'Order.contained[0].gender']);
  });

  test("the core example's order departs where it is known to", () => {
    const [, { resource }] = example('1.4.0/source/evaluate-operation-request-example.xml').parameter[2].resource
      .parameter;
    expect(errorsIn(validate(resource, 'gao-order'))).toEqual(['Order.identifier', 'Order.subject', 'Order.source']);
  });

  test('the built-in profiles find what the published definitions find', () => {
    const moved = (resource) => JSON.parse(JSON.stringify(resource).replaceAll(`${base}gao-`, 'urn:published:gao-'));
    const files = filesIn('spec/examples/1.4.0/gao-definitions', '.xml');
    const published = files.map((file) => moved(example(`1.4.0/gao-definitions/${file}`)));
    const cases = [
      ...[...ofType('Order'), { resourceType: 'Order' }, withContained(0, { gender: 'M' })].map((each) => [
        each,
        'gao-order',
      ]),
      [withContained(2, { item: [{ code: { text: 'CT' } }], supportingInformation: [subject] }), 'gao-order'],
      ...ofType('Basic').map((each) => [each, 'gao-result']),
    ];
    for (const [resource, id] of cases) {
      const found = validateProfile(moved(resource), `urn:published:${id}`, definitionsOf(published));
      expect(errorsIn(found)).toEqual(errorsIn(validate(resource, id)));
    }
  });

  test("the 1.2.0 snapshot's ord-1 is read from its extension", () => {
    const profile = { ...resourceInPage('gao-order-1.2.0'), url: 'urn:snapshot' };
    const order = gaoOrder(diagnosticOrder(), { when: { code: concept('stat'), schedule: { event: ['2016'] } } });
    const messages = validateProfile(order, profile.url, definitionsOf([profile])).map(({ message }) => message);
    expect(messages).toContain('ord-1: Provide a code or a schedule, but not both');
  });
});
