import { beforeAll, describe, expect, test } from 'vitest';
import { fitOf } from '../../../src/fhir/model/fit.js';
import { readXml } from '../../../src/fhir/xml/read.js';
import {
  about,
  bundle,
  concept,
  containedIn,
  diagnostics,
  fhirHeader,
  messagesOf,
  moduleOf,
  outputsOf,
  parameters,
  patient,
  searchset,
} from '../../support/resources.js';
import { sharedServer } from '../../support/server.js';

const server = sharedServer(() => ({ env: { TZ: 'Pacific/Auckland' } }));
const call = (id, inputs = {}, headers?) =>
  server.post(`DecisionSupportServiceModule/${id}/$evaluate`, parameters(inputs), headers);
const evaluate = async (id, inputs?, headers?) => (await call(id, inputs, headers)).body;
const param = (use, name, type, rest = {}) => ({ name, use, type, ...rest });

async function install(id, cql, rest = {}) {
  await server.storeCql(id, `library ${id}\n${fhirHeader}\n${cql}`);
  await server.store(moduleOf(id, `Library/${id}`, rest));
}

describe('parameters', () => {
  beforeAll(() =>
    install(
      'Sums',
      `parameter "dose" Decimal parameter "factor" Integer default 2 parameter "tags" List<String>
       define "total": "dose" * "factor" define "labels": "tags" define "kind": 'high' define "nothing": null as String`,
      {
        parameter: [
          param('in', 'dose', 'decimal', { min: 1 }),
          param('in', 'factor', 'integer'),
          param('in', 'tags', 'string', { max: '2' }),
          param('in', 'unused', 'boolean'),
          ...[
            ['total', 'decimal'],
            ['labels', 'string'],
            ['kind', 'code'],
            ['nothing', 'string'],
            ['dose', 'decimal'],
          ].map(([name, type]) => param('out', name, type)),
        ],
      },
    ),
  );
  const sums = (given) => call('Sums', { inputParameters: parameters(given) });

  test('are bound, defaulted, echoed, and come back in their declared types', async () => {
    const { body } = await sums({ dose: { valueDecimal: 1.1 }, tags: [{ valueString: 'a' }, { valueString: 'b' }] });
    expect([body.status, body.evaluationMessage]).toEqual(['success', undefined]);
    expect(outputsOf(body)).toEqual([
      { name: 'dose', valueDecimal: 1.1 },
      { name: 'total', valueDecimal: 2.2 },
      { name: 'labels', valueString: 'a' },
      { name: 'labels', valueString: 'b' },
      { name: 'kind', valueCode: 'high' },
    ]);
  });

  test('a missing mandatory one is data-required', async () => {
    const { status, body } = await sums({});
    expect([status, body.status, body.dataRequirement, body.outputParameters]).toEqual([
      200,
      'data-required',
      [{ type: 'decimal' }],
      undefined,
    ]);
    expect(messagesOf(body)).toContain('"dose"');
  });

  test('one that the library ignores is a warning', async () => {
    expect(messagesOf((await sums({ dose: { valueDecimal: 1 }, unused: { valueBoolean: true } })).body)).toContain(
      '"unused"',
    );
  });

  test.each([
    [{ dose: { valueString: '1' } }, '"dose" must be of type decimal, not string'],
    [{ dose: { valueDecimal: '1' } }, 'parameter[0].valueDecimal'],
    [{ dose: patient }, 'not Patient'],
    [{ factor: { valueInteger: 1.5 } }, 'valueInteger'],
    [{ tags: ['a', 'b', 'c'].map((valueString) => ({ valueString })) }, 'given 3 times; its max is 2'],
    [{ dosage: { valueDecimal: 1 } }, 'no input "dosage"'],
    [{ dose: {} }, 'inv-1'],
    [{ dose: { valueDecimal: 1, resource: patient } }, 'inv-1'],
    [{ dose: { valueDecimal: 1, valueInteger: 1 } }, 'inv-1'],
    [{ dose: { part: [{ name: 'inner' }] } }, 'inv-1'],
  ])('%j is refused', async (given, cause) => {
    const { status, body } = await sums(given);
    expect([status, diagnostics(body)]).toEqual([400, expect.stringContaining(cause)]);
  });
});

