import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { asCsv } from '../../../src/records/statistics.js';
import {
  about,
  bundle,
  concept,
  diagnostics,
  moduleOf,
  parameters,
  patient,
  searchset,
} from '../../support/resources.js';
import { folderOf, sharedServer } from '../../support/server.js';
import { hasTestData, testData } from '../../support/test-data.js';
import {
  decisionsOf,
  draft,
  hookRequest,
  lumbarCt,
  named,
  prescription,
  serviceFiles,
  signing,
  summariesOf,
} from './calls.js';

const page = 'https://ehr.example.org';

const when = (expression) => [{ kind: 'applicability', expression: { language: 'text/fhirpath', expression } }];

const content = {
  'plan.json': {
    resourceType: 'PlanDefinition',
    id: 'plan',
    status: 'active',
    action: ['female', 'male'].map((gender) => ({
      title: `For a ${gender} patient`,
      trigger: [{ type: 'named-event', name: 'patient-view' }],
      condition: when(`gender = '${gender}'`),
    })),
  },
  ...serviceFiles(
    'counts',
    `parameter "userId" String
     context Patient
     define Actions: { { title: ToString(Count([Condition])) + ' conditions, ' + ToString(Count([Procedure]))
       + ' procedures', because: 'asked by ' + "userId" } }`,
    { dataRequirement: [{ type: 'Condition' }], trigger: named('patient-view', 'encounter-start') },
  ),
  ...serviceFiles(
    'quiet',
    `parameter "encounterId" String
     context Patient
     define Actions: if "encounterId" is null then null else [Condition] C return { title: C.id }`,
  ),
  ...serviceFiles(
    'pressure',
    `context Patient
     define Actions: [Observation] O where (O.value as Quantity) > 140 'mm[Hg]' return { title: 'High', description: '- Repeat\\n- Review' }`,
  ),
  ...serviceFiles(
    'choices',
    `context Patient
     define function Order(name String): { title: name, type: 'create', resource: Task { id: id { value: name } } }
     define Actions: { {
       title: 'Choose', documentation: { 'https://example.org/a', 'https://example.org/b' },
       action: List<Any> {
         { title: 'Both', precheckBehavior: 'yes', action: { Order('a'), Order('b') } },
         { selectionBehavior: 'exactly-one', action: { Order('c'), Order('d') } },
         { title: 'Rename', type: 'update', resource: Patient },
         { title: 'Talk it over' }
       }
     } }`,
  ),
  ...serviceFiles(
    'echo',
    `parameter "order" ServiceRequest
     context Patient
     define Actions:
       if "order".id = 'bad' then Message(null, true, 'x', 'Error', 'broken rule')
       else if "order".id = 'fine' then null
       else { { title: "order".code.text.value, description: First("order".note).text.value } }`,
    { trigger: named('order-sign', 'order-review'), parameter: [{ name: 'order', use: 'in', type: 'ServiceRequest' }] },
  ),
};

const server = sharedServer(() => ({ args: ['--content', folderOf(content), '--cors-origin', page] }));
const call = (id, body) => server.post(`/cds-services/${id}`, body, { 'content-type': 'application/json' });
const services = async () => (await server.get('/cds-services')).body.services;

/** The patient, and null for every other key: a record that is known to be empty. */
async function emptyRecord(id) {
  const { prefetch } = (await services()).find((service) => service.id === id);
  return { ...Object.fromEntries(Object.keys(prefetch).map((key) => [key, null])), patient };
}

const ratingOf = (resource) => resource.extension.find(({ url }) => url.endsWith('/pama-rating')).valueCodeableConcept;
const ratings = ({ body }) => (body.systemActions ?? []).map(({ resource }) => ratingOf(resource).coding[0].code);

const echo = (...orders) => call('echo', signing(orders, { prefetch: { patient } }));
const service = (id, text, note?) => draft('ServiceRequest', id, { code: { text }, note: note && [{ text: note }] });

