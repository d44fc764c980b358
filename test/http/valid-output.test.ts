import { describe, expect, test } from 'vitest';
import { servedOperations } from '../../src/http/routes/fhir/operations.js';
import { headCt as olderOrder } from '../operations/gao/orders.js';
import { hookRequest, signing } from '../operations/hooks/calls.js';
import {
  clock,
  consultations,
  diabetes,
  headCt,
  highA1c,
  inVersion,
  judge,
  lumbarCt,
  ordering,
  wholeChart,
} from '../support/consultations.js';
import { activityOf, applying, planOf } from '../support/forms.js';
import { faultsOf, resourcesIn } from '../support/medplum.js';
import { bundle, concept, fhirHeader, moduleOf, parameters, patient, valueSetOf } from '../support/resources.js';
import { evaluatePath, later } from '../support/rules.js';
import { folderOf, sharedServer } from '../support/server.js';

const files = {
  'Broken.cql': `library Broken\ndefine "Actions": Message({ { title: 'x' } }, true, 'c', 'Error', 'It broke')`,
  'broken.json': moduleOf('broken', 'Library/Broken'),
  'Values.cql': `library Values\n${fhirHeader}\ncontext Patient
    define Who: Patient
    define Nothing: null
    define Empty: [Condition]
    define Mixed: { amount: 5 'mg', span: Interval[@2024-01-01, @2024-02-01], codes: { Code { code: 'a', system: 'urn:s' } } }`,
  'plan.json': planOf('advice', [
    { title: 'Only advice' },
    {
      title: 'An order with steps',
      definitionCanonical: 'http://example.org/ActivityDefinition/scan',
      action: [{ title: 'A step' }],
    },
  ]),
  'activity.json': activityOf('scan', { code: concept('scan') }),
};
const server = sharedServer(() => ({ args: ['--content', folderOf(files)] }));

const r4 = inVersion('4.0');
const get = (path) => () => server.get(path, r4);
const post = (path, body?, headers?) => () => server.post(path, body, { ...r4, ...headers });
const onRecord =
  (suffix, method = 'GET') =>
  async () => {
    const { id } = (await post(judge('imaging'), ordering(lumbarCt))()).body;
    return server.request(method, `GuidanceResponse/${id}${suffix}`, undefined, r4);
  };

async function expectValid(ask, expected) {
  const { body } = await ask();
  expect(body).toMatchObject(expected);
  expect(faultsOf(body)).toEqual([]);
  return body;
}

describe('the validator', () => {
  const response = { resourceType: 'GuidanceResponse', moduleUri: 'urn:m', status: 'success' };

  test.each([
    ['nothing in a valid resource', {}, []],
    ['an element of another version', { requestId: 'r' }, [/requestId/]],
    ['a missing element', { status: undefined }, [/status/]],
    ['a fault in a contained resource', { contained: [{ ...headCt, intent: undefined }] }, [/intent/]],
    ['a type of another version', { contained: [{ resourceType: 'Order', id: 'o' }] }, [/no Order/]],
    ['the code of such a type', { dataRequirement: [{ type: 'Order' }] }, [/no Order/]],
  ])('finds %s', (_, change, expected) => {
    const faults = faultsOf(JSON.parse(JSON.stringify({ ...response, ...change })));
    expect(faults.length > 0).toBe(expected.length > 0);
    for (const pattern of expected) expect(faults.join()).toMatch(pattern);
  });
});

