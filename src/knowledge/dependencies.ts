import type { LibraryHeader } from '../cql/library.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { asObject, asObjects, asText, isObject, isResource, type Json, type Resource } from '../fhir/json.js';
import { FhirError } from '../fhir/outcome.js';
import { hasSources } from '../terminology/expand.js';
import { artifactOf, isActive, moduleTypes, planTypes, profileTypes, type Artifact } from './artifact.js';
import { perCatalog, type Catalog } from './catalog.js';
import { expansionOf } from './expansions.js';
import { allActions, allExpressions } from './forms/declared.js';
import { withReferred } from './forms/elements.js';
import { isStandardEvaluate, requirementsOfLibrary } from './forms/signature.js';
import { modelInfosFor, resolveInclude } from './includes.js';
import { metadataReference } from './metadata.js';
import { operationReference, readModule, type Module } from './module.js';

/** Something that an artifact refers to, which may or may not be loaded. */
export interface Need {
  /** `PlanDefinition` also stands for an ActivityDefinition: a canonical URL does not say which it names. */
  type:
    | 'Library'
    | 'ValueSet'
    | 'CodeSystem'
    | 'StructureDefinition'
    | 'ModuleMetadata'
    | 'OperationDefinition'
    | 'PlanDefinition';
  reference: string;
  version?: string;
}

export function resolveNeed(catalog: Catalog, { type, reference, version }: Need): Artifact | undefined {
  const types = type === 'StructureDefinition' ? profileTypes : type === 'PlanDefinition' ? planTypes : [type];
  return types.map((candidate) => catalog.resolve(candidate, reference, version)).find(Boolean);
}

const needs = (type: Need['type'], references: (string | undefined)[]): Need[] =>
  references.flatMap((reference) => (reference === undefined ? [] : { type, reference }));

const operationNeed = ({ resource }: Artifact): Need[] =>
  needs('OperationDefinition', [operationReference(resource)]).filter(
    ({ reference }) => !isStandardEvaluate(reference),
  );

/** The libraries, plans and activities inside a rule or a plan. They are in no catalog, and what they need, it needs. */
export const containedArtifacts = perCatalog((_, artifact): Artifact[] => {
  const contained = moduleTypes.includes(artifact.type)
    ? asObjects(artifact.resource.contained).filter(isResource)
    : [];
  const isKnowledge = ({ resourceType }: Resource) => ['Library', ...planTypes].includes(resourceType);
  // An activity may refer to a Medication beside it.
  const others = { resourceType: artifact.type, contained: contained.filter((held) => !isKnowledge(held)) };
  return contained.filter(isKnowledge).map((held) => artifactOf(withReferred(held, others), artifact));
});

const valueSetsOf = (requirements: Requirement[]) =>
  needs(
    'ValueSet',
    requirements.flatMap(({ codeFilters }) => codeFilters.map(({ valueSet }) => valueSet)),
  );

/** The module, or why the resource is not one: content and older uploads have not passed today's checks. */
export const moduleOf = perCatalog((catalog, artifact): Module | FhirError => {
  const operation = operationNeed(artifact).map((need) => resolveNeed(catalog.seenBy(artifact), need))[0];
  try {
    return readModule(artifact, operation?.resource);
  } catch (error) {
    if (error instanceof FhirError) return error;
    throw error;
  }
});

function needsOfModule(module: Module): Need[] {
  const requirements = [...module.requirements, ...module.triggers.flatMap(({ data }) => data)];
  const { libraries = [module.library], actions = [] } = module.declared ?? {};
  const definitions = allActions(actions).map(({ definition }) => definition?.reference);
  return [
    ...needs('Library', [...libraries, ...allExpressions(actions).map(({ library }) => library)]),
    ...needs('PlanDefinition', definitions),
    ...valueSetsOf(requirements),
    ...needs(
      'StructureDefinition',
      requirements.flatMap(({ profiles }) => profiles),
    ),
    ...needs(
      'StructureDefinition',
      module.parameters.map(({ profile }) => profile),
    ),
  ];
}

/** Profiles name their base, their types' profiles and their bindings differently in each version. */
function needsOfProfile(json: Json | undefined, name = ''): Need[] {
  if (Array.isArray(json)) return json.flatMap((item) => needsOfProfile(item, name));
  const target = asText(json) ?? asText(asObject(json)?.reference);
  if (target !== undefined && /^(valueSet|reference(Uri|Resource))/.test(name)) return needs('ValueSet', [target]);
  if (target !== undefined && /^(base(Definition)?|(targetP|p)rofile)$/.test(name))
    return needs('StructureDefinition', [target]);
  return isObject(json) ? Object.entries(json).flatMap(([child, value]) => needsOfProfile(value, child)) : [];
}

