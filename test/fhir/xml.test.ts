import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fitOf } from '../../src/fhir/model/fit.js';
import { FhirError } from '../../src/fhir/outcome.js';
import { readXml, rootOfXml } from '../../src/fhir/xml/read.js';
import { parseXml } from '../../src/fhir/xml/tree.js';
import { writeXml } from '../../src/fhir/xml/write.js';
import { hasTestData } from '../support/test-data.js';
import { example, filesIn, published, publishedText, resourceInPage } from './published.js';

const xhtml = 'xmlns="http://www.w3.org/1999/xhtml"';
const patientXml = (content) => `<Patient xmlns="http://hl7.org/fhir">\n${content}</Patient>`;
const tagsOf = (xml) => [...xml.matchAll(/<([\w.-]+)/g)].map(([, name]) => name);

const patient = {
  resourceType: 'Patient',
  id: 'made-up',
  text: { status: 'generated', div: `<div ${xhtml}><p class="a">1 &lt; 2<br/></p></div>` },
  contained: [{ resourceType: 'Observation', valueQuantity: { value: 0.00000015 } }],
  active: true,
  name: [{ id: 'n', given: ['A', null], _given: [null, { id: 'g', extension: [{ url: 'u', valueInteger: 2 }] }] }],
  _gender: { extension: [{ url: 'u', valueCode: 'asked' }] },
};

describe('reading', () => {
  test('values take their JSON types, and primitives their ids and extensions', () => {
    const xml = patientXml(`<id value="made-up"/><!-- passed over -->
      <text><status value="generated"/><h:div xmlns:h="http://www.w3.org/1999/xhtml"><h:p class="a"><![CDATA[1 < 2]]><h:br/></h:p></h:div></text>
      <contained><Observation><valueQuantity><value value="1.5e-7"/></valueQuantity></Observation></contained>
      <active value="true"/>
      <name id="n"><given value="A"/><given id="g"><extension url="u"><valueInteger value="2"/></extension></given></name>
      <gender><extension url="u"><valueCode value="asked"/></extension></gender>`);
    expect(readXml(`\uFEFF${xml}`)).toEqual(patient);
  });

  test('the dialect decides what is a list', () => {
    const one = patientXml('<name><family value="A"/></name>');
    expect(readXml(one).name).toEqual([{ family: 'A' }]);
    expect(readXml(one, '1.0.2').name).toEqual([{ family: ['A'] }]);
    const two = patientXml('<name><family value="A"/><family value="B"/></name>');
    expect(readXml(two).name).toEqual([{ family: ['A', 'B'] }]);
  });

  test.each([
    ['<name>', /^Patient: At line 2, column 16: Malformed XML/],
    ['  <colour value="red"/>', /^Patient.colour: At line 2, column 3: Patient has no element "colour"/],
    ['<gender>male</gender>', /^Patient.gender: At line 2, column 1: .* holds the text "male"/],
    ['<active value="yes"/>', /^Patient.active: .*true or false/],
    ['<multipleBirthInteger value="1.0"/>', /whole number/],
    ['<gender/>', /needs a value/],
    ['<gender value="male" lang="en"/>', /no attribute "lang"/],
    ['<name value="A"/>', /no attribute "value"/],
    ['<gender value="male"/><gender value="female"/>', /column 23: gender takes one value/],
    ['<deceasedBoolean value="true"/><deceasedDateTime value="2015"/>', /deceased\[x\] takes one value/],
    ['<gender xmlns="urn:other" value="male"/>', /is in urn:other/],
    ['<text><div>words</div></text>', /must be in the namespace http:\/\/www.w3.org\/1999\/xhtml/],
    [`<text><div ${xhtml}><svg xmlns="urn:svg"/></div></text>`, /<svg> uses a namespace/],
    ['<contained><Basic/><Basic/></contained>', /exactly one resource/],
    ['<contained><Pateint/></contained>', /^Patient.contained\[0\]: .*not a FHIR resource type/],
    ['<name><text value="&secret;"/></name>', /undefined entity/],
    ['<extension>'.repeat(5000), /Nested more than/],
  ])('refusal %#', (content, message) => {
    expect(() => readXml(patientXml(content))).toThrow(message);
  });

  test.each([
    [`<!DOCTYPE Patient [<!ENTITY a "b">]>${patientXml('')}`, /line 1, column 1: A DTD/],
    ['<Patient/>', /but is in none/],
    ['', /Malformed XML/],
  ])('%j is unreadable', (xml, message) => {
    expect(() => readXml(xml)).toThrow(expect.objectContaining({ refusal: 'unreadable' }));
    expect(() => readXml(xml)).toThrow(message);
  });

  test('the root is found without reading the rest', () => {
    expect(rootOfXml('<?xml version="1.0"?><!-- c --><m:a xmlns:m="urn:m"><broken')).toEqual({
      name: 'a',
      namespace: 'urn:m',
    });
    expect(rootOfXml('{"resourceType": "Patient"}')).toBeUndefined();
  });
});

