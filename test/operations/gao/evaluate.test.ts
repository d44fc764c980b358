import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fitOf } from '../../../src/fhir/model/fit.js';
import { readXml } from '../../../src/fhir/xml/read.js';
import {
  diagnostics,
  fhirHeader,
  moduleOf,
  outputsOf,
  parameters,
  searchset,
  valueSetOf,
} from '../../support/resources.js';
import { sharedServer } from '../../support/server.js';
import { hasTestData, testData } from '../../support/test-data.js';
import { all, cpt, extensions, headCt, imaging, npi, one, orderOf, outcomeOf, snomed } from './orders.js';

const server = sharedServer();
const evaluate = async (order, rest = {}) =>
  (await server.post('Order/$evaluate', parameters({ order, ...rest }))).body;
const subject = { reference: '#patient' };

async function errorsIn(resource, profile) {
  const { body } = await server.post(
    `${resource.resourceType}/$validate?profile=http://hl7.org/fhir/StructureDefinition/${profile}`,
    resource,
  );
  return body.issue.filter(({ severity }) => severity === 'error').map((issue) => issue.diagnostics);
}

describe('the result', () => {
  test('says what was not understood, also where that is why no rule applied', async () => {
    const coding = [{ system: 'http://terminology.hl7.org/CodeSystem/data-absent-reason', code: 'masked' }];
    const body = await evaluate(orderOf({ ...imaging(), item: [{ code: { coding } }] }, snomed('25064002')));
    expect([outcomeOf(body), extensions(one(body, 'result'), 'not-checked')]).toEqual([
      'noguidelines',
      ['was not checked', 'has its code masked'].map((said) =>
        expect.objectContaining({ valueString: expect.stringContaining(said) }),
      ),
    ]);
  });

  test('has every part that the guide asks for', async () => {
    const body = await evaluate(headCt);
    const result = one(body, 'result');
    expect(fitOf(body, '1.4.0')).toEqual({ dialect: '1.4.0', issues: [] });
    expect(await errorsIn(result, 'gao-result')).toEqual([]);
    expect([one(body, 'order'), outcomeOf(body), result.subject]).toEqual([
      headCt,
      'outside',
      { reference: 'Order/o1' },
    ]);
    expect(result.identifier[0].value).toMatch(/^urn:uuid:/);
    expect(result.extension.filter(({ url }) => url.includes('gao-')).map(({ url }) => url.split('-').at(-1))).toEqual(
      expect.arrayContaining(['score', 'item', 'period', 'guideline', 'device', 'practitioner', 'signature']),
    );
    expect(extensions(result, 'practitioner')[0].valueIdentifier).toEqual(npi);
    expect(extensions(result, 'device')[0].valueReference.reference).toBe(`Device/${one(body, 'dss').id}`);
    expect(extensions(result, 'not-checked').map(({ valueString }) => valueString)).toContain('Condition');
    expect(all(body, 'provenance').map(({ target }) => target[0].reference)).toEqual(
      [result, ...all(body, 'alternative')].map(({ id }) => `Basic/${id}`),
    );

    const decision = extensions(result, 'consultation')[0].extension.at(-1).valueReference.reference;
    expect((await server.get(decision)).body.module.reference).toBe(
      'DecisionSupportServiceModule/imaging-appropriateness',
    );
  });

  test('offers an alternative that can be ordered as it is', async () => {
    const alternative = one(await evaluate(headCt), 'alternative');
    expect(await errorsIn(alternative, 'gao-alternate')).toEqual([]);
    const [order, ...contained] = alternative.contained;
    expect(contained.map(({ resourceType }) => resourceType).sort()).toEqual([
      'DiagnosticOrder',
      'Patient',
      'Practitioner',
    ]);
    expect(outcomeOf(await evaluate({ ...order, contained }))).toBe('within');
  });

  test('is the gravest of the items, each of which is judged', async () => {
    const body = await evaluate(orderOf(imaging('73030', '70450'), snomed('25064002')));
    expect([outcomeOf(body), extensions(one(body, 'result'), '-item').length]).toEqual(['outside', 2]);
    const ofImaging = extensions(one(body, 'result'), 'consultation').filter(({ extension }) =>
      extension[0].valueUri.includes('imaging'),
    );
    expect(ofImaging.map(({ extension }) => extension[2].valueCode)).toEqual(['noguidelines', 'outside']);
  });

  const rxnorm = (code) => ({ coding: [{ system: 'http://www.nlm.nih.gov/research/umls/rxnorm', code }] });
  const paracetamol = (frequency) => ({
    resourceType: 'MedicationOrder',
    patient: subject,
    reasonCode: [snomed('25064002')],
    medicationCodeableConcept: rxnorm('198440'),
    dosageInstruction: [
      {
        timing: { repeat: { frequency, period: 1, periodUnit: 'd' } },
        doseQuantity: { value: 1000, system: 'http://unitsofmeasure.org', code: 'mg' },
      },
    ],
  });
  const referral = {
    resourceType: 'ReferralRequest',
    status: 'active',
    category: 'request',
    reason: { text: 'Ears' },
    serviceRequested: [snomed('172676009')],
    supportingInformation: [subject],
  };

  test.each([
    ['a MedicationOrder', orderOf(paracetamol(3), snomed('25064002')), 'within'],
    ['too much in a MedicationOrder', orderOf(paracetamol(6), snomed('25064002')), 'outside'],
    [
      'a ProcedureRequest',
      orderOf(
        { resourceType: 'ProcedureRequest', subject, code: cpt('72133'), reasonCodeableConcept: snomed('279039007') },
        snomed('279039007'),
      ),
      'outside',
    ],
    ['a ReferralRequest', orderOf(referral, { text: 'Ears' }), 'noguidelines'],
  ])('for %s', async (_, order, outcome) => {
    expect(outcomeOf(await evaluate(order))).toBe(outcome);
  });

  test('is notcovered when the coverage has ended', async () => {
    expect(
      outcomeOf(await evaluate(headCt, { coverage: { resourceType: 'Coverage', period: { end: '2001-01-01' } } })),
    ).toBe('notcovered');
  });

  test('takes the record into account when it is sent', async () => {
    const cancer = {
      resourceType: 'Condition',
      subject: { reference: 'Patient/p' },
      code: snomed('363346000'),
      clinicalStatus: { coding: [{ code: 'active' }] },
    };
    const order = orderOf(imaging('72148'), snomed('279039007'));
    expect(outcomeOf(await evaluate(order))).toBe('outside');
    expect(outcomeOf(await evaluate(order, { inputData: searchset('Condition?patient=p', [cancer]) }))).toBe('within');
  });
});