describe('is valid R4:', () => {
  test('the CapabilityStatement', () => expectValid(get('metadata'), { resourceType: 'CapabilityStatement' }));

  test.each(servedOperations.map(({ id }) => id))('OperationDefinition/%s', (id) =>
    expectValid(get(`OperationDefinition/${id}`), { resourceType: 'OperationDefinition', id }),
  );

  test.each([
    ['imaging, with questions', 'Questionnaire'],
    ['imaging, with an alternative', 'Basic'],
    ['imaging, to be cancelled', 'RequestGroup'],
    ['lab', 'RequestGroup'],
    ['medication', 'MedicationRequest'],
    ['procedure', 'Parameters'],
    ['diabetes', 'ServiceRequest'],
    ['immunization', 'MedicationRequest'],
  ])('the response on %s, and its %s', async (name, type) => {
    const body = await expectValid(post(...consultations[name]), { resourceType: 'GuidanceResponse' });
    expect(resourcesIn(body).map(({ resourceType }) => resourceType)).toContain(type);
  });

  test.each([
    ['success', post(...consultations.diabetes)],
    ['data-requested', post(judge('imaging'), parameters({ inputParameters: parameters({ order: headCt }) }))],
    ['data-required', post(judge('imaging'), parameters())],
    ['failure', post(evaluatePath('broken'), parameters())],
    ['in-progress', post(...consultations.diabetes, later)],
  ])('a response that is %s', (status, ask) => expectValid(ask, { status }));

  const entry = [
    { request: { method: 'PUT', url: 'ValueSet/bundled' }, resource: valueSetOf('bundled', ['a']) },
    { request: { method: 'GET', url: 'ValueSet?_count=1' } },
    { request: { method: 'GET', url: 'ValueSet/absent' } },
  ];
  const history = async () => {
    await server.store(valueSetOf('passing', ['a']));
    await server.request('DELETE', 'ValueSet/passing');
    return server.get('ValueSet/passing/_history', r4);
  };
  const csv = () =>
    server.request('PUT', 'ValueSet/csv', 'code,system,display\n4548-4,LOINC,HbA1c', { 'content-type': 'text/csv' });
  const cql = parameters({ expression: { valueString: `{ a: 1.5, b: { 'x' }, c: @2024-01-01T10:00 }` } });
  const values = parameters({ subject: { valueString: 'Patient/p1' }, data: bundle('collection', [patient]) });
  const event = parameters({
    ...clock,
    eventName: { valueString: 'patient-view' },
    inputData: wholeChart(highA1c, diabetes),
  });
  const imaging = 'DecisionSupportServiceModule/imaging-appropriateness';
  const stored = { ...lumbarCt, meta: { versionId: '3', lastUpdated: '2025-06-15T11:00:00Z' } };

  test.each([
    [
      'a response on an order of 2016',
      'GuidanceResponse',
      post(judge('imaging'), parameters({ inputParameters: parameters({ order: olderOrder }) })),
    ],
    ['a response on an order that the EHR has stored', 'GuidanceResponse', post(judge('imaging'), ordering(stored))],
    ['a stored response', 'GuidanceResponse', onRecord('')],
    ['the summary of one', 'GuidanceResponse', onRecord('?_summary=true')],
    [
      '$apply of a plan',
      'CarePlan',
      post('PlanDefinition/adult-immunization/$apply', applying([], { data: wholeChart() })),
    ],
    ['$apply of a plan that advises', 'CarePlan', post('PlanDefinition/advice/$apply', applying())],
    ['$apply of an activity', 'ServiceRequest', post('ActivityDefinition/scan/$apply', applying())],
    ['$cql', 'Parameters', post('$cql', cql)],
    ['Library/$evaluate', 'Parameters', post('Library/Values/$evaluate', values)],
    ['$explain', 'Parameters', onRecord('/$explain')],
    ['$replay', 'Parameters', onRecord('/$replay', 'POST')],
    [
      '$impact',
      'Parameters',
      post(
        `${imaging}/$impact`,
        parameters({ draft: { valueReference: { reference: 'DecisionSupportServiceModule/lab-appropriateness' } } }),
      ),
    ],
    ['$versions', 'Parameters', get('$versions')],
    ['$data-requirements of a module', 'Library', get(`${imaging}/$data-requirements`)],
    ['$data-requirements of a plan', 'Library', get('PlanDefinition/adult-immunization/$data-requirements')],
    ['$data-requirements of a library', 'Library', get('Library/CairnDiabetesControl/$data-requirements')],
    ['uploaded CQL', 'Library', () => server.putCql('Bare', `library Bare version '1'\ndefine One: 1`)],
    ['a value set from CSV', 'ValueSet', csv],
    ['the shipped plan', 'PlanDefinition', get('PlanDefinition/adult-immunization')],
    ['the shipped value sets', 'Bundle', get('ValueSet?_count=500')],
    ['the shipped libraries', 'Bundle', get('Library?_count=500')],
    ['their summaries', 'Bundle', get('Library?_summary=true')],
    ['an empty searchset', 'Bundle', get('ValueSet?_id=absent')],
    ['the audit trail', 'Bundle', () => csv().then(get('AuditEvent'))],
    ['a history', 'Bundle', history],
    ['a batch', 'Bundle', post('/fhir', { resourceType: 'Bundle', type: 'batch', entry })],
    ['a transaction', 'Bundle', post('/fhir', { resourceType: 'Bundle', type: 'transaction', entry })],
    ['$trigger', 'Bundle', post('$trigger', event)],
    ['not found', 'OperationOutcome', get('Library/absent')],
    ['an error in CQL', 'OperationOutcome', () => server.putCql('Wrong', 'library Wrong\ndefine X: Y')],
    ['$validate', 'OperationOutcome', post('Patient/$validate', patient)],
  ])('%s (%s)', async (_, resourceType, ask) => {
    const body = await expectValid(ask, { resourceType });
    if (resourceType === 'Bundle' && body.total !== 0) expect(body.entry.length).toBeGreaterThan(0);
  });

  const prefetch = (...chart) => ({
    prefetch: Object.fromEntries(wholeChart(...chart).map((held, at) => [`k${at}`, held])),
  });

  test.each([
    ['imaging-appropriateness', 'suggestions', signing([headCt], prefetch())],
    ['imaging-appropriateness', 'systemActions', signing([lumbarCt], prefetch())],
    [
      'diabetes-control',
      'suggestions',
      hookRequest(
        'patient-view',
        {},
        prefetch({ ...highA1c, effectiveDateTime: new Date(Date.now() - 864e6).toISOString() }, diabetes),
      ),
    ],
    ['adult-immunization', 'suggestions', hookRequest('patient-view', {}, prefetch())],
  ])('what the hook %s has in its %s', async (id, place, request) => {
    const { body } = await server.post(`/cds-services/${id}`, request);
    const held = place === 'systemActions' ? body.systemActions : body.cards.map(({ suggestions }) => suggestions);
    expect(resourcesIn(held)).not.toEqual([]);
    expect(faultsOf(held)).toEqual([]);
  });
});