describe('discovery', () => {
  it('lists a module under each hook, with templates for what it declares and what it reads', async () => {
    const prefetch = {
      patient: 'Patient/{{context.patientId}}',
      condition: 'Condition?patient={{context.patientId}}',
      procedure: 'Procedure?patient={{context.patientId}}',
    };
    expect((await services()).filter(({ id }) => id === 'counts')).toEqual(
      ['patient-view', 'encounter-start'].map((hook) => ({
        hook,
        id: 'counts',
        title: 'counts',
        description: 'counts',
        prefetch,
      })),
    );
    const medication = (await services()).find(({ id }) => id === 'medication-appropriateness').prefetch;
    expect(medication.observation).toContain('code=http://loinc.org%7C');
    expect(medication.medicationRequestMedication).toContain('_include=MedicationRequest:medication');
  });

  it('lists an upload at once, if it is active and in effect; a draft answers only by its id', async () => {
    const upload = (id, rest) => server.store(moduleOf(id, 'Library/Rules_counts', { trigger: named('x'), ...rest }));
    await upload('new', { status: 'active' });
    await upload('draft', {});
    await upload('over', { status: 'active', metadata: { effectivePeriod: { end: '2001' } } });
    expect((await services()).filter(({ hook }) => hook === 'x').map(({ id }) => id)).toEqual(['new']);
    const statusOf = async (id) => (await call(id, hookRequest('x', {}, { prefetch: { patient } }))).status;
    expect([await statusOf('draft'), await statusOf('over')]).toEqual([200, 404]);
  });

  it('lets only the configured origins call from a page', async () => {
    const preflight = (origin) => server.request('OPTIONS', '/cds-services/counts', undefined, { origin });
    const { headers } = await preflight(page);
    expect(headers.get('access-control-allow-origin')).toBe(page);
    expect(headers.get('access-control-allow-headers')).toContain('Authorization');
    expect((await preflight('https://other.example.org')).headers.has('access-control-allow-origin')).toBe(false);
  });
});

describe('prefetch', () => {
  const condition = about('Condition', 'c1');
  const view = (prefetch, rest = {}) => call('counts', hookRequest('patient-view', {}, { prefetch, ...rest }));
  const outcome = { resourceType: 'OperationOutcome', issue: [{ severity: 'information', code: 'timeout' }] };

  it.each([
    ['null', { condition: null }, 0],
    ['a Bundle with no self link', { condition: bundle('searchset', []) }, 0],
    ['data under another key', { problems: bundle('searchset', [condition]) }, 1],
    ['an empty search under another key', { problems: searchset('Condition?patient=p1') }, 0],
    ['a batch entry', { condition: { response: {}, resource: bundle('searchset', [condition]) } }, 1],
  ])('takes %s as known', async (_, prefetch, count) => {
    const response = await view({ who: patient, procedure: null, ...prefetch }, { unknown: 1, extension: { a: 1 } });
    const [card] = response.body.cards;
    expect(card.summary).toBe(`${count} conditions, 0 procedures`);
    expect(card.detail).toBe('**Because:** asked by Practitioner/u1');
    expect(decisionsOf(response)[0].status).toBe('success');
  });

  it.each([
    ['a missing key', {}],
    ['null under another key', { problems: null }],
    ['an OperationOutcome', { condition: outcome }],
    ['a first page', { condition: searchset('Condition?patient=p1', [condition], { next: 'Condition?page=2' }) }],
    ['a narrower search', { condition: searchset('Condition?patient=p1&category=x', [condition]) }],
    ['other data under its key', { condition: bundle('searchset', [about('Observation', 'o1')]) }],
  ])('takes %s as unknown, and says so', async (_, prefetch) => {
    const response = await view({ patient, procedure: null, ...prefetch });
    expect(response.body.cards[0].detail).toContain('**Not checked:** conditions (Condition)');
    expect(decisionsOf(response)[0].status).toBe('data-requested');
  });

  it('says what the logic reads without declaring it', async () => {
    expect((await view({ patient, condition: null })).body.cards[0].detail).toContain('procedures (Procedure)');
  });

  it('raises a card of its own for missing data only if the logic looked for it', async () => {
    const quiet = (context) => call('quiet', hookRequest('patient-view', context, { prefetch: { patient } }));
    expect(summariesOf(await quiet({}))).toEqual([]);
    expect(summariesOf(await quiet({ encounterId: 'e1' }))).toEqual(['Not checked: conditions']);
  });

  it.each([{}, { patient: null }, { patient: outcome }])('answers 412 with no Patient: %j', async (prefetch) => {
    const { status, body } = await view(prefetch);
    expect([status, diagnostics(body)]).toEqual([412, expect.stringContaining('Patient/p1 is required')]);
  });
});

