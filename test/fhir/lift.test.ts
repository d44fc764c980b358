import { describe, expect, test } from 'vitest';
import { lift, liftedTypes } from '../../src/fhir/lift/lift.js';
import { fitOf } from '../../src/fhir/model/fit.js';
import { shapeOf } from '../../src/fhir/model/shapes.js';
import { hasTestData } from '../support/test-data.js';
import { concept, deepFreeze, diagnosticOrder, everyElement, gaoOrder } from './made-up.js';
import { example, filesIn, published } from './published.js';

/** Lifts a frozen resource, and checks that what comes out is R4 that needs no more lifting. */
function lifted(resource, others = {}) {
  const results = lift(deepFreeze(resource), (reference) => deepFreeze(others[reference]));
  for (const result of results) {
    expect(fitOf(result), JSON.stringify(result)).toEqual({ dialect: 'R4', issues: [] });
    expect(lift(result, () => undefined)[0]).toBe(result);
  }
  return results;
}

const refusal = (element) =>
  expect.objectContaining({ refusal: 'unprocessable', issues: [expect.objectContaining({ element })] });

const patient = { reference: 'Patient/made-up' };

describe('every element of every older form', () => {
  const statuses = {
    ...Object.fromEntries(['Observation', 'DiagnosticReport'].map((type) => [type, 'final'])),
    ...Object.fromEntries(['Condition', 'AllergyIntolerance'].map((type) => [type, 'active'])),
  };
  const types = `Patient Practitioner Organization Encounter Coverage Condition AllergyIntolerance Observation
    DiagnosticReport Procedure QuestionnaireResponse Medication MedicationStatement MedicationAdministration
    Immunization DiagnosticOrder DiagnosticRequest ProcedureRequest ReferralRequest MedicationOrder MedicationRequest`;
  const releases = ['1.0.2', '1.2.0', '1.4.0', '1.6.0', 'STU3'];

  function forms(edition, type) {
    const given = {
      status: statuses[type] ?? 'completed',
      clinicalStatus: edition === 'R4' ? undefined : 'active',
      verificationStatus: edition === 'R4' ? undefined : 'confirmed',
      intent: 'order',
      taken: 'y',
      reliability: 'ok',
      animal: null,
      'Patient.Link.type': 'refer',
      'Condition.certainty': null,
      'Condition.patient': edition === 'DSTU2 ballot' ? null : undefined,
      'ReferralRequest.category': 'plan',
      'DiagnosticRequest.stage': concept('plan'),
    };
    return Array.from({ length: 13 }, (_, variant) => everyElement(edition, type, variant, given));
  }

  const olderForms = (type, editions) =>
    editions.filter((each) => shapeOf(each, type)).flatMap((edition) => forms(edition, type));

  test.each(types.split(/\s+/))('%s becomes R4', (type) => {
    const resources = olderForms(type, ['DSTU2 ballot', ...releases]);
    for (const resource of resources) {
      expect(lifted(resource).map(({ resourceType }) => resourceType)).toEqual(liftedTypes(type));
    }
  });

  test.each(types.split(/\s+/))('any one older element of a %s is noticed', (type) => {
    const resources = olderForms(type, releases);
    const elements = new Set(resources.flatMap((each) => Object.entries(each).map((entry) => JSON.stringify(entry))));
    for (const element of elements) {
      const [name, value] = JSON.parse(element);
      lifted({
        resourceType: type,
        subject: type === 'QuestionnaireResponse' ? { reference: 'x' } : undefined,
        [name]: value,
      });
    }
  });

  test.each(types.split(/\s+/).filter((type) => shapeOf('R4', type)))('an R4 %s is left alone', (type) => {
    for (const resource of forms('R4', type)) expect(lift(resource, () => undefined)[0]).toBe(resource);
  });
});

