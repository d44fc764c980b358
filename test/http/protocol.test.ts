import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fitOf } from '../../src/fhir/model/fit.js';
import { readXml } from '../../src/fhir/xml/read.js';
import { writeXml } from '../../src/fhir/xml/write.js';
import { bundle, diagnostics, moduleOf, parameters, valueSetOf } from '../support/resources.js';
import { sharedServer } from '../support/server.js';

const server = sharedServer();
const evaluate = 'DecisionSupportServiceModule/imaging-appropriateness/$evaluate';
const xml = { 'content-type': 'application/fhir+xml', accept: 'application/fhir+json' };

describe('formats', () => {
  test.each([
    ['', undefined, 'application/fhir+json'],
    ['', 'application/json', 'application/json'],
    ['', 'application/json+fhir', 'application/json+fhir'],
    ['', 'application/xml+fhir', 'application/xml+fhir'],
    ['', 'application/fhir+json;q=0.5, application/fhir+xml', 'application/fhir+xml'],
    ['?_format=xml', 'application/fhir+json', 'application/fhir+xml'],
    ['?_format=application/fhir+xml', undefined, 'application/fhir+xml'],
  ])('metadata%s with Accept %s is %s', async (query, accept, expected) => {
    const { headers, text } = await server.get(`metadata${query}`, accept && { accept });
    expect(headers.get('content-type')).toBe(`${expected}; charset=utf-8`);
    expect((expected.includes('xml') ? readXml(text) : JSON.parse(text)).resourceType).toBe('CapabilityStatement');
  });

  test('XML is answered in XML, and reads back the same in JSON', async () => {
    const module = moduleOf('in-xml', undefined, {
      metadata: { title: 'A <b> & "c"\nd' },
      parameter: [{ name: 'x', use: 'in', min: 0, type: 'string' }],
    });
    const { text, headers } = await server.request('PUT', 'DecisionSupportServiceModule/in-xml', writeXml(module), {
      'content-type': 'application/xml+fhir',
    });
    expect(headers.get('content-type')).toContain('application/xml+fhir');
    expect((await server.get('DecisionSupportServiceModule/in-xml')).body).toEqual({
      ...module,
      meta: readXml(text).meta,
    });
  });

  test('a body may be compressed, or in another encoding', async () => {
    const valueSet = valueSetOf('encoded', ['a'], { title: 'Café' });
    const json = JSON.stringify(valueSet);
    for (const [body, headers] of [
      [gzipSync(json), { 'content-encoding': 'gzip' }],
      [Buffer.from(`\uFEFF${json}`), {}],
      [Buffer.from(json, 'utf16le'), {}],
      [Buffer.from(json, 'latin1'), { 'content-type': 'application/fhir+json; charset=ISO-8859-1' }],
    ]) {
      expect((await server.request('PUT', 'ValueSet/encoded', body, headers)).body.title).toBe('Café');
    }
  });
});

const deep = `${'{"extension":['.repeat(20_000)}{}${']}'.repeat(20_000)}`;

