import { withIncludes, type CompiledLibrary } from '../cql/library.js';
import type { Resource } from '../fhir/json.js';
import { errorIssue, FhirError, warningIssue, type Issue } from '../fhir/outcome.js';
import { describeArtifact, type Artifact } from './artifact.js';
import { perCatalog, type Catalog } from './catalog.js';
import type { Builder } from './compile/builder.js';
import { closureOf, moduleOf, needsOf, resolveNeed, type Need } from './dependencies.js';
import { expansionOf, nameOfVocabulary } from './expansions.js';
import { linkPlan, type LinkedPlan } from './forms/link.js';
import { hashOf } from './hash.js';
import { libraryExtension, type Module } from './module.js';

/** Names the exact version of something that a decision rested on. */
export interface Citation {
  /** `Type/id/_history/versionId`; absent for what is built in. */
  reference?: string;
  display: string;
}

export interface Vocabulary {
  url: string;
  title?: string;
  citation: Citation;
  hash: string;
  /** CodeEntry[] as JSON: quick to pass to a thread, and parsed there only if the logic needs it. */
  codes: string;
  caveat?: string;
}

/** All the knowledge that evaluating one module or library takes, as plain data that can cross to a worker. */
export interface Program {
  /** Equal keys mean equal programs. */
  key: string;
  module?: Module;
  /** A rule's or a plan's first library, if it has any. */
  logic?: CompiledLibrary;
  /** A rule's or a plan's actions, with all of its libraries. */
  plan?: LinkedPlan;
  /** Why it cannot run. */
  errors: Issue[];
  notices: Issue[];
  citations: Citation[];
  /** By `vocabularyKey`. A string says why that one cannot be had. */
  vocabulary: Map<string, Vocabulary | string>;
  profiles: Map<string, Resource>;
  /** The value sets or code systems themselves, where the logic has a retrieve of them. */
  loaded?: Resource[];
}

export const vocabularyKey = ({ type, reference, version }: Need) =>
  `${type} ${reference}${version === undefined ? '' : `|${version}`}`;

function cite(catalog: Catalog, artifact: Artifact): Citation {
  const { path, versionId, metadata } = artifact;
  return {
    reference: catalog.get(path) === artifact ? `${path}/_history/${versionId}` : undefined,
    display: [metadata.name ?? metadata.url ?? path, metadata.version].filter(Boolean).join(' version '),
  };
}

const vocabularyOf = perCatalog((catalog, artifact): Vocabulary | string => {
  const { codes, caveats, problem, sources } = expansionOf(catalog, artifact);
  return (
    problem ?? {
      url: nameOfVocabulary(artifact),
      title: artifact.metadata.title ?? artifact.metadata.name,
      citation: cite(catalog, artifact),
      hash: hashOf(...sources.map(({ hash }) => hash)),
      codes: JSON.stringify(codes),
      caveat: caveats.join(' ') || undefined,
    }
  );
});

function logicOf(catalog: Catalog, module: Module): Artifact | Issue {
  if (module.library === undefined) {
    return errorIssue(
      'not-found',
      `${module.path} has no logic. Name its Library in the extension ${libraryExtension}.`,
    );
  }
  return (
    catalog.resolve('Library', module.library) ??
    errorIssue('not-found', catalog.explainMissing('Library', module.library))
  );
}

type Parts = Pick<Program, 'module' | 'logic' | 'plan' | 'errors' | 'notices'> & { used: Artifact[] };

const broken = (module: Module | undefined, errors: Issue[]): Parts => ({ module, errors, notices: [], used: [] });

async function partsOfPlan(builder: Builder, catalog: Catalog, artifact: Artifact, module: Module): Promise<Parts> {
  try {
    const linking = await linkPlan(builder, catalog, artifact, module);
    return { ...linking, logic: linking.plan.libraries[0], errors: [] };
  } catch (error) {
    if (error instanceof FhirError) return broken(module, error.issues);
    throw error;
  }
}

