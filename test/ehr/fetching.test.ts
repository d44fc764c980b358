import { Client } from 'fhir-kit-client';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decisionsOf, hookRequest, lumbarCt, serviceFiles, signing, summariesOf } from '../operations/hooks/calls.js';
import { actionsOf, named, planOf, when } from '../support/forms.js';
import {
  about,
  bundle,
  concept,
  diagnostics,
  fhirHeader,
  messagesOf,
  parameters,
  patient,
  searchset,
  system,
  valueSetOf,
} from '../support/resources.js';
import { folderOf, sharedServer, startServer } from '../support/server.js';
import { brokenConnection, mockFhirServer, pageOf, status } from './fhir-server.js';

const [ehr, partner, stranger] = [mockFhirServer(), mockFhirServer(), mockFhirServer()];
const [token, configuredToken] = ['token-of-the-call', 'token-of-the-server'];

const counting = (expression) => `context Patient\ndefine Actions: { { title: ToString(${expression}) } }`;
const drugs = valueSetOf('drugs', ['d1']);
const recent = { path: 'effective', valueDuration: { value: 30, code: 'd' } };
const sugar = {
  type: 'Observation',
  codeFilter: [{ path: 'code', valueCoding: [{ system, code: 'sugar' }] }],
};
const onData = (type, eventData) => ({ trigger: [{ type, eventData }] });

const content = {
  'drug-codes.json': drugs,
  ...serviceFiles('conditions', counting('Count([Condition])')),
  ...serviceFiles('two', counting('Count([Condition]) + Count([Procedure])')),
  ...serviceFiles('drugs', `valueset D: '${drugs.url}'\n${counting('Count([MedicationRequest: D])')}`),
  ...serviceFiles('labs', counting('Count([ServiceRequest]) * 10 + Count([Observation])')),
  ...serviceFiles(
    'sugar',
    `codesystem S: '${system}'\ncode C: 'sugar' from S\n${counting('Count([Observation: C])')}`,
    {
      dataRequirement: [{ ...sugar, dateFilter: [recent] }],
      ...onData('data-added', sugar),
    },
  ),
  ...serviceFiles('broken', counting("Message(1, true, 'x', 'Error', 'broken rule')"), onData('data-changed', sugar)),
  ...serviceFiles('nightly', counting('1'), { trigger: [{ type: 'periodic', eventName: 'nightly' }] }),
  ...serviceFiles('mondays', counting('1'), {
    trigger: [{ type: 'periodic', eventTimingTiming: { event: ['2026-03-02', '2026-03-09T08:00:00Z'] } }],
  }),
  'allergy-plan.json': {
    resourceType: 'PlanDefinition',
    id: 'allergy-plan',
    status: 'active',
    action: ['nuts', 'latex'].map((code) => ({
      title: `Avoid ${code}`,
      trigger: [
        {
          type: 'data-added',
          data: [{ type: 'AllergyIntolerance', codeFilter: [{ path: 'code', code: [{ system, code }] }] }],
        },
      ],
    })),
  },
  'Ill.cql': `library Ill\n${fhirHeader}\ncontext Patient\ndefine Ill: exists [Condition]`,
  'visit.json': planOf('visit', [{ title: 'Visit', ...when(named('Ill')) }], { library: ['Library/Ill'] }),
  ...serviceFiles('admit', counting('2'), { trigger: [{ type: 'named-event', eventName: 'admit' }] }),
  ...serviceFiles('unfinished', counting('3'), { status: 'draft', ...onData('data-added', sugar) }),
};

const server = sharedServer(() => ({
  args: [
    ...['--content', folderOf(content), '--fetch-timeout-ms', '50000'],
    ...['--fhir-server', ehr.base, '--allow-fhir-server', partner.origin],
  ],
  env: { CAIRN_FHIR_SERVER_TOKEN: configuredToken },
}));

const view = (id, rest = {}) =>
  server.post(
    `/cds-services/${id}`,
    hookRequest('patient-view', {}, { fhirServer: ehr.base, fhirAuthorization: { access_token: token }, ...rest }),
  );
