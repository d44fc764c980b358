import { compilerVersion } from '../../cql/compile/version.js';
import type { CompiledLibrary, SourceLibrary } from '../../cql/library.js';
import { asText } from '../../fhir/json.js';
import { describeIssue, errorIssue, warningIssue, type Issue } from '../../fhir/outcome.js';
import { describeArtifact, type Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import { hashOf } from '../hash.js';
import { modelInfosFor, resolveInclude } from '../includes.js';
import { attachmentsOf, type LibraryText } from '../library-content.js';
import type { Compiler } from './compiler.js';

/** One library of a build, in the form that runs. */
export interface BuiltPart {
  artifact: Artifact;
  text: LibraryText;
  /** Every key that the compiler was asked for, those that failed included. */
  keys: string[];
  /** Said in every response that rests on this library. */
  notice?: Issue;
}

export interface Built {
  ok: true;
  source: SourceLibrary;
  compiled: CompiledLibrary;
  /** The library, then all that it includes. */
  parts: BuiltPart[];
  /** The compiler's warnings on this library. */
  warnings: Issue[];
}

export type Build = Built | { ok: false; errors: Issue[]; keys: string[] };

const failed = (...errors: Issue[]): Build => ({ ok: false, errors, keys: [] });

/** Turns Library artifacts into ELM with their includes resolved. */
export class Builder {
  readonly #builds = new WeakMap<Catalog, WeakMap<Artifact, Promise<Build>>>();

  constructor(private readonly compiler: Compiler) {}

  build(catalog: Catalog, library: Artifact): Promise<Build> {
    let builds = this.#builds.get(catalog);
    if (!builds) this.#builds.set(catalog, (builds = new WeakMap()));
    let build = builds.get(library);
    if (!build) {
      builds.set(library, (build = this.#buildEitherForm(catalog, library)));
      build.catch(() => builds.delete(library));
    }
    return build;
  }

  /** CQL if it compiles. Published CQL can be older than the compiler accepts: then its ELM runs, with a warning. */
  async #buildEitherForm(catalog: Catalog, library: Artifact): Promise<Build> {
    const { cql, elm } = library.content;
    const first = cql ?? elm;
    if (!first) return failed(errorIssue('not-supported', explainNoLogic(library)));
    const cycle = findCycle(catalog, [library]);
    if (cycle) return failed(errorIssue('invalid', `Libraries include each other: ${cycle.join(' includes ')}.`));

    const build = await this.#buildText(catalog, library, first);
    if (build.ok || !cql || !elm) return build;
    const fallback = await this.#buildText(catalog, library, elm);
    if (!fallback.ok) return build;
    const [own, ...included] = fallback.parts as [BuiltPart, ...BuiltPart[]];
    const cause = build.errors.slice(0, 1).map(describeIssue).join('');
    const message = `The CQL of ${describeArtifact(library)} does not compile, so its ELM runs instead. ${cause}`;
    const part = { ...own, keys: [...own.keys, ...build.keys], notice: warningIssue('processing', message) };
    return { ...fallback, parts: [part, ...included] };
  }

  async #buildText(catalog: Catalog, artifact: Artifact, text: LibraryText): Promise<Build> {
    const includes = new Map<string, Built>();
    for (const include of text.header.includes) {
      const position = include.position && { ...include.position, library: text.header.name };
      const target = resolveInclude(catalog, include, text.header);
      if (!target) {
        const name = [include.namespace, include.name].filter(Boolean).join('.');
        const version = include.version === undefined ? '' : ` version '${include.version}'`;
        const message = `Cannot include ${name}${version}. ${catalog.explainMissing('Library', include.name, include.version)}`;
        return failed({ ...errorIssue('not-found', message), position });
      }
      const build = await this.build(catalog, target);
      if (!build.ok) {
        return failed(...build.errors, { ...errorIssue('invalid', `${include.name} cannot be included.`), position });
      }
      includes.set(include.alias, build);
    }

    const parts = [...new Set([...includes.values()].flatMap((built) => built.parts))];
    const models = [
      ...new Set([text, ...parts.map((part) => part.text)].flatMap(({ header }) => modelInfosFor(catalog, header))),
    ];
    const included = [...includes.values()].map(({ source }) => source.key);
    const key = hashOf(compilerVersion, text.language, text.text, ...included, ...models.map(({ hash }) => hash));
    const byAlias = <T>(pick: (built: Built) => T) =>
      Object.fromEntries([...includes].map(([alias, built]) => [alias, pick(built)]));

    const source = { key, language: text.language, text: text.text, includes: byAlias((built) => built.source) };
    const modelInfos = models.flatMap(({ content }) => content.modelInfo?.xml ?? []);
    const keep = catalog.get(artifact.path) === artifact || artifact.metadata.name === 'FHIRHelpers';
    const { elm, issues } = await this.compiler.compile({ source, modelInfos }, keep);
    if (elm === undefined)
      return { ok: false, errors: issues.filter(({ severity }) => severity === 'error'), keys: [key] };
    const compiled = { key, elm, includes: byAlias((built) => built.compiled) };
    return { ok: true, source, compiled, parts: [{ artifact, text, keys: [key] }, ...parts], warnings: issues };
  }
}

function explainNoLogic(library: Artifact): string {
  if (library.content.problem) return `${library.path}: ${library.content.problem}`;
  const url = attachmentsOf(library.resource).flatMap((attachment) => asText(attachment.url) ?? [])[0];
  const held = url === undefined ? 'holds no CQL or ELM JSON' : `only points to ${url}, which Cairn does not fetch`;
  return `${library.path} ${held}. Put the CQL in the attachment's data.`;
}

/** Looked for before building, since builds that wait for each other would wait for ever. */
function findCycle(catalog: Catalog, trail: Artifact[], clear = new Set<Artifact>()): string[] | undefined {
  const library = trail.at(-1);
  if (!library || clear.has(library)) return undefined;
  if (trail.indexOf(library) < trail.length - 1) return trail.map(({ metadata, id }) => metadata.name ?? id);
  for (const { header } of [library.content.cql, library.content.elm].filter((text) => text !== undefined)) {
    for (const include of header.includes) {
      const target = resolveInclude(catalog, include, header);
      const cycle = target && findCycle(catalog, [...trail, target], clear);
      if (cycle) return cycle;
    }
  }
  clear.add(library);
  return undefined;
}