async function partsOfLogic(builder: Builder, catalog: Catalog, artifact: Artifact, module?: Module): Promise<Parts> {
  const library = module ? logicOf(catalog, module) : artifact;
  if (!('path' in library)) return broken(module, [library]);
  const operation = needsOf(catalog, artifact).find((need) => need.type === 'OperationDefinition');
  const signature = operation && resolveNeed(catalog, operation);
  if (operation && !signature) {
    return broken(module, [errorIssue('not-found', catalog.explainMissing(operation.type, operation.reference))]);
  }
  const build = await builder.build(catalog, library);
  if (!build.ok) return broken(module, build.errors);
  return {
    module,
    logic: build.compiled,
    errors: [],
    notices: build.parts.flatMap(({ notice }) => notice ?? []),
    used: [...build.parts.map((part) => part.artifact), ...(signature ? [signature] : [])],
  };
}

const retirementOf = (module: Artifact) =>
  warningIssue('business-rule', `${describeArtifact(module)} is retired. Its advice is no longer published.`);

/** What `[ValueSet]` and `[CodeSystem]` find. Most logic has neither, and carries none of them. */
export function retrievedBy(catalog: Catalog, { logic, plan }: Pick<Program, 'logic' | 'plan'>): Artifact[] {
  const libraries = withIncludes(plan?.libraries ?? (logic ? [logic] : []));
  const retrieve = /"dataType"\s*:\s*"[^"]*\}(ValueSet|CodeSystem)"/g;
  const types = libraries.flatMap(({ elm }) => [...elm.matchAll(retrieve)].flatMap(([, type]) => type ?? []));
  return types.length > 0 ? catalog.ofType(...types) : [];
}

/** For a module or a Library. What is missing or broken is recorded in the program, to be told to whoever runs it. */
export async function assembleProgram(builder: Builder, whole: Catalog, artifact: Artifact): Promise<Program> {
  const catalog = whole.seenBy(artifact);
  const module = artifact.type === 'Library' ? undefined : moduleOf(catalog, artifact);
  if (module instanceof FhirError) throw module;
  const { used, ...parts } = module?.declared
    ? await partsOfPlan(builder, catalog, artifact, module)
    : await partsOfLogic(builder, catalog, artifact, module);

  const { hashes, ...definitions } = definitionsFor(catalog, [artifact]);
  const citations = [...new Set([artifact, ...used])].map((part) => cite(catalog, part));
  const notices = [...(module?.metadata.status === 'retired' ? [retirementOf(artifact)] : []), ...parts.notices];
  const retrieved = retrievedBy(catalog, parts);
  const key = hashOf(...hashes, ...retrieved.map(({ hash }) => hash), JSON.stringify(parts.errors));
  return { key, ...parts, notices, citations, ...definitions, loaded: retrieved.map(({ resource }) => resource) };
}

/** A program with no logic: those of these profiles that are loaded, and all that they refer to. */
export function programOfProfiles(whole: Catalog, references: string[]): Program {
  const catalog = whole.unfenced;
  const found = references.flatMap((reference) => {
    const artifact = resolveNeed(catalog, { type: 'StructureDefinition', reference });
    return artifact ? [{ reference, artifact }] : [];
  });
  const { hashes, vocabulary, profiles } = definitionsFor(
    catalog,
    found.map(({ artifact }) => artifact),
  );
  for (const { reference, artifact } of found) profiles.set(reference, artifact.resource);
  const key = hashOf(...hashes, ...found.map(({ reference, artifact }) => reference + artifact.hash));
  return { key, errors: [], notices: [], citations: [], vocabulary, profiles };
}

/** The value sets, code systems and profiles that these artifacts need, and the hashes of all that they rest on. */
function definitionsFor(catalog: Catalog, roots: Artifact[]) {
  const closure = [...new Set(roots.flatMap((root) => [...closureOf(catalog, root)]))];
  const vocabulary: Program['vocabulary'] = new Map();
  const profiles: Program['profiles'] = new Map();
  for (const need of closure.flatMap((member) => needsOf(catalog, member))) {
    const found = resolveNeed(catalog, need);
    if (need.type === 'StructureDefinition' && found) profiles.set(need.reference, found.resource);
    if (need.type !== 'ValueSet' && need.type !== 'CodeSystem') continue;
    const missing = () => catalog.explainMissing(need.type, need.reference, need.version);
    vocabulary.set(vocabularyKey(need), found ? vocabularyOf(catalog, found) : missing());
  }
  const hashes = [
    ...closure.map(({ hash, versionId }) => hash + versionId),
    ...[...vocabulary.values()].map((held) => (typeof held === 'string' ? held : held.hash)),
  ];
  return { vocabulary, profiles, hashes };
}