describe("the operation's inputs", () => {
  const concepts = [
    'userType',
    'userLanguage',
    'userTaskContext',
    'recipientType',
    'recipientLanguage',
    'setting',
    'settingContext',
  ];
  const references = [
    'encounter',
    'initiatingOrganization',
    'initiatingPerson',
    'receivingOrganization',
    'receivingPerson',
  ];

  test('reach a library that declares them', async () => {
    await install(
      'Context',
      [
        ...concepts.map((name) => `parameter "${name}" Concept`),
        ...references.map((name) => `parameter "${name}" Reference`),
        `define X: { ${[...concepts.map((name) => `"${name}".codes[0].code`), ...references.map((name) => `"${name}".reference.value`)].join(', ')} }`,
      ].join('\n'),
      { parameter: [param('out', 'X', 'string')] },
    );
    const body = await evaluate('Context', {
      requestId: { valueCode: 'r-1' },
      patient: { valueReference: { reference: 'Patient/p1' } },
      ...Object.fromEntries(concepts.map((name) => [name, { valueCodeableConcept: concept(name) }])),
      ...Object.fromEntries(references.map((name) => [name, { valueReference: { reference: name } }])),
    });
    expect(body.requestId).toBe('r-1');
    expect(outputsOf(body).map(({ valueString }) => valueString)).toEqual([...concepts, ...references]);
  });

  test.each([
    ['2020-06-14T23:30:00-05:00', ['2020-06-14', -5, 49]],
    ['2020-06-15T04:30:00Z', ['2020-06-15', 0, 50]],
    ['2020-06-15', ['2020-06-15', 0, 50]],
  ])('evaluateAtDateTime %s is the clock and the time zone, whatever the host has', async (valueDateTime, expected) => {
    await install('Clock', 'context Patient define X: List<Any> { Today(), timezoneoffset from Now(), AgeInYears() }', {
      parameter: [param('out', 'X', 'Any')],
    });
    const body = await evaluate('Clock', { evaluateAtDateTime: { valueDateTime }, inputData: patient });
    expect(outputsOf(body).map((entry) => Object.values(entry)[1])).toEqual(expected);
  });
});

describe('actions', () => {
  beforeAll(() =>
    install(
      'Advice',
      `context Patient
       define Proposal: ServiceRequest {
         contained: { Practitioner { id: id { value: 'messages' } } },
         status: ServiceRequestStatus { value: 'draft' }, intent: ServiceRequestIntent { value: 'proposal' },
         subject: Reference { reference: string { value: 'Patient/' + Patient.id } },
         requester: Reference { reference: string { value: '#messages' } } }
       define Actions: Message({ {
         actionIdentifier: 'top', label: '1', title: 'Check <this> & that', indicator: 'warning', selectionBehavior: 'at-most-one',
         concept: Code { system: 'urn:c', code: 'c' }, documentation: { { title: 'A guide', url: 'https://example.org/guide' } },
         action: { { title: 'Order it', type: 'create', resource: Proposal }, null } } }, true, 'n1', 'Warning', 'Mind the gap')`,
    ),
  );

  test('nest, and their proposals are contained and referenced', async () => {
    const body = await evaluate('Advice', { inputData: patient });
    expect(body.action).toEqual([
      {
        extension: [{ url: 'urn:cairn:extension:indicator', valueCode: 'warning' }],
        actionIdentifier: { value: 'top' },
        label: '1',
        title: 'Check <this> & that',
        concept: [concept('c', 'urn:c')],
        documentation: [{ title: 'A guide', url: 'https://example.org/guide' }],
        behavior: [
          {
            type: expect.objectContaining({ code: 'selection' }),
            value: expect.objectContaining({ code: 'at-most-one' }),
          },
        ],
        action: [{ title: 'Order it', type: 'create', resource: { reference: '#proposal' } }],
      },
    ]);
    const proposal = containedIn(body, body.action[0].action[0].resource);
    expect(proposal).toMatchObject({ resourceType: 'ServiceRequest', subject: { reference: 'Patient/p1' } });
    expect([proposal.contained, containedIn(body, proposal.requester).resourceType]).toEqual([
      undefined,
      'Practitioner',
    ]);
    expect(messagesOf(body)).toContain('Mind the gap');
    expect((await server.get(`GuidanceResponse/${body.id}`)).body).toEqual(body);
  });

  test.each([
    ['1.2', '1.2.0', (body) => body.action[0].actions],
    ['1.4', '1.4.0', (body) => body.action[0].action],
    ['1.6', '1.6.0', (body) => body.action[0].action],
    ['3.0', 'STU3', (body) => containedIn(body, body.result).action[0].action],
    ['4.0', 'R4', (body) => containedIn(body, body.result).action[0].action],
    ['5.0', 'R5', (body) => containedIn(body, body.result[0]).action[0].action],
  ])("fhirVersion=%s has exactly that version's elements, in JSON and XML", async (version, dialect, nested) => {
    const inputs = { requestId: { valueString: 'r' }, inputData: patient };
    const json = await evaluate('Advice', inputs, { accept: `application/fhir+json; fhirVersion=${version}` });
    expect(fitOf(json, dialect)).toEqual({ dialect, issues: [] });
    expect(nested(json)[0].title).toBe('Order it');
    const xml = readXml(
      (await call('Advice', inputs, { accept: `application/fhir+xml; fhirVersion=${version}` })).text,
      dialect,
    );
    expect(xml).toEqual((await server.get(`GuidanceResponse/${xml.id}`)).body);
  });
});

