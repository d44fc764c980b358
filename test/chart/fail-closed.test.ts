// Every patient is made up. One rule, which warns of any active prescription of one drug, is given data as EHRs send it.
import { describe, expect, test } from 'vitest';
import { decisionsOf, hookRequest, named, serviceFiles, signing, summariesOf } from '../operations/hooks/calls.js';
import { about, bundle, concept, messagesOf, parameters, patient, searchset, system } from '../support/resources.js';
import { folderOf, sharedServer } from '../support/server.js';

const warns = (condition) => `codesystem S: '${system}'\ncode Drug: 'd' from S\ncontext Patient
  define Actions: if ${condition} then { { title: 'Warning' } } else null`;
const isActive = "exists ([MedicationRequest: Drug] R where R.status = 'active' and R.authoredOn <= Now())";

const content = {
  ...serviceFiles('drug', warns(isActive)),
  ...serviceFiles('any-drug', warns('exists [MedicationRequest: Drug]')),
  ...serviceFiles(
    'heeds',
    warns("exists ([MedicationRequest] R where not exists (R.modifierExtension M where M.url = 'urn:known'))"),
  ),
  ...serviceFiles(
    'by-id',
    warns(`exists ([MedicationRequest] R with [Medication] M
      such that (R.medication as Reference).reference = 'Medication/' + M.id and M.code ~ Drug)`),
  ),
  ...serviceFiles('no-show', warns("exists ([Appointment] A where A.status = 'noshow')")),
  ...serviceFiles('images', warns('exists [ImagingStudy]')),
  ...serviceFiles(
    'latest',
    'context Patient\ndefine Actions: { { title: Last([Observation] O where O.issued <= Now() sort by issued).id } }',
  ),
  ...serviceFiles('orders', `parameter "order" MedicationRequest\n${warns('Count([MedicationRequest]) = 2')}`, {
    trigger: named('order-review'),
    parameter: [{ name: 'order', use: 'in', type: 'MedicationRequest' }],
  }),
};

const server = sharedServer(() => ({
  args: ['--content', folderOf(content), '--absent-type', 'ImagingStudy', '--accept-warning', '4119'],
}));

const taken = (rest = {}) =>
  about('MedicationRequest', 'm', {
    status: 'active',
    authoredOn: '2020-01-01',
    medicationCodeableConcept: concept('d'),
    ...rest,
  });
const harmless = (rest = {}) => taken({ id: 'h', medicationCodeableConcept: concept('other'), ...rest });
const self = 'https://ehr.example.org/fhir/MedicationRequest?patient=p1';
const found = (resources = [], rest = {}) => ({ ...searchset(self, resources), ...rest });
const entries = (...entry) => found([], { entry });
const outcome = (severity, code, ofEpic?) => ({
  resourceType: 'OperationOutcome',
  issue: [{ severity, code, details: ofEpic && concept(ofEpic, 'urn:oid:1.2.840.114350.1.13.0.1.7.2.657369') }],
});
const labelled = (where, code) => ({ meta: { [where]: [{ code }] } });
const inMs = (ms) => new Date(Date.now() + ms).toISOString();
const [minute, day] = [60_000, 86_400_000];

const view = (id, prefetch) =>
  server.post(`/cds-services/${id}`, hookRequest('patient-view', {}, { prefetch: { patient, ...prefetch } }));
const evaluate = async (id, inputData, more = {}) =>
  (await server.post(`DecisionSupportServiceModule/${id}/$evaluate`, parameters({ inputData, ...more }))).body;

/** What a hook and $evaluate both make of one answer to the search for prescriptions. Its record must replay. */
async function judged(answer, { id = 'drug', who = patient } = {}) {
  const hooked = await view(id, { patient: who, medicationRequest: answer });
  const evaluated = await evaluate(id, [who, answer]);
  const [{ status, id: decision }] = decisionsOf(hooked);
  expect(evaluated.status).toBe(status);
  expect(evaluated.action?.length ?? 0).toBe(summariesOf(hooked).filter((summary) => summary === 'Warning').length);
  for (const record of [decision, evaluated.id])
    expect((await server.post(`GuidanceResponse/${record}/$replay`)).body.parameter).toContainEqual({
      name: 'same',
      valueBoolean: true,
    });
  return { status, cards: hooked.body.cards.map(({ summary, detail }) => `${summary}: ${detail}`) };
}