/** What an artifact refers to, other than includes and the parts of a value set. */
export const needsOf = perCatalog((catalog, artifact): Need[] => {
  const { type, resource } = artifact;
  if (profileTypes.includes(type)) return needsOfProfile(resource);
  const all = [
    ...needs('ModuleMetadata', [metadataReference(resource)]),
    ...operationNeed(artifact),
    ...modulesIn(catalog, artifact).flatMap(needsOfModule),
    ...withContained(catalog, artifact)
      .filter(({ content }) => content.cql ?? content.elm)
      .flatMap((library) => valueSetsOf(requirementsOfLibrary(library.resource))),
    ...headersIn(catalog, artifact).flatMap(({ valueSets, codeSystems }): Need[] => [
      ...valueSets.map(({ url, version }) => ({ type: 'ValueSet' as const, reference: url, version })),
      ...codeSystems.map(({ url, version }) => ({ type: 'CodeSystem' as const, reference: url, version })),
    ]),
  ];
  const contained = new Set(asObjects(resource.contained).map(({ id }) => `#${asText(id)}`));
  return all.filter(({ reference }) => !contained.has(reference));
});

const withContained = (catalog: Catalog, artifact: Artifact) => [artifact, ...containedArtifacts(catalog, artifact)];

const modulesIn = (catalog: Catalog, artifact: Artifact): Module[] =>
  withContained(catalog, artifact).flatMap((held) => {
    const module = moduleTypes.includes(held.type) ? moduleOf(catalog, held) : undefined;
    return module === undefined || module instanceof FhirError ? [] : module;
  });

const headersIn = (catalog: Catalog, artifact: Artifact): LibraryHeader[] =>
  withContained(catalog, artifact)
    .flatMap(({ content: { cql, elm } }) => [cql?.header, elm?.header])
    .filter((header) => header !== undefined);

/** What the library around an inline expression includes of its own accord. */
const inlineHeader: LibraryHeader = {
  models: [],
  includes: [{ name: 'FHIRHelpers', version: '4.0.1', alias: 'FHIRHelpers' }],
  valueSets: [],
  codeSystems: [],
};

/** One reference, and what it finds. */
export interface Link {
  /** The same in every catalog. */
  name: string;
  target?: Artifact;
}

export const linksOf = perCatalog((catalog, artifact): Link[] => {
  const expressions = modulesIn(catalog, artifact).flatMap(({ declared }) => allExpressions(declared?.actions ?? []));
  const headers = [
    ...headersIn(catalog, artifact),
    ...(expressions.some(({ language }) => language === 'cql') ? [inlineHeader] : []),
  ];
  const named = (...parts: (string | undefined)[]) => parts.filter(Boolean).join(' ');
  const parts = [
    ...headers.flatMap((header) => modelInfosFor(catalog, header)),
    ...(artifact.type === 'ValueSet' && hasSources(artifact.resource) ? expansionOf(catalog, artifact).sources : []),
  ];
  return [
    ...needsOf(catalog, artifact).map((need) => ({
      name: named(need.type, need.reference, need.version),
      target: resolveNeed(catalog, need),
    })),
    ...headers.flatMap((header) =>
      header.includes.map((include) => ({
        name: named('Library', include.namespace, include.name, include.version),
        target: resolveInclude(catalog, include, header),
      })),
    ),
    ...parts.map((target) => ({ name: target.path, target })),
  ];
});

/** The artifact, then everything that it sees and depends on, however indirectly. */
export function closureOf(catalog: Catalog, artifact: Artifact): Set<Artifact> {
  const seen = catalog.seenBy(artifact);
  const found = new Set([artifact]);
  for (const next of found) for (const { target } of linksOf(seen, next)) if (target) found.add(target);
  return found;
}

/** Where a library is compiled. A draft under one of these modules is compiled as the first such module sees it. */
export function viewsUnder(catalog: Catalog, modules: Artifact[]): (library: Artifact) => Catalog {
  const users = new Map(
    modules.toReversed().flatMap((module) => [...closureOf(catalog, module)].map((used) => [used, module] as const)),
  );
  return (library) => catalog.seenBy((isActive(library) ? undefined : users.get(library)) ?? library);
}