const condition = (id) => about('Condition', id);
const result = (id, code) => about('Observation', id, { status: 'final', code: concept(code) });
const caveatOf = ({ body }) => body.cards[0].detail;

describe("fetching from a hook's server", () => {
  it('fetches only what was not sent, with the token', async () => {
    ehr.routes = { Procedure: pageOf([about('Procedure', 'x')]) };
    const response = await view('two', { prefetch: { patient, condition: pageOf([condition('a')]) } });
    expect([summariesOf(response), decisionsOf(response)[0].status]).toEqual([['2'], 'success']);
    expect(ehr.requests).toEqual([{ url: 'Procedure?patient=p1&_count=200', authorization: `Bearer ${token}` }]);
  });

  it('searches in parallel', async () => {
    let release;
    const procedureAsked = new Promise((resolve) => (release = resolve));
    ehr.routes = { Condition: () => procedureAsked.then(() => pageOf([])), Procedure: () => release() ?? pageOf([]) };
    expect(decisionsOf(await view('two'))[0].status).toBe('success');
  });

  it('follows next links, its own and those of a prefetch', async () => {
    const next = `${ehr.base}/Condition?page=2`;
    ehr.routes = {
      Condition: (_, query) => (query.has('page') ? pageOf([condition('b')]) : pageOf([condition('a')], next)),
    };
    const prefetch = {
      patient,
      problems: { ...searchset('Condition?patient=p1', [condition('a')], { next }), total: 2 },
    };
    for (const response of [await view('conditions', { prefetch }), await view('conditions')])
      expect([summariesOf(response), caveatOf(response)]).toEqual([['2'], undefined]);
    expect(ehr.asked()[0]).toBe('Condition?page=2');
  });

  it('follows references to Medications, and says when it cannot', async () => {
    const request = (id) => about('MedicationRequest', id, { medicationReference: { reference: 'Medication/m' } });
    ehr.routes = { MedicationRequest: pageOf([request('a'), request('b')]) };
    expect(caveatOf(await view('drugs'))).toContain('(Medication): the FHIR server answered 404');
    ehr.routes['Medication/m'] = { resourceType: 'Medication', id: 'm', code: concept('d1') };
    const response = await view('drugs');
    expect([summariesOf(response), caveatOf(response)]).toEqual([['2'], undefined]);
    expect(ehr.asked().filter((url) => url === 'Medication/m')).toHaveLength(2);
  });

  it('tries a plainer search after a 400, and no other', async () => {
    const request = about('MedicationRequest', 'a', { medicationCodeableConcept: concept('d1') });
    const accepting = (isAccepted) => (response, query) =>
      isAccepted(query) ? pageOf([request]) : status(400)(response);
    const [intents, searches] = [/intent=[\w,-]+/, []];
    for (const isAccepted of [
      (query) => query.has('intent'),
      (query) => !query.has('_include'),
      (query) => query.size === 1,
    ]) {
      ehr.routes = { MedicationRequest: accepting(isAccepted) };
      const response = await view('drugs', { prefetch: { patient } });
      expect([summariesOf(response), caveatOf(response)]).toEqual([['1'], undefined]);
      searches.push(ehr.asked().at(-1).replace(intents, 'intent'));
    }
    expect(searches).toEqual([
      'MedicationRequest?patient=p1&intent&_include=MedicationRequest:medication&_count=200',
      'MedicationRequest?patient=p1&intent&_count=200',
      'MedicationRequest?patient=p1',
    ]);
  });

  it('asks for all results by category, and for those that have none where it can', async () => {
    const results = { laboratory: [result('a', 'a')], 'vital-signs': [result('a', 'a'), result('b', 'b')] };
    const refusing = (code) => (response) =>
      void response
        .writeHead(400)
        .end(JSON.stringify({ resourceType: 'OperationOutcome', issue: [{ severity: 'fatal', code }] }));
    const counted = async (others, bare = refusing('required')) => {
      const byCategory = (query) => pageOf(results[query.get('category')] ?? []);
      ehr.routes = {
        Observation: (response, query) =>
          query.has('category') ? byCategory(query) : (query.has('category:not') ? others : bare)(response),
      };
      const response = await view('labs', { prefetch: { patient } });
      const record = (await server.get(`GuidanceResponse/${decisionsOf(response)[0].id}`)).body;
      return [...summariesOf(response), caveatOf(response), messagesOf(record).includes('only by category')];
    };
    const all = () => pageOf(['a', 'b', 'c'].map((id) => result(id, id)));
    expect(await counted(() => pageOf([result('c', 'c')]))).toEqual(['3', undefined, false]);
    expect(await counted(refusing('not-supported'), all)).toEqual(['3', undefined, false]);
    expect(await counted(refusing('not-supported'))).toEqual(['2', undefined, true]);
    expect(await counted(status(403))).toEqual(['2', expect.stringContaining('answered 403'), false]);
    expect((await counted(refusing('too-costly')))[1]).toContain('answered 400');
    // A proxy's page, or no body at all, does not say that the server lacks the search.
    for (const body of ['<html>Bad Request</html>', '', '{"resourceType":"OperationOutcome"}']) {
      const unexplained = (response) => void response.writeHead(400).end(body);
      expect((await counted(unexplained, unexplained))[1]).toContain('answered 400');
      expect((await counted(refusing('not-supported'), unexplained))[1]).toContain('answered 400');
      expect(await counted(unexplained, all)).toEqual(['3', undefined, false]);
    }
  });

  it('searches afresh in place of a prefetch that was narrowed, or that has many small pages', async () => {
    ehr.routes = {
      Condition: (_, query) =>
        query.has('_count')
          ? pageOf([condition('a'), condition('b')])
          : pageOf([], `Condition?page=${query.get('page')}0`),
    };
    for (const sent of [searchset('Condition?patient=p1&category=x'), pageOf([condition('a')], 'Condition?page=2')]) {
      const response = await view('conditions', { prefetch: { patient, condition: sent } });
      expect([summariesOf(response), caveatOf(response)]).toEqual([['2'], undefined]);
    }
    expect(ehr.requests).toHaveLength(1 + 3 + 1);
  });

  it.each([
    ['429', status(429)],
    ['a broken connection', brokenConnection],
  ])('tries again after %s', async (_, fail) => {
    let tries = 0;
    ehr.routes = { Condition: (response) => (++tries < 2 ? fail(response) : pageOf([condition('a')])) };
    expect(summariesOf(await view('conditions'))).toEqual(['1']);
  });

  it.each([
    ['answered 401', status(401), 1],
    ['answered 500', status(500), 3],
    ['could not be reached', brokenConnection, 3],
    ['answered 429', status(429, { 'retry-after': '60' }), 1],
    ['is not FHIR', (response) => void response.end('<html>'), 1],
    ['with a Bundle', condition('a'), 1],
    ['in a circle', pageOf([condition('a')], 'Condition?patient=p1&_count=200'), 1],
    ['more than 32 MB', (response) => void response.end(Buffer.alloc(33 * 2 ** 20)), 1],
    ['redirected more than', status(302, { location: 'Condition' }), 4],
    ['narrowed to category=x', searchset('Condition?patient=p1&category=x', [condition('a')]), 1],
    ['unknown element', { ...pageOf([]), entries: [] }, 1],
    ['with a Bundle', pageOf([{ resourceType: 'Nonsense' }]), 1],
    ['answered 400', status(400), 2],
    ['only 1 of 2 came', { ...pageOf([condition('a')]), total: 2 }, 1],
  ])('leaves data unknown and says why: %s', async (cause, route, tries) => {
    ehr.routes = { Condition: route };
    const response = await view('conditions', { prefetch: { patient } });
    expect([decisionsOf(response)[0].status, caveatOf(response)]).toEqual([
      'data-requested',
      expect.stringContaining(cause),
    ]);
    expect(ehr.requests).toHaveLength(tries);
  });

  it('stops waiting at the deadline, and advises on what it has', async () => {
    const hasty = await startServer({ args: ['--allow-fhir-server', ehr.origin, '--fetch-timeout-ms', '300'] });
    onTestFinished(() => hasty.stop());
    const request = signing([lumbarCt], { fhirServer: ehr.base });
    for (const Condition of [() => undefined, (response) => void response.write('{')]) {
      ehr.routes = { Condition };
      expect(caveatOf(await hasty.post('/cds-services/imaging-appropriateness', request))).toMatch(
        /\(Condition\)[^;]*did not answer within 300 ms/,
      );
    }
  });

  it('answers 412 when the Patient cannot be had', async () => {
    ehr.routes = { 'Patient/p1': status(401) };
    const response = await view('conditions');
    expect([response.status, diagnostics(response.body)]).toEqual([412, expect.stringContaining('answered 401')]);
  });

  it('asks no origin that is not listed: directly, by redirect, by next link or by reference', async () => {
    const elsewhere = `${stranger.base}/Condition`;
    const responses = [await view('conditions', { fhirServer: stranger.base, prefetch: { patient } })];
    for (const route of [status(307, { location: elsewhere }), pageOf([condition('a')], elsewhere)]) {
      ehr.routes = { Condition: route };
      responses.push(await view('conditions'));
    }
    const medicationReference = { reference: `${stranger.base}/Medication/m` };
    ehr.routes = { MedicationRequest: pageOf([about('MedicationRequest', 'a', { medicationReference })]) };
    responses.push(await view('drugs'));
    for (const response of responses) expect(caveatOf(response)).toContain('not a server that Cairn is allowed to ask');
    expect(stranger.requests).toEqual([]);
  });

  it("gives a token only to its own server, and never lends a hook the server's", async () => {
    ehr.routes = { Condition: status(307, { location: `${partner.base}/Condition` }) };
    await view('conditions');
    expect(partner.requests).toEqual([{ url: 'Condition', authorization: undefined }]);
    await view('conditions', { fhirAuthorization: undefined });
    expect(ehr.requests.at(-1).authorization).toBeUndefined();
  });

  it("reads a laboratory's orders and reports with the includes that it states", async () => {
    const served = (type, includes) => ({
      type,
      searchInclude: [includes.map((name) => `${type}.${name}`).join(', ')],
    });
    const resource = [served('DiagnosticOrder', ['subject', 'specimen']), served('DiagnosticReport', ['subject'])];
    const report = about('DiagnosticReport', 'r', {
      contained: [result('in', 'a')],
      result: [{ reference: '#in' }, { reference: 'Observation/out' }],
    });
    partner.routes = {
      metadata: { resourceType: 'Conformance', rest: [{ mode: 'server', resource }] },
      ...{ 'Patient/p1': status(404), ServiceRequest: status(404), Observation: status(404) },
      'Observation/out': result('out', 'b'),
      DiagnosticOrder: pageOf([about('DiagnosticOrder', 'o', { item: [{ code: concept('a') }] }), patient]),
      DiagnosticReport: pageOf([report, patient]),
    };
    expect(summariesOf(await view('labs', { fhirServer: partner.base }))).toEqual(['12']);
    expect(partner.asked()).toEqual(
      expect.arrayContaining([
        'DiagnosticOrder?subject=Patient/p1&_include=DiagnosticOrder.subject&_include=DiagnosticOrder.specimen',
        'DiagnosticReport?subject=Patient/p1&_include=DiagnosticReport.subject',
      ]),
    );
  });
});

