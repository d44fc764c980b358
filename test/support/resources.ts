// Builders for the tests' FHIR. Every patient here is made up.

export const fhirHeader = "using FHIR version '4.0.1'\ninclude FHIRHelpers version '4.0.1'";

/** Each entry is a resource, an object with one `value[x]` or `part`, or a list of those. */
export const parameters = (entries = {}) => {
  const parameter = Object.entries(entries).flatMap(([name, values]) =>
    [values].flat().map((value) => (value.resourceType ? { name, resource: value } : { name, ...value })),
  );
  return { resourceType: 'Parameters', ...(parameter.length > 0 ? { parameter } : {}) };
};

export const moduleOf = (id, library, { status = 'draft', metadata = {}, ...rest } = {}) => ({
  resourceType: 'DecisionSupportServiceModule',
  id,
  ...(library && {
    extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/cqf-library', valueReference: { reference: library } }],
  }),
  moduleMetadata: { type: 'module', status, ...metadata },
  ...rest,
});

export const libraryOf = (id, cql, rest = {}) => ({
  resourceType: 'Library',
  id,
  status: 'draft',
  content: [{ contentType: 'text/cql', data: Buffer.from(cql).toString('base64') }],
  ...rest,
});

export const system = 'http://example.org/codes';

export const valueSetOf = (id, codes, rest = {}) => ({
  resourceType: 'ValueSet',
  id,
  url: `http://example.org/ValueSet/${id}`,
  status: 'draft',
  ...(codes && { compose: { include: [{ system, concept: codes.map((code) => ({ code })) }] } }),
  ...rest,
});

export const concept = (code, codeSystem = system) => ({ coding: [{ system: codeSystem, code }] });

export const patient = { resourceType: 'Patient', id: 'p1', gender: 'female', birthDate: '1970-06-15' };

export const about = (resourceType, id, rest = {}) => ({
  resourceType,
  id,
  subject: { reference: 'Patient/p1' },
  ...rest,
});

export const bundle = (type, resources, rest = {}) => ({
  resourceType: 'Bundle',
  type,
  ...(resources.length > 0 && { entry: resources.map((resource) => ({ resource })) }),
  ...rest,
});

export const searchset = (self, resources = [], links = {}) =>
  bundle('searchset', resources, {
    link: Object.entries({ self, ...links }).map(([relation, url]) => ({ relation, url })),
  });

export const containedIn = (response, reference) =>
  response.contained?.find(({ id }) => `#${id}` === reference?.reference);

export const outputsOf = (response) => containedIn(response, response.outputParameters)?.parameter ?? [];

export const diagnostics = (outcome) => outcome?.issue.map((issue) => issue.diagnostics).join('\n') ?? '';

export const messagesOf = (response) => diagnostics(containedIn(response, [response.evaluationMessage].flat()[0]));
