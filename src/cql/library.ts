import type { Issue, SourcePosition } from '../fhir/outcome.js';

export interface ModelReference {
  name: string;
  version?: string;
}

export interface Include {
  /** The last part of the path: `Common` in `include my.ig.Common`. */
  name: string;
  /** `my.ig` in CQL; in ELM, the URL before the name. */
  namespace?: string;
  version?: string;
  alias: string;
  position?: SourcePosition;
}

export interface VocabularyReference {
  url: string;
  version?: string;
}

/** What can be known of a library without compiling it. */
export interface LibraryHeader {
  name?: string;
  namespace?: string;
  version?: string;
  /** Without System. */
  models: ModelReference[];
  includes: Include[];
  valueSets: VocabularyReference[];
  codeSystems: VocabularyReference[];
}

/** A library with its includes resolved, by alias. */
export interface SourceLibrary {
  /** A hash of the text and of all that it includes: equal keys compile to equal ELM. */
  key: string;
  language: 'cql' | 'elm';
  text: string;
  includes: Record<string, SourceLibrary>;
}

/** ELM as JSON text, with its includes by alias. */
export interface CompiledLibrary {
  key: string;
  elm: string;
  includes: Record<string, CompiledLibrary>;
}

/** `elm` is absent exactly when `issues` holds an error. The first error is the root cause. */
export interface Compilation {
  elm?: string;
  issues: Issue[];
}

/** These libraries and all that they include, each once. */
export function withIncludes(roots: readonly CompiledLibrary[]): CompiledLibrary[] {
  const libraries = new Set(roots);
  for (const { includes } of libraries) for (const included of Object.values(includes)) libraries.add(included);
  return [...libraries];
}
