import { z } from 'zod';
import { parseJson } from '../../../fhir/format.js';
import { asObject, asObjects, asText, isResource, type Resource } from '../../../fhir/json.js';
import { unprocessable } from '../../../fhir/outcome.js';
import { decodeText } from '../../../fhir/text.js';
import { asId, type Artifact } from '../../../knowledge/artifact.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import { attachmentsOf } from '../../../knowledge/library-content.js';
import { caseFormat, type Case } from './format.js';

const kind = { system: 'urn:cairn:library-type', code: 'test-cases' };

/** Where `cairn push` keeps a module's cases. */
export const casesIdOf = (moduleId: string) => asId(`cairn-cases-${moduleId}`);

/** A Library, so that cases have a history, reach every node and go in the module's own transaction. */
export const libraryOfCases = (module: Pick<Artifact, 'id' | 'path'>, cases: Case[]): Resource => ({
  resourceType: 'Library',
  id: casesIdOf(module.id),
  title: `Cases of ${module.id}`,
  status: 'draft',
  type: { coding: [kind] },
  relatedArtifact: [{ type: 'depends-on', resource: module.path }],
  content: [{ contentType: 'application/json', data: Buffer.from(JSON.stringify(cases)).toString('base64') }],
});

export const holdsCases = ({ type, resource }: Artifact) =>
  type === 'Library' &&
  asObjects(asObject(resource.type)?.coding).some(({ system, code }) => system === kind.system && code === kind.code);

export const casesStoredFor = (catalog: Catalog, { path }: Artifact) =>
  catalog
    .ofType('Library')
    .filter((held) => holdsCases(held) && asObjects(held.resource.relatedArtifact).some((to) => to.resource === path));

/** Throws, naming the case, if the Library does not hold a list of them. */
export function readStoredCases({ path, resource }: Artifact): Case[] {
  return attachmentsOf(resource).flatMap(({ data }) => {
    const text = decodeText(Buffer.from(asText(data) ?? '', 'base64'));
    const parsed = z.array(caseFormat).safeParse(parseJson(text));
    if (!parsed.success)
      throw unprocessable(`${path} does not hold a list of cases. ${z.prettifyError(parsed.error)}`, 'Library.content');
    return parsed.data.map(({ data: given, ...rest }) => {
      if (given.every(isResource)) return { ...rest, data: given };
      throw unprocessable(`The case "${rest.name}" names a file. Put its data in the case.`, 'Library.content');
    });
  });
}