describe('a conversation', () => {
  const order = (value) =>
    orderOf(imaging('70450'), snomed('82271004'), { birthDate: '1990-01-01', identifier: [{ value }] });
  const denying = (body) => ({
    resourceType: 'QuestionnaireResponse',
    status: 'completed',
    item: all(body, 'questions').flatMap(({ item }) =>
      item.map(({ linkId }) => ({ linkId, answer: [{ valueBoolean: false }] })),
    ),
  });

  test('is completed by a second call with answers', async () => {
    const first = await evaluate(order('by-call'));
    expect([outcomeOf(first), fitOf(first, '1.4.0').issues]).toEqual(['incomplete', []]);
    const second = await evaluate(order('by-call'), { answers: denying(first) });
    expect([outcomeOf(second), one(second, 'answers'), one(second, 'questionaireURI')]).toEqual([
      'outside',
      denying(first),
      undefined,
    ]);
  });

  test('is completed behind its link, for that order only', async () => {
    const first = await evaluate(order('by-link'));
    const link = one(first, 'questionaireURI').replace('/questions/', '/question-links/');
    expect(all((await server.get(link)).body, 'questions')).toEqual(all(first, 'questions'));
    expect(outcomeOf((await server.post(link, denying(first))).body)).toBe('outside');
    expect(outcomeOf(await evaluate(order('by-link')))).toBe('outside');
    expect(outcomeOf(await evaluate(order('another')))).toBe('incomplete');
    expect((await server.get(`${link}x`)).status).toBe(404);
  });
});

test('an order that breaks gao-order gets 422 naming each element', async () => {
  const [patient, doctor, detail] = headCt.contained;
  const contained = [{ ...patient, gender: undefined }, doctor, detail];
  const when = { code: { text: 'now' }, schedule: { event: ['2024-01-01'] } };
  const { status, body } = await server.post(
    'Order/$evaluate',
    parameters({ order: { ...headCt, contained, when, identifier: undefined, date: undefined } }),
  );
  expect(status).toBe(422);
  for (const element of ['Order.identifier', 'Order.date', 'gender', 'ord-1'])
    expect(diagnostics(body)).toContain(element);
});