describe('status', () => {
  test('a caller who sends what was asked for reaches success', async () => {
    await install(
      'Talk',
      `context Patient
       define Needed: DataRequirement { type: FHIRAllTypes { value: 'Observation' } }
       define "Data Required": if exists [Observation] then null else { Needed }
       define "Data Requested": if Count([Observation]) > 1 then null else { Needed }
       define Actions: { { title: 'Advice' } }`,
      { dataRequirement: [{ type: 'Condition' }] },
    );
    const step = async (...inputData) => {
      const { status, action, dataRequirement = [] } = await evaluate('Talk', { inputData });
      return [status, action?.length ?? 0, ...dataRequirement.map(({ type }) => type)];
    };
    const [one, two] = ['o1', 'o2'].map((id) => about('Observation', id));
    expect(await step()).toEqual(['data-required', 0, 'Patient', 'Condition']);
    expect(await step(patient)).toEqual(['data-required', 0, 'Observation', 'Condition']);
    expect(await step(patient, one, bundle('collection', [one]))).toEqual([
      'data-requested',
      1,
      'Observation',
      'Condition',
    ]);
    expect(await step(patient, one, two)).toEqual(['data-requested', 1, 'Condition']);
    expect(await step(patient, one, two, searchset('Condition?patient=p1'))).toEqual(['success', 1]);
  });

  test('a module that declares its patient optional runs without one, and says so', async () => {
    await install(
      'Alone',
      "parameter patient Patient context Patient define Actions: { { title: Coalesce(patient.id.value, 'nobody') } }",
      {
        parameter: [param('in', 'patient', 'Patient', { min: 0 })],
      },
    );
    expect(await evaluate('Alone')).toMatchObject({
      status: 'data-requested',
      action: [{ title: 'nobody' }],
      dataRequirement: [{ type: 'Patient' }],
    });
    expect(await evaluate('Alone', { inputData: patient })).toMatchObject({
      status: 'success',
      action: [{ title: 'p1' }],
    });
  });

  test.each([
    [
      'an error in the logic',
      "define Actions:\n  Message({ { title: 'x' } }, true, 'c', 'Error', 'Stop here')",
      {},
      /Failing, line 5.*Stop here/,
    ],
    [
      'a missing value set',
      "valueset V: 'urn:absent' define Actions: if 'a' in V then { { title: 'x' } } else null",
      {},
      /urn:absent is not loaded/,
    ],
    ['a misspelt element of an action', "define Actions: { { titel: 'x' } }", {}, /Actions\[0\].*titel/],
    ['an unknown indicator', "define Actions: { { indicator: 'urgent' } }", {}, /indicator/],
    ['a library with nothing to give', 'define Action: 1', {}, /neither "Actions" nor an output/],
    ['an output with no define', 'define Actions: null', { parameter: [param('out', 'X', 'string')] }, /output "X"/],
    [
      'an output of the wrong type',
      'define X: 1',
      { parameter: [param('out', 'X', 'boolean')] },
      /declared as boolean/,
    ],
  ])('%s is a failure with no actions', async (_, cql, rest, cause) => {
    await install('Failing', cql, rest);
    const { status, body } = await call('Failing');
    expect([status, body.status, body.action, messagesOf(body)]).toEqual([
      200,
      'failure',
      undefined,
      expect.stringMatching(cause),
    ]);
    expect((await server.get(`GuidanceResponse/${body.id}`)).body.status).toBe('failure');
  });

  test.each([
    [undefined, 'cqf-library'],
    ['Library/absent', 'Library/absent is not loaded'],
  ])('a module whose library is %s fails, saying why', async (library, cause) => {
    await server.store(moduleOf('empty', library));
    const body = await evaluate('empty');
    expect([body.status, messagesOf(body)]).toEqual(['failure', expect.stringContaining(cause)]);
  });
});

describe('whose data', () => {
  beforeAll(() =>
    install('Scope', 'parameter finding Condition context Patient define X: Count([Condition])', {
      parameter: [param('in', 'finding', 'Condition', { min: 0 }), param('out', 'X', 'integer')],
    }),
  );
  const other = about('Condition', 'theirs', { subject: { reference: 'Patient/p2' } });

  test('a resource that names this patient in one element and another in the next is left out', async () => {
    const both = about('Condition', 'both', { beneficiary: { reference: 'Patient/p2' } });
    const body = await evaluate('Scope', { inputData: [patient, both] });
    expect(messagesOf(body)).toContain('Condition/both is about Patient/p2');
  });

  test("a parameter's resource is visible to retrieves, once; another patient's is left out with a warning", async () => {
    const finding = about('Condition', 'mine');
    const body = await evaluate('Scope', {
      inputParameters: parameters({ finding }),
      inputData: [patient, finding, other],
    });
    expect(outputsOf(body)).toEqual([{ name: 'X', valueInteger: 1 }]);
    expect(messagesOf(body)).toContain('Condition/theirs is about Patient/p2');
  });

  test.each([
    ['two Patients', { inputData: [patient, { ...patient, id: 'p2' }] }],
    ['two people with one id', { inputData: [patient, { ...patient, birthDate: '1980' }] }],
    ['a reference to someone else', { inputData: patient, patient: { valueReference: { reference: 'Patient/p2' } } }],
    ["someone else's argument", { inputData: patient, inputParameters: parameters({ finding: other }) }],
    ["two people's data and nobody named", { inputData: [about('Condition', 'mine'), other] }],
  ])('%s is refused', async (_, inputs) => {
    const { status, body } = await call('Scope', inputs);
    expect([status, diagnostics(body)]).toEqual([400, expect.stringContaining('two patients')]);
  });
});
