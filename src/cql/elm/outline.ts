import type { CompiledLibrary } from '../library.js';
import {
  identifierOf,
  parseElm,
  type CodeDef,
  type ConceptDef,
  type Elm,
  type ParameterDef,
  type Statement,
  type VocabularyDef,
} from './elm.js';

interface Declarations {
  definition: Statement;
  overloads: Statement[];
  parameter: ParameterDef;
  codeSystem: VocabularyDef;
  valueSet: VocabularyDef;
  code: CodeDef;
  concept: ConceptDef;
}

/** A library's ELM with its declarations by name, and its includes by alias. */
export interface Outline {
  name?: string;
  elm: Elm;
  includes: Map<string, Outline>;
  declared: { [Kind in keyof Declarations]: Map<string, Declarations[Kind]> };
}

export function outlineOf(library: CompiledLibrary, seen = new Map<string, Outline>()): Outline {
  const known = seen.get(library.key);
  if (known) return known;
  const elm = parseElm(library.elm);
  const includes = new Map<string, Outline>();
  for (const { localIdentifier: alias, path } of elm.includes?.def ?? []) {
    const included = Object.hasOwn(library.includes, alias) ? library.includes[alias] : undefined;
    if (included) includes.set(alias, outlineOf(included, seen));
    // The compiler names the library of an implicit conversion by its name, whatever its alias.
    const { name } = identifierOf(path);
    if (included && !includes.has(name)) includes.set(name, outlineOf(included, seen));
  }
  const statements = elm.statements?.def ?? [];
  const overloads = new Map<string, Statement[]>();
  for (const statement of statements.filter(isFunction)) {
    overloads.set(statement.name, [...(overloads.get(statement.name) ?? []), statement]);
  }
  const outline: Outline = {
    name: elm.identifier?.id,
    elm,
    includes,
    declared: {
      definition: byName(statements.filter((statement) => !isFunction(statement))),
      overloads,
      parameter: byName(elm.parameters?.def),
      codeSystem: byName(elm.codeSystems?.def),
      valueSet: byName(elm.valueSets?.def),
      code: byName(elm.codes?.def),
      concept: byName(elm.concepts?.def),
    },
  };
  seen.set(library.key, outline);
  return outline;
}

const isFunction = (statement: Statement) => statement.type === 'FunctionDef';

const byName = <T extends { name: string }>(list: T[] = []) => new Map(list.map((item) => [item.name, item]));

/** What a reference points at, and the library that declares it. */
export function find<Kind extends keyof Declarations>(
  from: Outline,
  kind: Kind,
  { name = '', libraryName }: { name?: string; libraryName?: string },
): { library: Outline; target: Declarations[Kind] } | undefined {
  const library = libraryName === undefined ? from : from.includes.get(libraryName);
  const target = library?.declared[kind].get(name);
  return library && target && { library, target };
}

/** A library and all that it includes, each once, the library itself first. */
export function closureOf(root: Outline): Outline[] {
  const all = new Set([root]);
  for (const library of all) for (const included of library.includes.values()) all.add(included);
  return [...all];
}

export const defaultFhirVersion = '4.0.1';

/** The version of FHIR that the data must be in. A model of profiles, such as QI-Core, does not name one itself. */
export function fhirVersionOf(root: Outline): string | undefined {
  const models = closureOf(root).flatMap(({ elm }) => elm.usings?.def ?? []);
  const fhir = models.find(({ localIdentifier }) => localIdentifier === 'FHIR');
  if (fhir) return fhir.version ?? defaultFhirVersion;
  return models.some(({ localIdentifier }) => localIdentifier !== 'System') ? defaultFhirVersion : undefined;
}

export const usesProfiles = ({ elm }: Outline) =>
  elm.usings?.def?.some(({ localIdentifier }) => localIdentifier !== 'System' && localIdentifier !== 'FHIR') ?? false;