describe('writing', () => {
  test('what is written reads back', () => {
    expect(readXml(writeXml(patient))).toEqual(patient);
    expect(writeXml(patient)).toContain('"0.00000015"');
  });

  test("elements come in their dialect's order", () => {
    const order = { resourceType: 'DiagnosticOrder', orderer: {}, subject: {}, status: 'draft', id: 'a' };
    expect(tagsOf(writeXml(order))).toEqual(['DiagnosticOrder', 'id', 'status', 'subject', 'orderer']);
    expect(tagsOf(writeXml(order, '1.0.2'))).toEqual(['DiagnosticOrder', 'id', 'subject', 'orderer', 'status']);
  });

  test('what no dialect knows is written in the order given', () => {
    const action = [{ id: 'a', title: 'T', extension: [{ url: 'u', valueCode: 'c' }] }];
    const xml = writeXml({ resourceType: 'LaterResource', status: 'draft', action, id: 'r' });
    expect(tagsOf(xml)).toEqual(['LaterResource', 'id', 'status', 'action', 'extension', 'valueCode', 'title']);
    expect(xml).toMatch(/<action id="a">\s*<extension url="u">/);
  });

  test('characters that XML cannot hold are replaced', () => {
    const written = writeXml({ resourceType: 'Patient', name: [{ text: 'a\u0000b\uD800c' }] });
    expect(readXml(written).name).toEqual([{ text: 'a\uFFFDb\uFFFDc' }]);
  });

  test.each([
    '<div>a</div></text><active value="true"/><text><div>',
    '<div><active xmlns="http://hl7.org/fhir" value="true"/></div>',
    '<div><script>run()</script></div>',
    '<div><a href=" java\tscript:run()">a</a></div>',
    '<div onclick="run()"/>',
    'plain & simple',
  ])('the narrative %j stays text', (div) => {
    const xml = writeXml({ resourceType: 'Patient', text: { div } });
    expect(tagsOf(xml)).toEqual(['Patient', 'text', 'div']);
    expect(parseXml(readXml(xml).text.div).root.children).toEqual([div]);
  });
});

describe('fuzzing', () => {
  const seeded = { seed: 20160331, numRuns: 400 };

  test('any text survives', () => {
    const unit = fc.oneof(fc.constantFrom(...'<>&"\'\n\r\t ]'), fc.string({ unit: 'grapheme', maxLength: 1 }));
    const survives = (text) => {
      const resource = { resourceType: 'Patient', name: [{ id: text, text }] };
      expect(readXml(writeXml(resource))).toEqual(resource);
    };
    fc.assert(fc.property(fc.string({ unit, minLength: 1 }).filter(Boolean), survives), seeded);
  });

  test('any JSON is written as well-formed XML', () => {
    const key = fc.oneof(
      fc.string(),
      fc.constantFrom('name', '_gender', 'contained', 'text', 'extension', '__proto__'),
    );
    const isWellFormed = (resourceType, elements) => {
      expect(parseXml(writeXml({ ...elements, resourceType })).fault).toBeUndefined();
    };
    const type = fc.oneof(fc.constant('Patient'), fc.string());
    fc.assert(fc.property(type, fc.dictionary(key, fc.jsonValue()), isWellFormed), seeded);
  });

  test('damaged XML is refused, or read as a resource that fits', () => {
    const xml = writeXml(patient);
    const readsOrRefuses = (at, cut, inserted) => {
      try {
        expect(fitOf(readXml(xml.slice(0, at) + inserted + xml.slice(at + cut))).issues).toEqual([]);
      } catch (error) {
        if (!(error instanceof FhirError)) throw error;
      }
    };
    fc.assert(fc.property(fc.nat(xml.length), fc.nat(30), fc.string({ maxLength: 3 }), readsOrRefuses), seeded);
  });
});