test.each([
  ['POST', evaluate, '{"resourceType":\n "Parameters" x', {}, 400, 'line 2, column 15'],
  ['POST', evaluate, '[]', {}, 400, 'no "resourceType"'],
  ['POST', evaluate, { resourceType: 'Patient' }, {}, 400, 'Expected a Parameters resource, not Patient'],
  ['POST', evaluate, { resourceType: 'Parameters', parameters: [] }, {}, 400, 'no element "parameters"'],
  ['POST', evaluate, parameters({ inputdata: bundle('collection', []) }), {}, 400, 'no input "inputdata"'],
  [
    'POST',
    evaluate,
    parameters({ inputData: { resourceType: 'Conditon' } }),
    {},
    400,
    '"Conditon" is not a FHIR resource type',
  ],
  [
    'POST',
    evaluate,
    parameters({ inputData: { resourceType: 'Bundle', entry: [{ resourceType: 'Patient' }] } }),
    {},
    400,
    'entry[0]',
  ],
  ['POST', evaluate, parameters({ evaluateAtDateTime: { valueDateTime: '2023-02-30' } }), {}, 400, '2023-02-30'],
  ['POST', evaluate, '<Parameters xmlns="http://hl7.org/fhir"><parameter>', xml, 400, 'XML'],
  ['POST', evaluate, '<!DOCTYPE a [<!ENTITY b "c">]><Parameters xmlns="http://hl7.org/fhir"/>', xml, 400, 'DTD'],
  ['POST', evaluate, 'a=b', { 'content-type': 'application/x-www-form-urlencoded' }, 415, 'Content-Type'],
  ['POST', evaluate, 'not gzip', { 'content-encoding': 'gzip' }, 400, 'cannot be read'],
  ['POST', evaluate, gzipSync(Buffer.alloc(33 * 2 ** 20, 32)), { 'content-encoding': 'gzip' }, 413, 'limit'],
  ['POST', evaluate, parameters(), { accept: 'text/html' }, 406, 'Accept'],
  ['POST', evaluate, parameters(), { accept: 'application/fhir+json; fhirVersion=9.9' }, 406, 'fhirVersion 9.9'],
  ['GET', evaluate, undefined, {}, 405, 'Use POST'],
  [
    'POST',
    'DecisionSupportServiceModule/absent/$evaluate',
    parameters(),
    {},
    404,
    'DecisionSupportServiceModule/absent',
  ],
  ['POST', 'DecisionSupportServiceModule/$evaluate', parameters(), {}, 400, 'Say which module with "url"'],
  ['POST', 'PlanDefinition/$apply', parameters(), {}, 404, '{id}/$apply'],
  ['PUT', 'ValueSet/a', moduleOf('a'), {}, 400, 'Expected a ValueSet'],
  ['PUT', 'ValueSet/a', valueSetOf('b', ['a']), {}, 400, 'the URL says "a"'],
  ['PUT', 'ValueSet/a_b', valueSetOf('a_b', ['a']), {}, 400, 'is not an id'],
  ['PUT', 'ValueSet/a', `{"resourceType":"ValueSet","extension":[${deep}]}`, {}, 400, 'nested'],
  ['PUT', 'ValueSet/a', undefined, {}, 400, 'empty'],
  ['PUT', 'GuidanceResponse/a', undefined, {}, 405, 'Use GET'],
  ['GET', 'GuidanceResponse/absent', undefined, {}, 404, 'GuidanceResponse/absent'],
  ['GET', 'Patient/1', undefined, {}, 404, 'keeps no "Patient"'],
  ['GET', 'Library/%E0%A4%A', undefined, {}, 400, 'cannot be read'],
  ['GET', '/nowhere', undefined, {}, 404, '/nowhere'],
])('bad input %#: %s %s', async (method, path, body, headers, expected, cause) => {
  const response = await server.request(method, path, body, headers);
  expect([response.status, diagnostics(response.body)]).toEqual([expected, expect.stringContaining(cause)]);
  expect((await server.get('/health/ready')).status).toBe(200);
});

test('a Host that is not loopback is refused', async () => {
  const statusFor = (host) =>
    new Promise((resolve) =>
      request(`${server.url}/health/live`, { headers: { host } }, (response) =>
        resolve(response.resume().statusCode),
      ).end(),
    );
  const hosts = ['localhost:1', '[::1]:1', 'example.org', '127.0.0.1.example.org'];
  expect(await Promise.all(hosts.map(statusFor))).toEqual([200, 200, 403, 403]);
});

test.each([
  ['4.0', 'R4', 'CapabilityStatement'],
  ['3.0', 'STU3', 'CapabilityStatement'],
  ['1.4', '1.4.0', 'Conformance'],
])(
  'the statement for %s fits that version, and so does each operation that it links to',
  async (version, dialect, type) => {
    const accept = { accept: `application/fhir+json; fhirVersion=${version}` };
    const { body } = await server.get('metadata', accept);
    expect([body.resourceType, fitOf(body, dialect)]).toEqual([type, { dialect, issues: [] }]);
    const operations = [body.rest[0], ...body.rest[0].resource].flatMap(({ operation = [] }) => operation);
    expect(operations.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['evaluate', 'cql', 'data-requirements']),
    );
    for (const { name, definition } of operations) {
      const defined = (await server.get(definition.reference ?? definition, accept)).body;
      expect([defined.code, fitOf(defined, dialect)]).toEqual([name, { dialect, issues: [] }]);
    }
  },
);