it('makes suggestions of nested actions, and never joins the options of a choice', async () => {
  const [card] = (await call('choices', hookRequest('patient-view', {}, { prefetch: { patient } }))).body.cards;
  const changes = ({ actions }) => actions.map(({ type, resource }) => `${type} ${resource.id}`).join();
  expect(card.suggestions.map(changes)).toEqual(['create a,create b', 'create c', 'create d', 'update p1']);
  expect(card).toMatchObject({
    detail: '- Talk it over',
    selectionBehavior: 'at-most-one',
    source: { label: 'choices', url: 'https://example.org/a' },
    links: [{ url: 'https://example.org/b' }, { label: 'Why?' }],
  });
  expect(card.suggestions.filter(({ isRecommended }) => isRecommended)).toMatchObject([{ label: 'Both' }]);
});

it('gives the same guidance from a plan through $apply and through a hook', async () => {
  const inputs = parameters({ subject: { valueString: 'Patient/p1' }, data: bundle('collection', [patient]) });
  const { contained } = (await server.post('PlanDefinition/plan/$apply', inputs)).body;
  const applied = contained.find(({ resourceType }) => resourceType === 'RequestGroup').action;
  const hooked = await call('plan', hookRequest('patient-view', {}, { prefetch: await emptyRecord('plan') }));
  expect(summariesOf(hooked)).toEqual(['For a female patient']);
  expect(applied.map(({ title }) => title)).toEqual(summariesOf(hooked));
  expect((await services()).find(({ id }) => id === 'plan').prefetch).toHaveProperty('patient');
});

it('fires diabetes-control on viewing a patient and on a new result', async () => {
  const diabetes = about('Condition', 'c', { code: concept('44054006', 'http://snomed.info/sct') });
  const result = about('Observation', 'o', {
    status: 'final',
    code: concept('4548-4', 'http://loinc.org'),
    effectiveDateTime: new Date(Date.now() - 86_400_000).toISOString(),
    valueQuantity: { value: 10, unit: '%', code: '%', system: 'http://unitsofmeasure.org' },
  });
  const prefetch = { ...(await emptyRecord('diabetes-control')), data: bundle('collection', [diabetes, result]) };
  const viewed = await call('diabetes-control', hookRequest('patient-view', {}, { prefetch }));
  expect(viewed.body.cards).toMatchObject([{ suggestions: [{ actions: [{ type: 'create' }] }] }]);
  const triggered = await server.post('$trigger', parameters({ eventData: result, inputData: [patient, diabetes] }));
  expect(triggered.text).toContain(viewed.body.cards[0].summary);
});