const naming = (reference) => ({ patient: { valueReference: { reference } } });

describe('fetching from the configured server', () => {
  const evaluate = async (id, entries) =>
    (await server.post(`DecisionSupportServiceModule/${id}/$evaluate`, parameters(entries))).body;

  it('narrows a search to the codes and dates that are required', async () => {
    ehr.routes = { Observation: pageOf([result('a', 'sugar')]) };
    const at = { evaluateAtDateTime: { valueDateTime: '2026-03-31T12:00:00Z' } };
    expect(await evaluate('sugar', { ...naming('Patient/p1'), ...at })).toMatchObject({
      status: 'success',
      action: [{ title: '1' }],
    });
    expect(ehr.requests).toContainEqual({
      url: `Observation?patient=p1&code=${system}|sugar&date=ge2026-02-28&_count=200`,
      authorization: `Bearer ${configuredToken}`,
    });
  });

  it('reports a failed search for data that was never declared', async () => {
    ehr.routes = { Condition: status(403) };
    const response = await evaluate('conditions', naming('Patient/p1'));
    expect([response.status, messagesOf(response)]).toEqual(['data-requested', expect.stringContaining('403')]);
  });

  it('fetches for $apply too, and says so where that fails', async () => {
    const apply = async () => (await server.get('PlanDefinition/visit/$apply?subject=p1')).body;
    ehr.routes = { Condition: pageOf([condition('a')]) };
    expect(actionsOf(await apply())).toMatchObject([{ title: 'Visit' }]);
    ehr.routes = { Condition: status(403) };
    const { contained } = await apply();
    expect(diagnostics(contained.find(({ issue }) => issue))).toContain('403');
  });

  it("fetches nothing for a call that brings its Patient, or names another server's", async () => {
    await evaluate('conditions', { inputData: patient });
    expect((await evaluate('conditions', naming(`${stranger.base}/Patient/p1`))).status).toBe('data-required');
    expect([...ehr.requests, ...stranger.requests]).toEqual([]);
  });
});