describe('negations and statuses', () => {
  test.each([
    ['MedicationStatement', { status: 'active', wasNotTaken: true }, 'not-taken'],
    ['MedicationStatement', { status: 'active', wasNotTaken: false }, 'active'],
    ['MedicationStatement', { status: 'completed', notTaken: [true] }, 'not-taken'],
    ['MedicationStatement', { status: 'in-progress', wasNotGiven: true, medication: {} }, 'not-taken'],
    ['MedicationStatement', { status: 'active', taken: 'n' }, 'not-taken'],
    ['MedicationStatement', { status: 'active', taken: 'y' }, 'active'],
    ['MedicationStatement', { status: 'active', taken: 'unk' }, 'unknown'],
    ['MedicationStatement', { status: 'entered-in-error', taken: 'n' }, 'entered-in-error'],
    ['MedicationAdministration', { status: 'completed', wasNotGiven: true }, 'not-done'],
    ['MedicationAdministration', { status: 'completed', notGiven: true }, 'not-done'],
    ['Immunization', { status: 'completed', wasNotGiven: true }, 'not-done'],
    ['Immunization', { status: 'completed', notGiven: false }, 'completed'],
    ['Procedure', { status: 'completed', notPerformed: true }, 'not-done'],
    ['Procedure', { status: 'completed', notDone: true }, 'not-done'],
    ['Procedure', { status: 'aborted' }, 'stopped'],
    ['Observation', { status: 'cancelled', comments: 'c' }, 'cancelled'],
    ['Observation', { status: 'amended', comments: 'c' }, 'amended'],
    ['Observation', { status: 'entered in error' }, 'entered-in-error'],
    ['DiagnosticReport', { status: 'corrected', performer: {} }, 'corrected'],
    ['DiagnosticOrder', { status: 'cancelled', item: [{ status: 'requested' }] }, 'revoked'],
    ['DiagnosticOrder', { status: 'cancelled', item: [{ status: 'completed' }] }, 'completed'],
    ['DiagnosticOrder', { status: 'requested', item: [{ status: 'cancelled' }] }, 'revoked'],
    ['ReferralRequest', { status: 'rejected' }, 'revoked'],
    ['MedicationOrder', { status: 'stopped' }, 'stopped'],
    ['MedicationOrder', { dateEnded: '2015' }, 'stopped'],
    ['MedicationOrder', {}, 'draft'],
  ])('%s %j is %s', (resourceType, elements, status) => {
    expect(lifted({ resourceType, ...elements })[0].status).toBe(status);
  });

  test.each([
    ['Condition', { clinicalStatus: 'active', verificationStatus: 'refuted' }, 'active', 'refuted'],
    ['Condition', { verificationStatus: 'entered-in-error' }, undefined, 'entered-in-error'],
    ['Condition', { status: 'refuted' }, undefined, 'refuted'],
    ['Condition', { verificationStatus: 'unknown', abatementBoolean: true }, 'inactive', undefined],
    ['AllergyIntolerance', { status: 'confirmed' }, 'active', 'confirmed'],
    ['AllergyIntolerance', { status: 'refuted' }, undefined, 'refuted'],
    ['AllergyIntolerance', { status: 'resolved' }, 'resolved', undefined],
    ['AllergyIntolerance', { clinicalStatus: 'inactive', verificationStatus: 'confirmed' }, 'inactive', 'confirmed'],
  ])('%s %j is %s and %s', (resourceType, elements, clinical, verification) => {
    const [{ clinicalStatus, verificationStatus }] = lifted({ resourceType, ...elements });
    expect([clinicalStatus?.coding[0].code, verificationStatus?.coding[0].code]).toEqual([clinical, verification]);
  });

  test('a request keeps its intent and its doNotPerform', () => {
    const request = { resourceType: 'ProcedureRequest', status: 'active', intent: 'plan', doNotPerform: true };
    expect(lifted(request)).toMatchObject([{ intent: 'plan', doNotPerform: true }]);
    expect(lifted(diagnosticOrder({ status: 'proposed' }))).toMatchObject([{ status: 'draft', intent: 'proposal' }]);
  });

  test.each([
    ['Patient', { animal: { species: concept('dog') } }, 'animal'],
    ['Observation', { reliability: 'questionable' }, 'reliability'],
    ['Immunization', { status: 'on-hold', date: '2015' }, 'status'],
    ['Condition', { patient, verificationStatus: 'ruled-out' }, 'verificationStatus'],
    ['MedicationStatement', { wasNotTaken: 'true' }, 'wasNotTaken'],
    ['MedicationStatement', { patient, wasNotTakn: true }, 'wasNotTakn'],
    ['Condition', { patient, modifierExtension: [{ url: 'urn:x' }] }, 'modifierExtension'],
    ['DiagnosticOrder', { event: [{ modifierExtension: [{ url: 'urn:x' }] }] }, 'event[0].modifierExtension'],
    ['QuestionnaireResponse', { subject: patient, group: { subject: { reference: 'Patient/2' } } }, 'group.subject'],
  ])('%s %j is refused', (resourceType, elements, element) => {
    expect(() => lifted({ resourceType, ...elements })).toThrow(refusal(`${resourceType}.${element}`));
  });
});