describe('orders', () => {
  const medication = async (request) =>
    call('medication-appropriateness', { prefetch: await emptyRecord('medication-appropriateness'), ...request });
  const pair = [prescription('a', 'sildenafil 50 mg tablet'), prescription('b', 'isosorbide mononitrate 30 mg tablet')];

  it('rates an order outside guidelines, and offers to cancel it', async () => {
    const response = await call(
      'imaging-appropriateness',
      signing([lumbarCt], { prefetch: await emptyRecord('imaging-appropriateness') }),
    );
    const [{ id, ...decision }] = decisionsOf(response);
    expect(decision).toMatchObject({ status: 'success', order: 'ServiceRequest/ct', outcome: 'outside' });
    expect(response.body.cards).toMatchObject([
      {
        selectionBehavior: 'at-most-one',
        suggestions: [{ actions: [{ type: 'delete', resourceId: 'ServiceRequest/ct' }] }],
        links: [{ label: 'Why?', url: `${server.url}/decisions/${id}`, type: 'absolute' }],
        extension: { 'urn:cairn:decision': id },
      },
    ]);
    expect(ratings(response)).toEqual(['not-appropriate']);
    expect(response.body.extension.systemActions).toEqual(response.body.systemActions);
    expect(response.text).not.toMatch(/:(null|""|\[\]|\{\})|qcdsm/);
    expect((await server.get(`GuidanceResponse/${id}`)).body.status).toBe('success');
  });

  it('checks each order against the others, and at order-select only those selected', async () => {
    expect(decisionsOf(await medication(signing(pair))).map(({ outcome }) => outcome)).toEqual(['outside', 'outside']);
    const context = { draftOrders: bundle('collection', pair), selections: ['MedicationRequest/b'] };
    expect(decisionsOf(await medication(hookRequest('order-select', context)))).toMatchObject([
      { order: 'MedicationRequest/b', outcome: 'outside' },
    ]);
  });

  it('is silent on an order within guidelines only if all was checked', async () => {
    const orders = [prescription('a', 'sildenafil 50 mg tablet'), prescription('b', 'warfarin 5 mg tablet')];
    const checked = await medication(signing(orders));
    expect([checked.body.cards, decisionsOf(checked)[0].outcome]).toEqual([[], 'within']);

    // The drafts are prescriptions, but say nothing of the patient's others.
    const { medicationRequest: _, ...prefetch } = await emptyRecord('medication-appropriateness');
    expect((await medication(signing(orders, { prefetch }))).body.cards).toMatchObject([
      { summary: 'Not checked: prescriptions', extension: { 'urn:cairn:not-checked': true } },
    ]);
  });

  it.each([
    ['lab-appropriateness', lumbarCt],
    ['procedure-appropriateness', lumbarCt],
    ['medication-appropriateness', lumbarCt],
    ['imaging-appropriateness', pair[0]],
    ['imaging-appropriateness', draft('ServiceRequest', 'l', { code: concept('4548-4', 'http://loinc.org') })],
  ])('raises nothing where %s has no rule, whatever is missing', async (id, order) => {
    const response = await call(id, signing([order]));
    expect([response.body.cards, ratings(response)]).toEqual([[], []]);
  });

  it('asks questions, gives no rating meanwhile, and takes the answers', async () => {
    const order = { ...lumbarCt, reasonCode: undefined };
    const asked = await call('imaging-appropriateness', signing([order]));
    const [{ linkId, answerOption }] = decisionsOf(asked)[0].questions[0].item;
    expect(ratings(asked)).toEqual([]);
    const answers = { resourceType: 'QuestionnaireResponse', item: [{ linkId, answer: [answerOption[0]] }] };
    const extension = { 'urn:cairn:answers': [answers] };
    expect(ratings(await call('imaging-appropriateness', signing([order], { extension })))).toEqual([
      'not-appropriate',
    ]);
  });

  it('takes the orders of a 1.0 hook, in DSTU2', async () => {
    const order = { resourceType: 'DiagnosticOrder', id: 'o', item: [{ code: { text: 'MRI' } }] };
    const request = hookRequest('order-review', { orders: bundle('collection', [order]) }, { prefetch: { patient } });
    expect(summariesOf(await call('echo', request))).toEqual(['MRI']);
  });

  it('never answers a failure with no cards', async () => {
    const { status, body } = await echo(service('bad', 'X-ray'), service('fine', 'MRI'));
    expect([status, diagnostics(body)]).toEqual([500, expect.stringContaining('broken rule')]);
    expect(summariesOf(await echo(service('bad', 'X-ray'), service('other', 'MRI')))).toEqual([
      'Could not be checked: X-ray',
      'MRI',
    ]);
  });

  it('keeps a summary short, and text as text', async () => {
    const [card] = (await echo(service('a', '😀'.repeat(100), '# ![x](http://a/b) <b>'))).body.cards;
    expect(card.summary).toBe(`${'😀'.repeat(69)}…`);
    expect(card.detail).toBe(`${'😀'.repeat(100)}\n\n\\# !\\[x\\](http://a/b) \\<b\\>`);
  });

  it.each([
    ['context.draftOrders', hookRequest('order-sign')],
    ['hookInstance', { ...signing([]), hookInstance: undefined }],
    ['context.patientId', hookRequest('order-sign', { patientId: 'p1,p2' })],
    ['Its hooks are', hookRequest('patient-view')],
    ['not among', hookRequest('order-select', { draftOrders: bundle('collection', pair), selections: ['X/1'] })],
    ['two patients', signing([{ ...lumbarCt, subject: { reference: 'Patient/p2' } }])],
    ['prefetch.patient', signing([lumbarCt], { prefetch: { patient: 'p1' } })],
  ])('refuses a request, naming %s', async (cause, request) => {
    const { status, body } = await call('imaging-appropriateness', request);
    expect([status, diagnostics(body)]).toEqual([400, expect.stringContaining(cause)]);
  });
});

