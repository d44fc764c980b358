import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { asText, type Resource } from '../../fhir/json.js';
import { messageOf } from '../../fhir/outcome.js';
import { artifactOf, asId, hashOfResource, type Artifact } from '../artifact.js';
import {
  attachment,
  attachmentsOf,
  kindOf,
  readLibraryContent,
  wrapLibrary,
  type LibraryText,
} from '../library-content.js';
import type { KnowledgeLimits } from '../limits.js';
import { readMetadata } from '../metadata.js';
import { withMeta } from '../registry.js';
import { checkMeaning } from '../upload-checks.js';
import { compareVersions } from '../version-order.js';
import { listFiles } from './files.js';
import { readContentFile, type Finding } from './read-file.js';

export const shippedContent = ['modules', 'libraries'].map((name) =>
  fileURLToPath(new URL(`../../../${name}`, import.meta.url)),
);

export interface Content {
  artifacts: Artifact[];
  /** What was wrong with single files. The rest is loaded. */
  problems: string[];
  /** The same, with the file apart. */
  faults: Fault[];
  /** By each artifact's path. */
  sources: Map<string, Source>;
}

export interface Fault {
  file: string;
  message: string;
  /** False if the whole file was passed over. */
  loaded: boolean;
}

export interface Source {
  file: string;
  /** Where a library's CQL is, if it is a file of its own. */
  cqlFile?: string;
}

interface Placed extends Source {
  resource: Resource;
}

export async function loadContent(
  paths: readonly string[],
  origin: 'shipped' | 'content',
  limits?: KnowledgeLimits,
): Promise<Content> {
  const faults: Fault[] = [];
  const byFile: Finding[][] = [];
  for (const path of paths) {
    for (const file of await listFiles(path, { limits })) {
      try {
        byFile.push(await readContentFile(file));
      } catch (error) {
        faults.push({ file: file.path, message: messageOf(error), loaded: false });
      }
    }
  }

  // Of two copies the first is used. Guides keep old releases in Bundles, so a resource's own file comes before those.
  const findings = byFile.sort((a, b) => Number(a.length > 1) - Number(b.length > 1)).flat();

  const lastUpdated = new Date().toISOString();
  // Uploads count up from 1, and content outranks what is shipped.
  const sequence = origin === 'shipped' ? -1 : 0;
  const sources = new Map<string, Source>();
  const artifacts = assignIds(joinLibraries(findings, faults), faults).map(({ file, cqlFile, resource }) => {
    const versionId = hashOfResource(resource).slice(0, 16);
    const artifact = artifactOf(withMeta(resource, versionId, lastUpdated), {
      origin,
      sequence,
      versionId,
      lastUpdated,
    });
    try {
      checkMeaning(artifact);
    } catch (error) {
      faults.push({ file, message: messageOf(error), loaded: true });
    }
    sources.set(artifact.path, { file, cqlFile });
    return artifact;
  });
  const problems = faults.map(({ file, message, loaded }) => `${file}${loaded ? '' : ' was not loaded'}: ${message}`);
  return { artifacts, problems, faults, sources };
}

const stem = (file: string) => basename(file).replace(/\.\w+$/, '');

/** A library may come as a resource, a CQL file and an ELM file at once. They become one, and the files' text wins. */
function joinLibraries(findings: Finding[], faults: Fault[]): Placed[] {
  const placed: Placed[] = [];
  const loose = new Map<string, Source & { name: string; version?: string; texts: LibraryText[] }>();
  const keyOf = (name?: string, version?: string) => JSON.stringify([name, version]);

  for (const finding of findings) {
    const { file } = finding;
    if (finding.kind === 'resource') placed.push({ file, resource: finding.resource });
    else if (finding.kind === 'modelInfo') {
      const { name, version, xml } = finding.modelInfo;
      const identity = { name: `${name}-ModelInfo`, version };
      placed.push({ file, resource: wrapLibrary(identity.name, identity, [attachment('modelInfo', xml)]) });
    } else {
      const { language, text, header } = finding.logic;
      const { name = stem(file), version, namespace } = header;
      // Only CQL tells its namespace by name, so two CQL files that differ in it are two libraries.
      const namesake = loose.get(keyOf(name, version))?.texts.find((held) => held.language === 'cql');
      const apart = language === 'cql' && namesake && namesake.header.namespace !== namespace;
      const key = keyOf(apart ? `${namespace}.${name}` : name, version);
      const group = loose.get(key) ?? { file, name, version, texts: [] };
      loose.set(key, group);
      const twin = group.texts.find((held) => held.language === language);
      if (language === 'cql') group.cqlFile ??= file;
      if (!twin) group.texts.push(finding.logic);
      else if (twin.text !== text)
        faults.push({ file, message: `${group.file} is the same library and version.`, loaded: false });
    }
  }

  const attachments = (texts: LibraryText[]) => texts.map(({ language, text }) => attachment(language, text));
  const joined = new Set<string>();
  for (const library of placed.filter(({ resource }) => resource.resourceType === 'Library' && !resource.document)) {
    const { cql, elm } = readLibraryContent(library.resource);
    const { name = library.resource.id, version } = (cql ?? elm)?.header ?? readMetadata(library.resource);
    const { texts, cqlFile } = loose.get(keyOf(name, version)) ?? {};
    if (!texts) continue;
    library.cqlFile = cqlFile;
    joined.add(keyOf(name, version));
    const isKept = (held: ReturnType<typeof attachment>) =>
      held.contentType !== undefined && !texts.some(({ language }) => kindOf(held) === language);
    library.resource = {
      ...library.resource,
      content: [...attachments(texts), ...attachmentsOf(library.resource).filter(isKept)],
    };
  }
  for (const [key, { name, version, texts, ...source }] of loose) {
    if (!joined.has(key))
      placed.push({ ...source, resource: wrapLibrary(name, { name, version }, attachments(texts)) });
  }
  return placed;
}

/** Of several versions that claim one id, the newest gets it, and the others get it with their version appended. */
function assignIds(placed: Placed[], faults: Fault[]): Placed[] {
  const versionOf = ({ resource }: Placed) => readMetadata(resource).version;
  const taken = new Map<string, Placed>();
  for (const next of placed.toSorted((a, b) => compareVersions(versionOf(b), versionOf(a)))) {
    const { file, resource } = next;
    const { url, version = 'unversioned' } = readMetadata(resource);
    const wanted = asText(resource.id) ?? url?.replace(/^.*[/:]/s, '') ?? stem(file);
    const at = (id: string) => `${resource.resourceType}/${id}`;
    const choices = [wanted, `${wanted}-${version}`, `${wanted}-${hashOfResource(resource).slice(0, 8)}`].map(asId);
    const twin = choices
      .map((id) => taken.get(at(id)))
      .find((other) => other && isSameArtifact(other.resource, resource));
    const id = choices.find((choice) => !taken.has(at(choice)));
    if (!twin && id !== undefined) taken.set(at(id), { ...next, resource: { ...resource, id } });
    else if (twin && hashOfResource({ ...twin.resource, id }) !== hashOfResource({ ...resource, id })) {
      const message = `${at(wanted)} was not loaded, since ${twin.file} has the same id and version.`;
      faults.push({ file, message, loaded: true });
    }
  }
  return [...taken.values()];
}

function isSameArtifact(a: Resource, b: Resource): boolean {
  const identity = (resource: Resource) => {
    const { url, version } = readMetadata(resource);
    const header = resource.resourceType === 'Library' ? readLibraryContent(resource).cql?.header : undefined;
    return JSON.stringify([url, version, header?.namespace, header?.name]);
  };
  return identity(a) === identity(b);
}