const unchecked = (cause) => ({
  status: 'data-requested',
  cards: [expect.stringMatching(new RegExp(`^Not checked.*${cause}`))],
});
const [quiet, warned] = [[], ['Warning: undefined']].map((cards) => ({ status: 'success', cards }));

describe('a search', () => {
  test.each([
    ['answered 403', bundle('batch-response', [], { entry: [{ response: { status: '403 Forbidden' } }] })],
    ['answered 500', entries({ resource: harmless(), response: { status: '500' } })],
    ['unknown element "entries"', found([], { entries: [{ resource: taken() }] })],
    ['unknown element "Resource"', entries({ Resource: taken() })],
    ['holds no resource', entries({ fullUrl: 'https://ehr.example.org/fhir/MedicationRequest/m' })],
    ['not a count', found([], { total: '1' })],
    ['links cannot be read', found([harmless()], { link: { relation: 'next', url: 'page2' } })],
    ['SUBSETTED', found([harmless()], labelled('tag', 'SUBSETTED'))],
    ['REDACTED', found([], labelled('security', 'REDACTED'))],
    ['withheld some', found([harmless(), outcome('warning', 'suppressed', '59204')])],
    ['withheld some', found([outcome('information', 'suppressed')])],
    ['gave a warning', found([outcome('warning', 'processing', '59100')])],
    [
      'gave a warning',
      found([{ resourceType: 'OperationOutcome', issue: [{ severity: 'warning', details: concept('4101') }] }]),
    ],
    ['reported an error', found([outcome('error', 'processing', '4119')])],
    ['reported an error', found([], { issues: outcome('fatal', 'timeout') })],
    ['cannot be read', found([{ resourceType: 'OperationOutcome' }])],
    ['narrowed to category=inpatient', searchset(`${self}&category=inpatient`, [taken({ status: 'stopped' })])],
    ['narrowed to intent=order', searchset(`${self}&intent=order`)],
    ['narrowed to .*_elements=id', searchset(`${self}&_elements=id`)],
    ['narrowed to .*_count=0', searchset(`${self}&_count=0`)],
    ['pages were not received', searchset(`${self}&_offset=20`)],
    ['pages were not received', searchset(self, [harmless()], { next: self })],
    ['1 of 2', found([harmless(), harmless()], { total: 2 })],
    ['1 of 2', found([harmless(), { resourceType: 'Medication', id: 'x' }], { total: 2 })],
    [
      '1 of 2',
      {
        ...entries({ resource: harmless() }, { resource: harmless({ id: 'i' }), search: { mode: 'include' } }),
        total: 2,
      },
    ],
    ['reported an error', outcome('error', 'timeout')],
  ])('does not show that there is none: %s (%#)', async (cause, answer) =>
    expect(await judged(answer)).toEqual(unchecked(cause)),
  );

  test.each([
    ["Epic's empty result", found([outcome('warning', 'processing', '4101')], { total: 0 })],
    ["Epic's ignored parameter", found([harmless(), outcome('warning', 'informational', '4122')], { total: 1 })],
    ['a warning that the site accepts', found([outcome('warning', 'processing', '4119')])],
    ['mere information', found([outcome('information', 'informational'), outcome('information', 'invalid', '59100')])],
    ['paging parameters', searchset(`${self}&_count=10&_page=1&_offset=0&_skip=0`)],
    [
      'every intent',
      searchset(`${self}&intent=option,proposal,plan,order,original-order,reflex-order,filler-order,instance-order`),
    ],
    [
      'a batch around it',
      bundle('batch-response', [], { entry: [{ response: { status: '200 OK' }, resource: found() }] }),
    ],
    ['$everything', searchset('https://ehr.example.org/fhir/Patient/p1/$everything', [harmless()])],
  ])('is complete with %s', async (_, answer) => expect(await judged(answer)).toEqual(quiet));

  test('with one match is outweighed by a gap, unless a complete search says otherwise', async () => {
    const [match, gap] = [taken({ status: 'stopped' }), outcome('error', 'timeout')];
    expect((await evaluate('drug', [patient, match])).status).toBe('success');
    expect((await evaluate('drug', [patient, match, gap])).status).toBe('data-requested');
    expect((await evaluate('drug', [patient, found([match]), gap])).status).toBe('success');
  });

  test('for a type that the site lacks is not asked for, and is noted in the record', async () => {
    const { services } = (await server.get('/cds-services')).body;
    expect(JSON.stringify(services)).not.toContain('ImagingStudy');
    const response = await view('images', {});
    expect([response.body.cards, decisionsOf(response)[0].status]).toEqual([[], 'success']);
    const record = (await server.get(`GuidanceResponse/${decisionsOf(response)[0].id}`)).body;
    expect(messagesOf(record)).toContain('serves no ImagingStudy');
  });

  test("is made for any type of the patient's compartment, whose resources may be about others", async () => {
    const visit = (who) => ({
      resourceType: 'Appointment',
      status: 'noshow',
      participant: ['Practitioner/1', who].map((reference) => ({ actor: { reference } })),
    });
    const summaries = async (...visits) =>
      summariesOf(await view('no-show', { appointment: bundle('searchset', visits) }));
    expect(summariesOf(await view('no-show', {}))).toEqual(['Not checked: appointments']);
    expect([await summaries(), await summaries(visit('Patient/p1'))]).toEqual([[], ['Warning']]);
    expect(await summaries(visit('Patient/p2'))).toEqual(['Not checked: some data could not be used']);
  });
});

