import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { releaseOf } from '../../src/fhir/dialect.js';
import { fitOf } from '../../src/fhir/model/fit.js';
import { readXml } from '../../src/fhir/xml/read.js';
import { named, planOf, when } from '../support/forms.js';
import {
  about,
  concept,
  containedIn,
  fhirHeader,
  messagesOf,
  moduleOf,
  outputsOf,
  parameters,
  patient,
} from '../support/resources.js';
import { sharedServer } from '../support/server.js';
import { hasTestData, testData } from '../support/test-data.js';

const server = sharedServer();
const { extension } = moduleOf('any', 'Library/Forms');
const library = [{ reference: 'Library/Forms' }];
const as = (dialect) => ({ accept: `application/fhir+json; fhirVersion=${releaseOf[dialect].slice(0, 3)}` });

const evaluate = async ({ resourceType, id }, inputs = {}, headers = {}) => {
  const request = parameters({ inputData: patient, inputParameters: parameters(inputs) });
  return (await server.post(`${resourceType}/${id}/$evaluate`, request, headers)).body;
};

const cql = `library Forms version '1' ${fhirHeader}
  parameter limit Integer default 1
  context Patient
  define Over: limit > 0
  define Doubled: limit * 2
  define Reason: Concept { codes: { Code { system: 'http://example.org/codes', code: 'why' } } }
  define Request: ServiceRequest { status: ServiceRequestStatus { value: 'draft' } }
  define Actions: { { title: 'Seen ' + ToString(Count([Observation])) } }`;

const rule = {
  resourceType: 'DecisionSupportRule',
  id: 'rule',
  contained: [{ resourceType: 'ProcedureRequest', id: 'proposed', code: concept('test') }],
  moduleMetadata: { type: 'decision-support-rule', status: 'draft' },
  library,
  condition: 'Over',
  action: [
    {
      title: 'Choose',
      behavior: [{ type: { code: 'selection' }, value: { code: 'exactly-one' } }],
      documentation: [{ url: 'http://example.org/why', title: 'Why' }],
      action: [
        {
          actionIdentifier: { value: 'first' },
          type: 'create',
          participantType: ['patient'],
          resource: { reference: '#proposed' },
          customization: [{ path: 'reason', expression: 'Reason' }],
        },
        {
          relatedAction: {
            actionIdentifier: { value: 'first' },
            relationship: 'after',
            offsetQuantity: { value: 1, unit: 'd' },
            anchor: 'end',
          },
          customization: [{ path: '~', expression: 'Request' }],
        },
      ],
    },
  ],
};

beforeAll(async () => {
  await server.storeCql('Forms', cql);
  await server.store(rule);
});

describe('a DecisionSupportRule', () => {
  test('gives its nested actions, customized, when its condition holds', async () => {
    const response = await evaluate(rule);
    const [{ behavior, action }] = response.action;
    expect(behavior).toMatchObject(rule.action[0].behavior);
    expect(containedIn(response, action[0].resource).reasonCodeableConcept).toEqual(concept('why'));
    expect(action[0].participant).toEqual([{ reference: 'Patient/p1' }]);
    expect(containedIn(response, action[1].resource)).toMatchObject({
      resourceType: 'ServiceRequest',
      status: 'draft',
    });
    expect(action[1].relatedAction).toEqual(rule.action[0].action[1].relatedAction);
  });

  test('gives none when it does not', async () => {
    const { status, action } = await evaluate(rule, { limit: { valueInteger: 0 } });
    expect([status, action]).toEqual(['success', undefined]);
  });
});

describe.each(['1.2.0', '1.4.0', '1.6.0', 'STU3', 'R4', 'R5'])('a GuidanceResponse in %s', (dialect) => {
  const input = [{ type: 'Observation', dateFilter: [{ path: 'effective', valueDuration: { value: 1, code: 'a' } }] }];
  const relatedAction = [{ actionId: 'a', relationship: 'concurrent-with-start', offsetRange: { low: { value: 1 } } }];
  const action = {
    title: 'x',
    priority: 'asap',
    input,
    relatedAction,
    timingAge: { value: 50 },
    ...when(named('Over')),
  };
  const plan = planOf('versions', [action], { library: ['Library/Forms'] });

  test.each([rule, plan])('has only its own elements, for a $resourceType', async (module) => {
    await server.store(module);
    const response = await evaluate(module, {}, as(dialect));
    const groups = (response.contained ?? []).filter(({ resourceType }) => resourceType.startsWith('Request'));
    expect(response.action ?? groups[0].action).toHaveLength(1);
    for (const resource of [response, ...groups]) expect(fitOf(resource, dialect)).toEqual({ dialect, issues: [] });
  });
});

test('a 1.2.0 module has separate metadata, and its filtered parameters are data requirements', async () => {
  await server.store({ resourceType: 'ModuleMetadata', id: 'about', title: 'Apart', type: 'module', status: 'draft' });
  const module = {
    resourceType: 'DecisionSupportServiceModule',
    id: 'january',
    extension,
    moduleMetadata: { reference: 'ModuleMetadata/about' },
    parameter: [
      {
        name: 'results',
        use: 'in',
        type: 'Observation',
        codeFilter: [{ path: 'code', codeableConcept: [concept('a')] }],
      },
    ],
  };
  await server.store(module);
  expect((await server.get('DecisionSupportServiceModule?title=Apart')).body.total).toBe(1);
  const without = await evaluate(module);
  expect([without.status, without.dataRequirement]).toEqual(['data-requested', undefined]);
  const results = ['1', '2'].map((id) => about('Observation', id, { code: concept('a') }));
  expect(await evaluate(module, { results })).toMatchObject({ status: 'success', action: [{ title: 'Seen 2' }] });
});