describe('an uploaded module', () => {
  const shoulder = orderOf(imaging('73030'), { text: 'Pain' });
  const parameter = [
    { name: 'theOrder', use: 'in', type: 'Order' },
    { name: 'result', use: 'out', type: 'Basic' },
  ];
  const result = (code) =>
    `define result: Basic { code: CodeableConcept { coding: { Coding { code: FHIR.code { value: ${code} } } } } }`;

  test.each([
    ['joins in', result("'within'"), {}, 'within'],
    ['is not heard as a draft', result("'within'"), { status: 'draft' }, 'noguidelines'],
    [
      'is not heard after its effective period',
      result("'within'"),
      { effectivePeriod: { end: '2020-01-01' } },
      'noguidelines',
    ],
    [
      'makes the result incomplete when it fails',
      result("Message('within', true, 'x', 'Error', 'Broken')"),
      {},
      'incomplete',
    ],
    ['makes the result incomplete with an unknown outcome', result("'fine'"), {}, 'incomplete'],
    [
      'makes the result incomplete with advice but no result',
      "define result: null as Basic define Actions: { { title: 'Stop' } }",
      {},
      'incomplete',
    ],
  ])('%s', async (_, cql, metadata, outcome) => {
    await server.storeCql('Joiner', `library Joiner ${fhirHeader} ${cql}`);
    await server.store(
      moduleOf('joiner', 'Library/Joiner', { parameter, metadata: { status: 'active', ...metadata } }),
    );
    expect(outcomeOf(await evaluate(shoulder))).toBe(outcome);
    expect(outcomeOf(await evaluate(headCt))).toBe('outside');
    await server.store(
      moduleOf('joiner', 'Library/Joiner', { parameter, metadata: { ...metadata, status: 'inactive' } }),
    );
  });
});

describe('profiles', () => {
  const url = 'http://example.org/StructureDefinition/known-status';
  const element = [
    { path: 'Patient' },
    { path: 'Patient.birthDate', min: 1 },
    {
      path: 'Patient.maritalStatus',
      binding: { strength: 'required', valueSet: 'http://example.org/ValueSet/marital' },
    },
  ];
  const profile = {
    resourceType: 'StructureDefinition',
    id: 'known',
    url,
    name: 'Known',
    status: 'draft',
    kind: 'resource',
    abstract: false,
    type: 'Patient',
    differential: { element },
  };
  const stranger = {
    resourceType: 'Patient',
    id: 'p',
    maritalStatus: { coding: [{ system: 'urn:other', code: 'x' }] },
  };

  test('$validate checks an uploaded one, and says what it could not check', async () => {
    const validate = () =>
      server.post('Patient/$validate', parameters({ resource: stranger, profile: { valueUri: url } }));
    expect((await validate()).status).toBe(422);
    await server.store(profile);
    expect(diagnostics((await validate()).body)).toMatch(/birthDate is required[^]*maritalStatus.*unchecked/);
    await server.store(valueSetOf('marital', ['single']));
    expect(
      (await validate()).body.issue.filter(({ severity }) => severity === 'error').map(({ location }) => location[0]),
    ).toEqual(['Patient.birthDate', 'Patient.maritalStatus']);
  });

  test.each([
    ['parameter', { parameter: [{ name: 'patient', use: 'in', type: 'Patient', profile: { reference: url } }] }],
    ['data requirement', { dataRequirement: [{ type: 'Patient', profile: { reference: url } }] }],
  ])("a departure from a %s's profile is a warning, or 422 when strict", async (_, rest) => {
    await server.store(profile);
    await server.storeCql('Quiet', 'library Quiet define Actions: null');
    await server.store(moduleOf('profiled', 'Library/Quiet', rest));
    const call = (headers?) =>
      server.post('DecisionSupportServiceModule/profiled/$evaluate', parameters({ inputData: stranger }), headers);
    const lenient = await call();
    expect([lenient.body.status, lenient.body.contained[0].issue[0]]).toEqual([
      'success',
      expect.objectContaining({ severity: 'warning', location: ['Patient.birthDate'] }),
    ]);
    expect((await call({ prefer: 'handling=strict' })).status).toBe(422);
  });
});

describe.runIf(hasTestData)("HL7's own requests, unchanged", () => {
  const post = (path, file) =>
    server.post(path, readFileSync(testData('spec/examples', file)), { 'content-type': 'application/fhir+xml' });

  test("GAO's head CT is outside guidelines, signed and verifiable", async () => {
    const { text } = await post('Order/$evaluate', '1.4.0/gao-examples/example-gao-request-parameters-CT-head.xml');
    expect(outcomeOf(readXml(text))).toBe('outside');
    const verified = await server.post('Order/$verify?_format=json', text, { 'content-type': 'application/fhir+xml' });
    expect(verified.body).toEqual(parameters({ valid: { valueBoolean: true }, outcome: { valueCode: 'outside' } }));
  });

  test.each(['1.2.0', '1.4.0'])('the $evaluate example of %s gets its requestId and a GAO result', async (version) => {
    const path = 'DecisionSupportServiceModule/imaging-appropriateness/$evaluate';
    const response = readXml((await post(path, `${version}/source/evaluate-operation-request-example.xml`)).text);
    expect(response).toMatchObject({
      resourceType: 'GuidanceResponse',
      requestId: 'guidanceRequest1',
      status: 'data-requested',
    });
    expect(outputsOf(response)).toMatchObject([
      { name: 'order', resource: { resourceType: 'Order', id: 'order1' } },
      { name: 'result', resource: { code: { coding: [{ code: 'outside' }] }, subject: { reference: 'Order/order1' } } },
    ]);
  });
});