describe('feedback and statistics', () => {
  const outcomeTimestamp = '2026-01-02T03:04:05Z';
  const send = (id, ...feedback) => call(`${id}/feedback`, { feedback });
  const actionsOf = async (id) => (await server.get(`/statistics?module=${id}`)).body.modules[0].actions;

  it('counts an outcome once, however often it is sent', async () => {
    const id = 'imaging-appropriateness';
    const [card] = (await call(id, signing([lumbarCt]))).body.cards;
    const item = { card: card.uuid, outcome: 'accepted', outcomeTimestamp };
    const accepted = { ...item, acceptedSuggestions: [{ id: card.suggestions[0].uuid }] };
    expect((await send(id, item)).status).toBe(400);
    expect((await send(id, { ...item, acceptedSuggestions: [{ id: 'x' }] })).status).toBe(400);
    expect((await send('counts', accepted)).status).toBe(404);
    expect((await send(id, { ...accepted, card: 'gone' }, accepted)).status).toBe(404);
    expect((await actionsOf(id)).filter((action) => action.accepted === 1)).toHaveLength(1);
    expect((await send(id, accepted, accepted)).status).toBe(200);
    expect((await actionsOf(id)).filter((action) => action.accepted === 1)).toHaveLength(1);
  });

  it('reports overrides with their reasons, as JSON and as CSV with no formula', async () => {
    const fire = async () => (await echo(service('f', '=1+1;@x'))).body.cards[0];
    const [card] = [await fire(), await fire()];
    const overrideReason = { reason: { ...card.overrideReasons[0], display: '-2' }, userComment: 'No' };
    await send('echo', { card: card.uuid, outcome: 'overridden', overrideReason, outcomeTimestamp });

    const [module] = (await server.get('/statistics?module=echo&from=2020')).body.modules;
    expect(module.actions).toContainEqual({
      action: '=1+1;@x',
      fired: 2,
      accepted: 0,
      overridden: 1,
      reasons: [{ code: 'benefit-outweighs-risk', display: '-2', count: 1 }],
    });
    expect(module.byDay.reduce((sum, { decisions }) => sum + decisions, 0)).toBe(module.decisions);
    expect(module.latencyMs.max).toBeGreaterThanOrEqual(module.latencyMs.mean);
    expect((await server.get('/statistics', { accept: 'text/csv' })).text).toContain(",'=1+1;'@x,2,0,1,'-2 (1)\r\n");
    expect((await server.get('/statistics?to=2020')).body).toEqual({ modules: [], mostOverridden: [], anomalies: [] });
    expect((await server.get('/statistics?from=soon')).status).toBe(400);
  });
});

it.each([
  [' =1', "' =1"],
  ['\t=1', `'\t'=1`],
  [';@x', ";'@x"],
  ['a\n\n -1', `"a\n'\n' -1"`],
  ['a - b; c', 'a - b; c'],
])('the text %j is the plain cell %j', (action, cell) => {
  const actions = [{ action, fired: 1, accepted: 0, overridden: 0, reasons: [] }];
  expect(asCsv({ modules: [{ module: 'm', decisions: 1, actions }] })).toContain(`m,1,${cell},1,`);
});

describe.runIf(hasTestData)("other people's requests", () => {
  const sample = (...path) => {
    const {
      fhirServer: _,
      fhirAuthorization: _token,
      ...request
    } = JSON.parse(readFileSync(testData(...path), 'utf8'));
    return request;
  };
  const argonaut = (n) =>
    call('imaging-appropriateness', sample(`spec/examples/pama/scenario-0${n}-outbound-request.json`));

  it("answers Argonaut's from the order alone, saying what was not checked", async () => {
    const [lumbar, chest] = [await argonaut(1), await argonaut(2)];
    expect(ratings(lumbar)).toEqual(['not-appropriate']);
    expect(ratings(chest)).toEqual(['no-criteria-apply']);
    for (const { body } of [lumbar, chest]) expect(body.cards[0].detail).toMatch(/not checked.*conditions/i);
  });

  it("judges the selected order of Epic's, and says that the history is unknown", async () => {
    const request = sample('data/epic-order-select-2021.json');
    const response = await call('medication-appropriateness', request);
    expect(decisionsOf(response)).toMatchObject([{ order: request.context.selections[0], status: 'data-requested' }]);
    expect(response.body.cards).toHaveLength(1);
    expect(response.body.cards[0].detail).toMatch(/prescriptions.*allergies/);
  });
});

it.each([
  ['mmHg', 120, []],
  ['mmHg', 150, [{ summary: 'High', detail: '- Repeat\n- Review' }]],
  [
    'notches',
    150,
    [{ summary: expect.stringContaining('Not checked'), detail: expect.stringMatching(/notches.*Observation\/bp/) }],
  ],
])('is silent only when the data could be used: %s, %d', async (unit, value, cards) => {
  const results = searchset('Observation?patient=p1', [about('Observation', 'bp', { valueQuantity: { value, unit } })]);
  const request = hookRequest('patient-view', {}, { prefetch: { patient, results } });
  expect((await server.post('/cds-services/pressure', request)).body.cards).toMatchObject(cards);
});