describe('a resource', () => {
  const masked = concept('masked', 'http://terminology.hl7.org/CodeSystem/data-absent-reason');
  const modified = (url) => ({ modifierExtension: [{ url, valueBoolean: true }] });

  test.each([
    ['has no status', taken({ status: undefined })],
    ['status "Active"', taken({ status: 'Active' })],
    ['status "unknown"', taken({ status: 'unknown' })],
    ['has no status', { ...taken({ status: undefined }), resourceType: 'MedicationOrder' }],
    ['modifier extension urn:x', taken({ status: 'stopped', ...modified('urn:x') })],
    ['modifier extension urn:x', taken({ status: 'stopped', dosageInstruction: [modified('urn:x')] })],
    ['implicit rules', taken({ status: 'stopped', implicitRules: 'urn:rules' })],
    ['medication masked', taken({ medicationCodeableConcept: masked })],
    ['SUBSETTED', taken({ medicationCodeableConcept: undefined, ...labelled('tag', 'SUBSETTED') })],
    ['REDACTED', taken({ status: 'stopped', ...labelled('security', 'REDACTED') })],
    ['element AuthoredOn', taken({ authoredOn: undefined, AuthoredOn: '2020-01-01' })],
    [
      'element medicationCodeableConcept.codings',
      taken({ medicationCodeableConcept: { codings: concept('d').coding } }),
    ],
    ['element stillTaken', taken({ status: 'stopped', stillTaken: true })],
    ['in the future', taken({ authoredOn: '2999-01-01' })],
    ['about Patient/p2', taken({ subject: { reference: 'Patient/p2' } })],
  ])('that the logic read is a doubt: %s (%#)', async (cause, resource) =>
    expect(await judged(found([resource]))).toEqual(unchecked(cause)),
  );

  test.each([
    ['no status, of another drug', harmless({ status: undefined })],
    ['a modifier, on another drug', harmless(modified('urn:x'))],
    ['a label, on another drug', harmless(labelled('tag', 'SUBSETTED'))],
    ['a masked element that is not read', taken({ status: 'stopped', reasonCode: [masked] })],
    ['a note of its own', taken({ status: 'stopped', localNote: 'x' })],
  ])('is no doubt with %s', async (_, resource) => expect(await judged(found([resource]))).toEqual(quiet));

  test('is no doubt for a status that is not looked at, or a modifier that the logic names', async () => {
    expect(await judged(found([taken({ status: undefined })]), { id: 'any-drug' })).toEqual(warned);
    expect(await judged(found([taken(modified('urn:known'))]), { id: 'heeds' })).toEqual(quiet);
  });

  test.each([
    ['<localNote value="x"/>', 'success', 'localNote'],
    ['<local><deep value="1"/><deep value="2"/></local>', 'success', 'local'],
    ['<cancelled value="true"/>', 'data-requested', 'cancelled'],
    [`<id value="${'e'.repeat(200)}"/>`, 'success', ''],
  ])('in XML may hold %s', async (element, status, said) => {
    const xml = `<Parameters xmlns="http://hl7.org/fhir">
      <parameter><name value="inputData"/><resource><Patient><id value="p1"/></Patient></resource></parameter>
      <parameter><name value="inputData"/><resource><MedicationRequest>${element}<medicationCodeableConcept>
        <coding><system value="${system}"/><code value="d"/></coding>
      </medicationCodeableConcept></MedicationRequest></resource></parameter></Parameters>`;
    const headers = { 'content-type': 'application/fhir+xml', accept: 'application/fhir+json' };
    const { body } = await server.post('DecisionSupportServiceModule/any-drug/$evaluate', xml, headers);
    expect([body.status, body.action.length, messagesOf(body)]).toEqual([status, 1, expect.stringContaining(said)]);
  });

  test("is read in XML as HL7's 1.6.0 request has it: a DiagnosticRequest with a DiagnosticOrder's items", async () => {
    const coded = (name, system, code) =>
      `<${name}><coding><system value="${system}"/><code value="${code}"/></coding></${name}>`;
    const xml = `<Parameters xmlns="http://hl7.org/fhir"><parameter><name value="order"/><resource><Order>
      <contained><DiagnosticRequest><id value="d"/><localNote value="x"/>
        <item>${coded('code', 'http://www.ama-assn.org/go/cpt', '72133')}</item>
      </DiagnosticRequest></contained>
      ${coded('reasonCodeableConcept', 'http://snomed.info/sct', '279039007')}<detail><reference value="#d"/></detail>
    </Order></resource></parameter></Parameters>`;
    const headers = { 'content-type': 'application/fhir+xml', accept: 'application/fhir+json' };
    const { body } = await server.post('DecisionSupportServiceModule/imaging-appropriateness/$evaluate', xml, headers);
    expect([body.action?.length, messagesOf(body)]).toEqual([1, expect.stringContaining('localNote')]);
  });
});

