import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { readResource } from '../../src/fhir/format.js';
import { settleIds } from '../../src/fhir/ids.js';
import { isResource } from '../../src/fhir/json.js';
import { lift } from '../../src/fhir/lift/lift.js';
import { fitOf } from '../../src/fhir/model/fit.js';
import { readArguments } from '../../src/fhir/parameters.js';
import { validateBase, validateProfile } from '../../src/fhir/profile/validate.js';
import { decodeText } from '../../src/fhir/text.js';
import { readXml } from '../../src/fhir/xml/read.js';
import { writeXml } from '../../src/fhir/xml/write.js';
import { valueSetOfCsv } from '../../src/terminology/value-set-csv.js';
import { definitionsOf } from '../fhir/definitions.js';
import { csv, knowledge, profile } from '../fuzz/knowledge.js';
import { mutatedBytes, mutatedJson, mutatedText } from '../fuzz/mutations.js';
import { evaluation, olderResources, orders, result } from '../fuzz/requests.js';
import { checkWording, survey, timeLimit } from '../fuzz/survey.js';

vi.setConfig({ testTimeout: timeLimit });

const resources = [...knowledge, ...orders, evaluation, result];
const mutatedResource = (documents) => mutatedJson(documents).filter(isResource);

test('XML is refused, or read as a resource that fits its shape', () => {
  const xml = resources.map((resource) => writeXml(resource));
  const inputs = fc.oneof(mutatedText(xml).map(Buffer.from), mutatedBytes(xml));
  return survey(inputs, 600, (bytes) => {
    expect(fitOf(readResource({ bytes, format: 'xml' })).issues).toEqual([]);
  });
});

test('any JSON can be written as XML, and what fits its shape can be read back', () =>
  survey(mutatedResource(resources), 600, (resource) => {
    const xml = writeXml(resource);
    if (fitOf(resource).issues.length > 0) return false;
    expect(readXml(xml).resourceType).toBe(resource.resourceType);
  }));

test('older resources are lifted or refused', () =>
  survey(fc.oneof(mutatedResource(olderResources()), mutatedResource(orders)), 1000, (resource) => {
    settleIds(resource, () => 'resource');
    checkWording(JSON.stringify(lift(resource, () => undefined)));
  }));

test('Parameters are read or refused', () =>
  survey(mutatedResource([evaluation]), 500, (resource) => readArguments(resource)));

const validate = (resource, definition) => {
  const valueSets = { __proto__: null, 'http://example.org/ValueSet/listed': ['a'] };
  const definitions = definitionsOf([definition], { valueSets, others: { __proto__: null } });
  checkWording(JSON.stringify([validateProfile(resource, profile.url, definitions), validateBase(resource)]));
};

test('a damaged profile can be checked against', () =>
  survey(mutatedResource([profile]), 500, (definition) => validate(result, definition)));

test('a damaged resource can be checked', () =>
  survey(mutatedResource([result]), 500, (resource) => validate(resource, profile)));

test('CSV is refused, or read as a value set that fits its shape', () =>
  survey(fc.oneof(mutatedText(csv).map(Buffer.from), mutatedBytes(csv)), 600, (bytes) => {
    expect(fitOf(valueSetOfCsv(decodeText(bytes), { id: 'codes' })).issues).toEqual([]);
  }));