describe.runIf(hasTestData)("HL7's examples", () => {
  /** Without comments, which XML does not carry over, and with narrative reduced to its letters. */
  const comparable = (resource) =>
    JSON.parse(JSON.stringify(resource), (key, value) => {
      if (key === 'div') return value.replace(/<[^>]*>|&[#\w]+;|\W/g, '');
      const isEmpty = (item) => item === null || Object.keys(item).length === 0;
      return key === 'fhir_comments' || (key.startsWith('_') && [value].flat().every(isEmpty)) ? undefined : value;
    });
  const dialectOfFolder = (file) => ({ '3.0.2': 'STU3', '4.0.1': 'R4' })[file.slice(0, 5)] ?? file.slice(0, 5);

  function expectRoundTrip(resource, label, preferred) {
    const { dialect, issues } = fitOf(resource, preferred);
    expect(issues, label).toEqual([]);
    expect(comparable(readXml(writeXml(resource, dialect), dialect)), label).toEqual(comparable(resource));
  }

  test('each fits its own release, and is written in the order that HL7 wrote it', () => {
    const files = filesIn('spec/examples', '.xml');
    expect(files.length).toBeGreaterThan(100);
    for (const file of files) {
      const dialect = dialectOfFolder(file);
      const text = publishedText('spec/examples', file);
      const resource = readXml(text, dialect);
      expect(fitOf(resource, dialect), file).toEqual({ dialect, issues: [] });
      expect(tagsOf(writeXml(resource, dialect)), file).toEqual(tagsOf(text.replace(/<!--.*?-->/gs, '')));
      expectRoundTrip(example(file), file);
    }
  });

  test('XML equals its JSON twin', () => {
    const xmlFiles = filesIn('spec/examples', '.xml');
    const files = filesIn('spec/examples', '.json').filter((file) => !file.startsWith('pama'));
    const twins = files.filter((file) => xmlFiles.includes(file.replace('.json', '.xml')));
    expect(twins.length).toBeGreaterThan(25);
    for (const file of files) expectRoundTrip(example(file), file, dialectOfFolder(file));
    for (const file of twins) {
      const fromXml = readXml(publishedText('spec/examples', file.replace('.json', '.xml')), dialectOfFolder(file));
      // HL7 marked the R4 twins as test data in different elements of meta.
      const mark = file.startsWith('4.0.1') ? { meta: undefined } : {};
      expect(comparable({ ...fromXml, ...mark }), file).toEqual(comparable({ ...example(file), ...mark }));
    }
  });

  test('the Synthea patients survive XML', () => {
    const files = filesIn('data/synthea', '.json');
    expect(files).toHaveLength(2);
    for (const file of files) expectRoundTrip(published('data/synthea', file), file);
  });

  test.each([
    'daf-result-obs-code-0.0.82',
    'daf-result-obs-other-0.0.82',
    'gao-medicationorder-1.2.0',
    'gao-order-1.2.0',
    'uslab-orderfacility-1.0.2',
    'uslab-phpract-1.0.2',
    'uslab-reason-for-study-0.4.0',
  ])('%s survives XML', (page) => expectRoundTrip(resourceInPage(page), page));
});
