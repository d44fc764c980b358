import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Resource } from '../dist/fhir/json.js';
import { bundleOf, libraryRequest, resultsOf } from './library-call.js';
import type { RuleSet } from './rule-sets.js';

/** Faults of the tests themselves. */
const faulty = /^_(49|75)_/;

/** HL7's tests of FHIRCommon, each a definition that should be true, from a checkout of HL7/cql-ig. */
export function fhirCommon(checkout: string): RuleSet {
  const content = ['FHIRHelpers', 'FHIRCommon', 'FHIRCommonTests'].map((name) =>
    join(checkout, `input/cql/${name}.cql`),
  );
  const folder = join(checkout, 'input/tests/library/FHIRCommonTests/example');
  const data = bundleOf(
    readdirSync(folder).map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')) as Resource),
  );
  const text = readFileSync(content.at(-1) ?? '', 'utf8').replace(/^\s*\/\/.*|\/\*[^]*?\*\//gm, '');
  const cases = [...text.matchAll(/^define (_\w+):/gm)].map(([, name = '']) => ({
    name,
    library: 'FHIRCommonTests',
    request: libraryRequest(data, [name], '2025-01-01T00:00:00Z', []),
    differences: (response: string) => (resultsOf(response)[name]?.[0] === true ? [] : ['it is not true']),
    excuse: () => (faulty.test(name) ? 'a fault of the test' : undefined),
  }));
  return { name: "HL7's FHIRCommon tests", content, cases };
}