describe('triggers', () => {
  const trigger = async (body) => {
    const { entry = [] } = (await server.post('$trigger', body)).body;
    return entry.map(({ resource }) => `${resource.moduleUri.split('/')[1]} ${resource.status}`);
  };
  const event = (entries) => trigger(parameters({ inputData: patient, ...entries }));

  it('runs the active modules whose filters match, and one failure hides no other', async () => {
    const report = about('DiagnosticReport', 'r', { code: concept('panel'), contained: [result('in', 'sugar')] });
    for (const pushed of [result('a', 'sugar'), report, bundle('collection', [result('a', 'sugar')])])
      expect(await trigger(pushed)).toEqual(['broken failure', 'sugar success']);
    expect(await trigger(result('a', 'salt'))).toEqual([]);
    expect(await event({ type: { valueCode: 'data-removed' }, eventData: result('a', 'sugar') })).toEqual([
      'broken failure',
    ]);
  });

  it.each(['data-added', 'data-changed'])("fires only a plan's actions that %s concerns", async (valueCode) => {
    const eventData = { resourceType: 'AllergyIntolerance', code: concept('latex') };
    const { text } = await server.post('$trigger', parameters({ type: { valueCode }, eventData, inputData: patient }));
    expect(text.match(/Avoid \w+/g)).toEqual(['Avoid latex']);
  });

  it('takes a name or a tick', async () => {
    const periodic = { type: { valueCode: 'periodic' } };
    expect(await event({ eventName: { valueString: 'admit' } })).toEqual(['admit success']);
    expect(await event(periodic)).toEqual(['nightly success']);
    expect(await event({ ...periodic, eventName: { valueString: 'weekly' } })).toEqual([]);
    expect(await event({ ...periodic, evaluateAtDateTime: { valueDateTime: '2026-03-09T23:00:00Z' } })).toEqual([
      'mondays success',
      'nightly success',
    ]);
    expect((await server.post('$trigger', parameters())).status).toBe(400);
  });

  it('serves a FHIR client: search by trigger, the operation, and the record of it', async () => {
    const client = new Client({ baseUrl: `${server.url}/fhir` });
    const found = async (searchParams) =>
      (await client.search({ resourceType: 'DecisionSupportServiceModule', searchParams })).entry.map(
        ({ resource }) => resource.id,
      );
    expect(await found({ trigger: 'admit' })).toEqual(['admit']);
    expect(await found({ 'trigger-type': 'data-changed', 'trigger-data': 'Observation' })).toEqual(['broken']);

    const input = parameters({ eventName: { valueString: 'admit' }, ...naming('Patient/p1') });
    const [{ resource }] = (await client.operation({ name: '$trigger', input })).entry;
    expect(await client.read({ resourceType: 'GuidanceResponse', id: resource.id })).toEqual(resource);
  });
});

it('has kept no token in its log or its data', async () => {
  const broken = await server.post('/cds-services/two', `{"fhirAuthorization":{"access_token":${token}}}`);
  const files = readdirSync(server.data).map((name) => readFileSync(join(server.data, name), 'latin1'));
  expect(files.join()).toContain('the FHIR server answered 401');
  expect([broken.text, server.output(), ...files].join().includes('token-of')).toBe(false);
});