describe('an Order', () => {
  test('becomes one request for each item, with what each refers to', () => {
    const order = gaoOrder(
      diagnosticOrder({
        reason: [concept('headache'), concept('fall')],
        supportingInformation: [{ reference: '#finding' }],
        note: { text: 'Since Monday' },
        item: [{ code: concept('ct'), bodySite: concept('head') }, { code: concept('mri') }],
      }),
      { when: { code: concept('STAT') } },
    );
    order.contained.push(
      { resourceType: 'Condition', id: 'finding', patient: { reference: '#patient' }, verificationStatus: 'refuted' },
      { resourceType: 'Organization', id: 'unused' },
    );
    const [first, second] = lifted(order);
    expect(first).toEqual({
      resourceType: 'ServiceRequest',
      id: 'order1-1',
      meta: { source: 'Order/order1' },
      contained: [
        expect.objectContaining({ id: 'patient', name: [{ family: 'Made Up' }] }),
        expect.objectContaining({ id: 'doctor' }),
        {
          resourceType: 'Condition',
          id: 'finding',
          subject: { reference: '#patient' },
          verificationStatus: concept('refuted', 'http://terminology.hl7.org/CodeSystem/condition-ver-status'),
        },
      ],
      identifier: [{ value: '123' }],
      status: 'draft',
      intent: 'order',
      priority: 'stat',
      code: concept('ct'),
      subject: { reference: '#patient' },
      authoredOn: '2015-11-20',
      requester: { reference: '#doctor' },
      reasonCode: [concept('headache'), concept('fall')],
      supportingInfo: [{ reference: '#finding' }],
      bodySite: [concept('head')],
      note: [{ text: 'Since Monday' }],
    });
    expect([second.id, second.code, second.bodySite]).toEqual(['order1-2', concept('mri'), undefined]);
  });

  test('for a medication keeps the dosage in full', () => {
    const [dose, rate] = [{ value: 500, code: 'mg' }, { numerator: { value: 1 } }];
    const dosage = { text: 'Twice a day', asNeededBoolean: true, maxDosePerPeriod: rate, route: concept('oral') };
    const older = { doseQuantity: dose, rateRatio: rate, siteCodeableConcept: concept('mouth') };
    const timing = { repeat: { frequency: 2, period: 1, periodUnits: 'd', when: 'AC', boundsQuantity: { value: 5 } } };
    const detail = { resourceType: 'MedicationOrder', dosageInstruction: [{ ...dosage, ...older, timing }] };
    const [request] = lifted(gaoOrder(detail));
    expect(request).toMatchObject({
      resourceType: 'MedicationRequest',
      id: 'order1',
      status: 'draft',
      intent: 'order',
    });
    expect(request.dosageInstruction).toEqual([
      {
        ...dosage,
        site: concept('mouth'),
        doseAndRate: [{ doseQuantity: dose, rateRatio: rate }],
        timing: { repeat: { frequency: 2, period: 1, periodUnit: 'd', when: ['AC'], boundsDuration: { value: 5 } } },
      },
    ]);
  });

  test('finds a detail outside it, whose contained resources stay its own', () => {
    const detail = {
      resourceType: 'MedicationOrder',
      contained: [{ resourceType: 'Medication', id: 'doctor', isBrand: true, code: concept('drug') }],
      medicationReference: { reference: '#doctor' },
    };
    const order = gaoOrder(diagnosticOrder(), { detail: [{ reference: 'MedicationOrder/1' }] });
    const [request] = lifted(order, { 'MedicationOrder/1': detail });
    const target = ({ reference }) => request.contained.find(({ id }) => reference === `#${id}`).resourceType;
    expect([target(request.medicationReference), target(request.requester)]).toEqual(['Medication', 'Practitioner']);
  });

  test("keeps its schedule, and the first ballot's authority", () => {
    const schedule = { event: ['2016-01-01'] };
    const [request] = lifted(gaoOrder(diagnosticOrder(), { when: { schedule }, authority: { display: 'Policy' } }));
    expect(request).toMatchObject({ occurrenceTiming: schedule, supportingInfo: [{ display: 'Policy' }] });
  });

  test.each([
    [gaoOrder(diagnosticOrder(), { detail: [{ reference: '#other' }] }), 'Order.detail[0]'],
    [gaoOrder(diagnosticOrder(), { detail: [{ display: 'A scan' }] }), 'Order.detail[0]'],
    [gaoOrder(diagnosticOrder(), { detail: undefined }), 'Order.detail'],
    [gaoOrder({ resourceType: 'NutritionOrder' }), 'Order.detail[0]'],
    [gaoOrder(diagnosticOrder({ status: 'paused' })), 'Order.contained[2].status'],
    [gaoOrder(diagnosticOrder({ subject: { reference: 'Patient/2' } }), { subject: patient }), 'Order.subject'],
  ])('refusal %#', (order, element) => {
    expect(() => lifted(order)).toThrow(refusal(element));
  });
});