test('a 1.6.0 module answers in 1.6.0', async () => {
  const module = { resourceType: 'DecisionSupportServiceModule', id: 'september', extension, status: 'draft' };
  await server.store(module);
  expect(await evaluate(module)).toMatchObject({ subject: { reference: 'Patient/p1' }, action: [{ title: 'Seen 0' }] });
});

const attachment = (contentType, name) => ({
  contentType,
  data: Buffer.from(`library ${name} define Yes: true`).toString('base64'),
});

test.each([
  ['January', { version: '1', document: attachment('application/x-cql+text', 'January') }],
  ['May', { moduleMetadata: { status: 'draft' }, document: attachment('application/cql+text', 'May') }],
  ['September', { status: 'draft', content: attachment('text/cql', 'September') }],
  [
    'Third',
    { status: 'draft', contributor: [{ type: 'author', name: 'x' }], content: [attachment('text/cql', 'Third')] },
  ],
])("the Library %s is a rule's logic", async (id, elements) => {
  await server.store({ resourceType: 'Library', id, ...elements });
  const user = {
    resourceType: rule.resourceType,
    id,
    library: [{ reference: `Library/${id}` }],
    condition: 'Yes',
    action: [{ title: id }],
  };
  await server.store(user);
  expect((await evaluate(user)).action).toMatchObject([{ title: id }]);
});

describe('a ServiceDefinition', () => {
  const parameter = [
    { name: 'inputData', use: 'in', min: 1, max: '*', type: 'Any' },
    { name: 'limit', use: 'in', min: 0, max: '1', type: 'integer' },
    { name: 'Doubled', use: 'out', min: 1, max: '1', type: 'integer' },
  ];
  const operation = {
    resourceType: 'OperationDefinition',
    id: 'doubling',
    status: 'draft',
    code: 'evaluate',
    parameter,
  };
  const service = (id, reference, rest = {}) => ({
    resourceType: 'ServiceDefinition',
    id,
    extension,
    status: 'draft',
    trigger: [{ type: 'named-event', eventName: 'patient-view' }],
    operationDefinition: { reference },
    ...rest,
  });
  const doubled = async (module) => outputsOf(await evaluate(module, { limit: { valueInteger: 4 } }));

  test('has the parameters of a contained OperationDefinition', async () => {
    const module = service('contained', '#doubling', { contained: [operation] });
    await server.store(module);
    expect(await doubled(module)).toEqual([{ name: 'Doubled', valueInteger: 8 }]);
  });

  test('has those of an uploaded one, and fails until it is uploaded', async () => {
    const module = service('apart', 'OperationDefinition/doubling');
    await server.store(module);
    expect(messagesOf(await evaluate(module))).toContain('OperationDefinition/doubling is not loaded');
    await server.store(operation);
    expect((await server.get('OperationDefinition/doubling')).body).toMatchObject(operation);
    expect(await doubled(module)).toEqual([{ name: 'Doubled', valueInteger: 8 }]);
  });
});

describe.runIf(hasTestData)("HL7's examples", () => {
  const read = (file) => readFileSync(testData(`spec/examples/${file}`), 'utf8');
  // XML has no element for comments, and spells the same narrative in its own way.
  const withoutProse = (json) =>
    JSON.parse(JSON.stringify(json, (key, value) => (['fhir_comments', 'div'].includes(key) ? undefined : value)));
  const bare = ({ meta: _, ...resource }) => resource;

  test('every module, rule and library is stored, read back in both formats, and fails clearly for want of logic', async () => {
    const files = readdirSync(testData('spec/examples'), { recursive: true }).filter((file) =>
      /\/(decisionsupport|servicedefinition-|library-|modulemetadata-)[^/]*$/i.test(String(file)),
    );
    expect(files.length).toBeGreaterThan(30);
    for (const file of files.map(String)) {
      const format = file.endsWith('.xml') ? 'xml' : 'json';
      const sent = format === 'xml' ? readXml(read(file)) : JSON.parse(read(file));
      const headers = { 'content-type': `application/fhir+${format}`, accept: 'application/fhir+json' };
      const created = await server.post(sent.resourceType, read(file), headers);
      expect(created.status, `${file}: ${created.text}`).toBe(201);
      const path = `${sent.resourceType}/${created.body.id}`;
      const expected = bare({ ...sent, id: created.body.id });
      expect(bare((await server.get(path)).body), file).toEqual(expected);
      const xml = readXml((await server.get(`${path}?_format=xml`)).text);
      expect(withoutProse(bare(xml)), file).toEqual(withoutProse(expected));

      if (sent.resourceType === 'ModuleMetadata') continue;
      const { status, body, text } = await server.post(`${path}/$evaluate`, parameters());
      expect(body.status ?? status, file).toBe(sent.resourceType === 'Library' ? 422 : 'failure');
      expect(text, file).toMatch(/only points to|has no logic|is not loaded/);
    }
  }, 180_000);
});
