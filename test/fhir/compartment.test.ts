// Our tables, against R4's own definitions as Medplum distributes them.
import { readJson } from '@medplum/definitions';
import { expect, test } from 'vitest';
import { isOnlyReferredTo, patientParameterOf } from '../../src/fhir/compartment.js';
import { statusRulesOf } from '../../src/fhir/model/statuses.js';

const resourcesOf = (name) => readJson(`fhir/r4/${name}.json`).entry.map(({ resource }) => resource);

const members = readJson('fhir/r4/compartmentdefinition-patient.json')
  .resource.filter(({ code, param }) => param && code !== 'Patient')
  .map(({ code }) => code);

test("each type of the Patient compartment is searched by a parameter that it has, and no other's is", () => {
  const parameters = resourcesOf('search-parameters');
  const has = (type) => parameters.some(({ base, code }) => base.includes(type) && code === patientParameterOf(type));
  expect(members.length).toBeGreaterThan(60);
  expect(members.filter((type) => !has(type))).toEqual([]);
  expect(['Medication', 'Practitioner', 'Location', 'Substance'].every(isOnlyReferredTo)).toBe(true);
});

test('each status with a required binding has its codes', () => {
  const terminology = resourcesOf('valuesets');
  const find = (type, url) => terminology.find((held) => held.resourceType === type && held.url === url.split('|')[0]);
  const flat = (concepts = []) => concepts.flatMap(({ code, concept }) => [code, ...flat(concept)]);
  const codesOf = (url) =>
    find('ValueSet', url).compose.include.flatMap(({ system, concept }) =>
      flat(concept ?? find('CodeSystem', system).concept),
    );
  // Medplum gives DetectedIssue the codes of a later version.
  const types = members.filter((type) => type !== 'DetectedIssue');
  const elements = resourcesOf('profiles-resources')
    .filter(({ resourceType, id }) => resourceType === 'StructureDefinition' && types.includes(id))
    .flatMap(({ snapshot }) => snapshot.element)
    .filter(
      ({ path, binding }) =>
        /^\w+\.(s|clinicalS|verificationS|lifecycleS)tatus$/.test(path) && binding?.strength === 'required',
    );
  expect(elements.length).toBeGreaterThan(50);
  for (const { path, min, binding } of elements) {
    const [type, element] = path.split('.');
    const rule = statusRulesOf(type).get(element);
    expect([path, rule?.required, rule?.codes.toSorted()]).toEqual([path, min > 0, codesOf(binding.valueSet).sort()]);
  }
});