test('the questions of a response become its items', () => {
  const answer = [{ valueBoolean: true }];
  const group = {
    linkId: 'root',
    question: [{ linkId: 'a', answer: [{ group: { question: { linkId: 'b', answer } } }] }],
  };
  expect(lifted({ resourceType: 'QuestionnaireResponse', questionnaire: { reference: 'urn:q' }, group })).toEqual([
    {
      resourceType: 'QuestionnaireResponse',
      questionnaire: 'urn:q',
      item: [{ linkId: 'a', answer: [{ item: [{ item: [{ linkId: 'b', answer }] }] }] }],
    },
  ]);
});

test('code systems and references follow the move to R4', () => {
  const category = [concept('laboratory', 'http://hl7.org/fhir/observation-category')];
  expect(lifted({ resourceType: 'Observation', category, basedOn: [{ reference: 'ProcedureRequest/1' }] })).toEqual([
    {
      resourceType: 'Observation',
      category: [concept('laboratory', 'http://terminology.hl7.org/CodeSystem/observation-category')],
      basedOn: [{ reference: 'ServiceRequest/1' }],
    },
  ]);
});

test('an older Medication is lifted inside a request that looks like R4', () => {
  const contained = [{ resourceType: 'Medication', id: 'm', ingredient: [{ amount: {} }] }];
  expect(lifted({ resourceType: 'MedicationRequest', contained })[0].contained[0].ingredient).toEqual([
    { strength: {} },
  ]);
});

describe.runIf(hasTestData)('published data', () => {
  test("HL7's requests of every release are lifted", () => {
    const files = filesIn('spec/examples', '.xml').filter((file) =>
      /\/(diagnostic|medicationorder|procedurerequest|referralrequest)/.test(file),
    );
    expect(files.length).toBeGreaterThan(25);
    for (const file of files) expect(lifted(example(file))[0].meta.source, file).toMatch(/^\w+\//);
  });

  test("HL7's GAO order is lifted in spite of its odd references", () => {
    const [{ resource }] = example('1.4.0/gao-examples/example-gao-request-parameters-CT-head.xml').parameter;
    expect(lifted(resource)).toMatchObject([
      { id: 'example-gao-order', code: { coding: [{ code: '30799-1' }] }, subject: { reference: '#patient' } },
    ]);
  });

  test('the Synthea records are left alone', () => {
    const entries = filesIn('data/synthea', '.json').flatMap((file) => published('data/synthea', file).entry);
    expect(entries.length).toBeGreaterThan(1000);
    expect(entries.filter(({ resource }) => lift(resource, () => undefined)[0] !== resource)).toEqual([]);
  });
});
