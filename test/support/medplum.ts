// A judge of R4 that we did not write: Medplum's validator, and its copy of HL7's definitions.
import { indexStructureDefinitionBundle, OperationOutcomeError, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';

const bundles = ['types', 'resources'].map((name) => readJson(`fhir/r4/profiles-${name}.json`));
for (const bundle of bundles) indexStructureDefinitionBundle(bundle);

export const elementsOf = (type) =>
  bundles.flatMap(({ entry }) => entry).find(({ resource }) => resource.id === type).resource.snapshot.element;

const codeSystems = readJson('fhir/r4/valuesets.json').entry.map(({ resource }) => resource);
const codesOf = (...ids) =>
  codeSystems
    .filter(({ resourceType, id }) => resourceType === 'CodeSystem' && ids.includes(id))
    .flatMap(({ concept }) => concept.map(({ code }) => code));
const resourceTypes = new Set(codesOf('resource-types'));
const allTypes = new Set(codesOf('resource-types', 'data-types', 'abstract-types'));

const at = (json, path) => path.split('.').reduce((all, name) => all.flatMap((held) => held[name] ?? []), [json]);

/** Medplum does not check required bindings. These are the elements bound to lists of types. */
const typeCodes = {
  CapabilityStatement: { 'rest.resource.type': resourceTypes },
  OperationDefinition: { resource: resourceTypes, 'parameter.type': allTypes },
  Library: { 'parameter.type': allTypes, 'dataRequirement.type': allTypes },
  GuidanceResponse: { 'dataRequirement.type': allTypes },
  Questionnaire: { subjectType: resourceTypes },
};

/** A resource, and each one that it holds at any depth. */
export const resourcesIn = (json) =>
  typeof json !== 'object' || json === null
    ? []
    : [...(json.resourceType ? [json] : []), ...Object.values(json).flatMap(resourcesIn)];

function ownFaults(resource) {
  const { resourceType } = resource;
  if (!resourceTypes.has(resourceType)) return [`R4 has no ${resourceType}`];
  const miscoded = Object.entries(typeCodes[resourceType] ?? {}).flatMap(([path, codes]) =>
    at(resource, path).flatMap((code) => (codes.has(code) ? [] : `${resourceType}.${path}: R4 has no ${code}`)),
  );
  try {
    validateResource(resource);
    return miscoded;
  } catch (error) {
    if (!(error instanceof OperationOutcomeError)) throw error;
    const errors = error.outcome.issue.filter(({ severity }) => severity === 'error');
    return [...miscoded, ...errors.map(({ expression, details }) => `${expression}: ${details?.text}`)];
  }
}

export const faultsOf = (resource) => [...new Set(resourcesIn(resource).flatMap(ownFaults))];