describe('identity', () => {
  const [north, south] = ['north', 'south'].map((name) => `https://${name}.example.org/fhir`);
  const drug = (code, rest = {}) => ({ resourceType: 'Medication', id: 'x', code: concept(code), ...rest });
  const referring = (reference, rest = {}) =>
    taken({ medicationCodeableConcept: undefined, medicationReference: { reference }, ...rest });
  const at = (base, resource) => ({ fullUrl: `${base}/${resource.resourceType}/${resource.id}`, resource });
  const dated = (year, rest) => taken({ meta: { lastUpdated: `${year}-01-01T00:00:00Z` }, ...rest });

  test.each([
    ['relative', [{ resource: referring('Medication/x') }, { resource: drug('d') }]],
    ['versioned', [{ resource: referring('Medication/x/_history/2') }, { resource: drug('d') }]],
    [
      'absolute',
      [{ resource: referring(`${north}/Medication/x/_history/2`) }, at(north, drug('d')), at(south, drug('other'))],
    ],
    [
      'relative to its own server',
      [at(north, referring('Medication/x')), at(north, drug('d')), at(south, drug('other'))],
    ],
    ['a urn:uuid', [{ resource: referring('urn:uuid:1') }, { fullUrl: 'urn:uuid:1', resource: drug('d') }]],
    [
      'to a second copy',
      [
        { resource: referring('urn:uuid:2') },
        ...[1, 2].map((n) => ({ fullUrl: `urn:uuid:${n}`, resource: drug('d') })),
      ],
    ],
    ['contained', [{ resource: referring('#x', { contained: [drug('d')] }) }]],
  ])('a reference that is %s leads to its Medication', async (_, entry) =>
    expect(await judged(entries(...entry))).toEqual(warned),
  );

  test.each([
    ["another server's", [{ resource: referring(`${north}/Medication/x`) }, at(south, drug('other'))]],
    ['either of two', [{ resource: referring('Medication/x') }, { resource: drug('d') }, { resource: drug('other') }]],
  ])('a reference is not taken for %s', async (_, entry) =>
    expect(await judged(entries(...entry))).toEqual(unchecked('Medication/x')),
  );

  test('logic that compares ids finds a Medication by any URL, and is doubted where it cannot', async () => {
    const byId = (...entry) => judged(entries(...entry), { id: 'by-id' });
    for (const reference of ['Medication/x/_history/2', `${north}/Medication/x`])
      expect(await byId({ resource: referring(reference) }, at(north, drug('d')))).toEqual(warned);
    const byUrn = [{ resource: referring('urn:uuid:1') }, { fullUrl: 'urn:uuid:1', resource: drug('d') }];
    expect(await byId(...byUrn)).toEqual(unchecked('did not follow'));
    expect(await byId({ resource: referring('#x', { contained: [drug('d')] }) })).toEqual(unchecked('did not follow'));
  });

  test('of two with one id, only an earlier version of the same one gives way', async () => {
    const [old, stopped] = [dated(2020, {}), dated(2021, { status: 'stopped' })];
    expect(await judged(found([old, stopped]))).toEqual(quiet);
    expect(await judged(entries(at(north, old), at(south, stopped)))).toEqual(warned);
    expect(await judged(found([old, dated(2021, { medicationCodeableConcept: concept('other') })]))).toEqual(warned);
  });

  test("the chart's copy of an order gives way to it, and another order with its id does not", async () => {
    const order = taken({ status: 'draft' });
    const review = async (orders, chart) => {
      const prefetch = { patient, medicationRequest: found(chart) };
      return summariesOf(
        await server.post('/cds-services/orders', hookRequest('order-review', { orders }, { prefetch })),
      );
    };
    expect(await review([order], [taken()])).toEqual([]);
    expect(await review([order], [harmless({ id: 'm' })])).toEqual(['Warning']);
    expect(await review([order, { ...order, priority: 'stat' }], [])).toEqual(['Warning', 'Warning']);
  });

  test("a linked record's data counts, and a record that was replaced says so", async () => {
    const linked = (type) => ({ who: { ...patient, link: [{ type, other: { reference: 'Patient/old' } }] } });
    expect(await judged(found([taken({ subject: { reference: 'Patient/old' } })]), linked('replaces'))).toEqual(warned);
    expect(await judged(found(), linked('replaced-by'))).toEqual(unchecked('replaced by Patient/old'));
    expect(await judged(found(), linked('seealso'))).toEqual(unchecked('linked to Patient/old'));
  });

  test.each([
    ['an outcome', outcome('information', 'informational')],
    ['a Bundle that holds an error', bundle('collection', [outcome('error', 'timeout')])],
    ['a Bundle that cannot be read', bundle('collection', [], { entries: [{ resource: taken() }] })],
    ['a first page', searchset('MedicationRequest?status=draft', [taken()], { next: 'page2' })],
    ['a list of something else', [{ drug: 'd' }]],
  ])('draft orders that are %s are refused', async (_, draftOrders) => {
    const request = { ...signing([]), context: { patientId: 'p1', draftOrders } };
    const { status, text } = await server.post('/cds-services/cairn-order-sign', request);
    expect([status, text]).toEqual([400, expect.stringContaining('context.draftOrders')]);
  });
});

describe('a clock', () => {
  test.each([
    ['a minute', () => inMs(minute)],
    ['a day, with no time', () => inMs(day).slice(0, 10)],
    ['a zone', () => inMs(9 * 60 * minute)],
  ])("of the EHR's may be ahead by %s", async (_, time) =>
    expect(await judged(found([taken({ authoredOn: time() })]))).toEqual(warned),
  );

  test('that is ahead keeps the order of what it dated', async () => {
    const results = [2, 3, 1, -1].map((n) => about('Observation', `o${n}`, { issued: inMs(n * minute) }));
    expect(summariesOf(await view('latest', { observation: bundle('searchset', results) }))).toEqual(['o3']);
  });

  test('that the caller gives is exact', async () => {
    const at = (valueDateTime) =>
      evaluate('drug', [patient, found([taken({ authoredOn: '2025-01-01T12:00:05Z' })])], {
        evaluateAtDateTime: { valueDateTime },
      });
    expect(await at('2025-01-01T12:00:00Z')).not.toHaveProperty('action');
    expect(await at('2025-01-01T12:00:05Z')).toHaveProperty('action');
  });
});
