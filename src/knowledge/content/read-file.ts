import { basename } from 'node:path';
import { checkExtent, parseJson } from '../../fhir/format.js';
import { settleIds } from '../../fhir/ids.js';
import { asObject, asObjects, isResource, type Json, type Resource } from '../../fhir/json.js';
import { decodeText } from '../../fhir/text.js';
import { readXml, rootOfXml } from '../../fhir/xml/read.js';
import { readValueSetDb } from '../../terminology/value-set-db.js';
import { knowledgeTypes } from '../artifact.js';
import { libraryText, modelInfoText, type LibraryText, type ModelInfoText } from '../library-content.js';
import type { ContentFile } from './files.js';

export type Finding =
  | { kind: 'resource'; file: string; resource: Resource }
  | { kind: 'logic'; file: string; logic: LibraryText }
  | { kind: 'modelInfo'; file: string; modelInfo: ModelInfoText };

const namesKnowledge = (pattern: (types: string) => string) => new RegExp(pattern(knowledgeTypes.join('|')));
const knowledgeInJson = namesKnowledge((types) => `"resourceType"\\s*:\\s*"(${types})"|"library"\\s*:\\s*\\{`);
const knowledgeInXml = namesKnowledge((types) => `<(\\w+:)?(${types})[\\s>]`);

/** The knowledge in one file. Patient data and other files hold none, and are not parsed. */
export async function readContentFile({ path: file, read }: ContentFile): Promise<Finding[]> {
  const name = basename(file).toLowerCase();
  const text = decodeText(await read());
  const resources = (found: Resource[]) => found.map((resource): Finding => ({ kind: 'resource', file, resource }));

  if (text.trim() === '') throw new Error('It is empty.');
  if (name.endsWith('.cql')) return [{ kind: 'logic', file, logic: libraryText('cql', text) }];
  if (name === 'valueset-db.json') return resources(readValueSetDb(parseJson(text)));
  if (name.endsWith('.xml')) {
    const root = rootOfXml(text)?.name;
    if (root === 'modelInfo') {
      const modelInfo = modelInfoText(text);
      if (!modelInfo) throw new Error('Its modelInfo has no name.');
      return [{ kind: 'modelInfo', file, modelInfo }];
    }
    const holdsKnowledge = [undefined, 'Bundle', ...knowledgeTypes].includes(root) && knowledgeInXml.test(text);
    return holdsKnowledge ? resources(knowledgeIn(readXml(text))) : [];
  }
  if (!knowledgeInJson.test(text)) return [];
  const json = parseJson(text);
  const isElm = !isResource(json) && asObject(asObject(json)?.library)?.schemaIdentifier !== undefined;
  if (isElm) return [{ kind: 'logic', file, logic: libraryText('elm', text) }];
  checkExtent(json);
  return resources(knowledgeIn(json));
}

function knowledgeIn(json: Json | undefined): Resource[] {
  if (!isResource(json)) return [];
  if (json.resourceType === 'Bundle') return asObjects(json.entry).flatMap(({ resource }) => knowledgeIn(resource));
  if (!knowledgeTypes.includes(json.resourceType)) return [];
  settleIds(json, () => json.resourceType);
  return [json];
}
