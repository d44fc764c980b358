// A small rule in versions, and an EHR that calls it. Every patient is made up.
import { about, bundle, concept, fhirHeader, moduleOf, patient, valueSetOf } from '../../support/resources.js';
import { hookRequest, named } from '../hooks/calls.js';

export const type = 'DecisionSupportServiceModule';

export const setOf = (name) => `http://example.org/ValueSet/${name}`;

export const libraryName = (id) => `Rule_${id.replaceAll('-', '_')}`;

/** It warns of a Condition in the value set of its own name. */
export const ruleCql = (id, version = '1', action = `title: '${id} ${version}'`) =>
  `library ${libraryName(id)} version '${version}'\n${fhirHeader}\nvalueset "Flags": '${setOf(id)}'\ncontext Patient\n` +
  `define "Actions": if exists [Condition: "Flags"] then { { ${action} } } else null`;

export const ruleModule = (id, version = '1', { status = 'draft', metadata = {}, ...rest } = {}) =>
  moduleOf(id, `Library/${libraryName(id).replaceAll('_', '-')}`, {
    status,
    metadata: { version, ...metadata },
    trigger: named('patient-view'),
    dataRequirement: [{ type: 'Condition' }],
    ...rest,
  });

export const flags = (id, codes, version = '1', status = 'draft') =>
  valueSetOf(version === '1' ? id : `${id}-${version}`, codes, { url: setOf(id), version, status });

export const condition = (code) => about('Condition', `c-${code}`, { code: concept(code) });

/** For `folderOf`. */
export const ruleFiles = (id, version = '1', codes = ['a'], more = {}) => ({
  'module.json': ruleModule(id, version),
  'rule.cql': ruleCql(id, version),
  'flags.json': { ...flags(id, codes, version), id },
  ...more,
});

export const caseOf = (code, actions) => ({
  name: `With ${code}`,
  now: '2025-06-15T12:00:00Z',
  complete: true,
  data: [patient, condition(code)],
  expect: { actions },
});

/** The README's flow: the value set, bare CQL, and then the module. */
export async function upload(server, id, { status = 'active', cql = ruleCql(id), ...rest } = {}) {
  await server.store(flags(id, ['a']));
  await server.storeCql(libraryName(id).replaceAll('_', '-'), cql);
  return server.put(ruleModule(id, '1', { status, ...rest }), { prefer: 'return=OperationOutcome' });
}

export const view = (server, id, code = 'a', context = {}, prefetch = {}) =>
  server.post(
    `/cds-services/${id}`,
    hookRequest('patient-view', context, {
      prefetch: { patient, condition: bundle('searchset', [condition(code)]), ...prefetch },
    }),
  );

/** The cards' summaries, or the status of a refusal. */
export const says = async (server, id, code = 'a') => {
  const { status, body } = await view(server, id, code);
  return status === 200 ? body.cards.map(({ summary }) => summary) : status;
};

export const listed = async (server, start) =>
  (await server.get('/cds-services')).body.services.map(({ id }) => id).filter((id) => id.startsWith(start));

export const put = (resource) => ({
  resource,
  request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` },
});

export const transaction = (server, resources, headers?) =>
  server.post('/fhir', { resourceType: 'Bundle', type: 'transaction', entry: resources.map(put) }, headers);

export const valuesOf = ({ body }, name) =>
  body.parameter
    .filter((entry) => entry.name === name)
    .map((entry) => Object.entries(entry).find(([key]) => key !== 'name')[1]);
