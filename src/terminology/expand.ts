import type { CodeEntry } from '../fhir/code-set.js';
import { asObject, asObjects, asText, asTexts, type JsonObject, type Resource } from '../fhir/json.js';
import { objectsAt } from '../fhir/members.js';
import { messageOf } from '../fhir/outcome.js';
import { conceptTest, readConcepts } from './concepts.js';

/** A ValueSet or a CodeSystem, and what messages call it. A CodeSystem's name is the system of its codes. */
export interface Source {
  name: string;
  resource: Resource;
}

/** Throws an Error that says why, if there is none. Gives the same object each time that it finds the same resource. */
export type FindSource<S> = (type: 'ValueSet' | 'CodeSystem', url: string, version?: string) => S;

export interface Expansion<S> {
  codes: CodeEntry[];
  /** Why members may be missing. */
  caveats: string[];
  /** Why it has no usable members at all. */
  problem?: string;
  /** What it was made from, itself first. */
  sources: S[];
}

/** The members of a ValueSet or a CodeSystem. */
export function expand<S extends Source>(source: S, find: FindSource<S>): Expansion<S> {
  const type = source.resource.resourceType;
  const expander = new Expander(find);
  const found = () => ({ caveats: [...expander.caveats], sources: [...expander.sources] });
  try {
    const codes = type === 'CodeSystem' ? expander.codeSystem(source, []) : expander.valueSet(source, []);
    return { codes, ...found() };
  } catch (error) {
    const problem = `${type} ${source.name} cannot be used: ${messageOf(error).replace(/\.$/, '')}.`;
    return { codes: [], problem, ...found() };
  }
}

/** False if a ValueSet lists all of its codes itself, which can be told without expanding it. */
export function hasSources({ expansion, compose }: Resource): boolean {
  const { include, exclude, import: imported } = asObject(compose) ?? {};
  const listsOwn = ({ concept, valueSet, filter }: JsonObject) => asObjects(concept).length > 0 && !valueSet && !filter;
  const isWhole = imported === undefined && [...asObjects(include), ...asObjects(exclude)].every(listsOwn);
  return asObject(expansion)?.contains === undefined && !isWhole;
}

const keyOf = ({ system, code }: CodeEntry) => `${system}|${code}`;

function sift(codes: CodeEntry[], others: CodeEntry[], keep: 'shared' | 'unshared'): CodeEntry[] {
  const keys = new Set(others.map(keyOf));
  return codes.filter((entry) => keys.has(keyOf(entry)) === (keep === 'shared'));
}

const flatten = (holder: JsonObject): JsonObject[] =>
  objectsAt(holder, 'contains', 'expansion').flatMap((entry) => [entry, ...flatten(entry)]);

function entryOf(json: JsonObject, holder = json): CodeEntry {
  const [system, code] = [asText(holder.system), asText(json.code)];
  if (system === undefined || code === undefined) throw new Error('one of its members lacks a code or a system');
  return { system, code, version: asText(holder.version), display: asText(json.display) };
}

class Expander<S extends Source> {
  readonly caveats = new Set<string>();
  readonly sources = new Set<S>();
  readonly #done = new Map<S, CodeEntry[]>();

  constructor(private readonly find: FindSource<S>) {}

  valueSet(source: S, trail: S[]): CodeEntry[] {
    if (trail.includes(source)) throw new Error(`${source.name} includes itself`);
    this.sources.add(source);
    let codes = this.#done.get(source);
    if (!codes) {
      const { expansion, compose, codeSystem } = source.resource;
      const expanded = asObject(expansion);
      const defined = compose !== undefined || codeSystem !== undefined;
      if (expanded && (expanded.contains !== undefined || !defined)) codes = this.#fromExpansion(source, expanded);
      else if (defined) codes = this.#fromDefinition(source, [...trail, source]);
      else throw new Error(`${source.name} has neither an expansion nor a compose`);
      this.#done.set(source, codes);
    }
    return codes;
  }

  codeSystem(source: S, filters: JsonObject[]): CodeEntry[] {
    this.sources.add(source);
    const system = source.name;
    const content = asText(source.resource.content) ?? 'complete';
    const concepts = readConcepts(source.resource);
    if (concepts.size === 0) throw new Error(`code system ${system} is loaded without its concepts`);
    if (content !== 'complete') this.caveats.add(`Code system ${system} is loaded only in part (${content}).`);
    const tests = filters.map((filter) => conceptTest(concepts, filter));
    return [...concepts.values()]
      .filter((concept) => tests.every((test) => test(concept)))
      .map(({ code, display }) => ({ system, code, display }));
  }

  #fromExpansion(source: S, expansion: JsonObject): CodeEntry[] {
    const listed = flatten(expansion).filter(({ code }) => code !== undefined);
    const { total } = expansion;
    const name = source.name;
    if (typeof total === 'number' && listed.length < total) {
      this.caveats.add(`The expansion of value set ${name} holds only ${listed.length} of its ${total} codes.`);
    } else if (listed.length === 0 && total !== 0) {
      this.caveats.add(`The expansion of value set ${name} holds no codes.`);
    }
    return listed.map((entry) => entryOf(entry));
  }

  /** `codeSystem` (inline concepts) and `compose.import` are the forms of 1.0.2 and 1.4.0. */
  #fromDefinition({ resource }: S, trail: S[]): CodeEntry[] {
    const [compose = {}] = objectsAt(resource, 'compose', 'ValueSet');
    const inline = objectsAt(resource, 'codeSystem', 'ValueSet').flatMap((system) =>
      [...readConcepts(system).values()].map(({ code, display }) => entryOf({ code, display }, system)),
    );
    const includes = [
      ...asTexts(compose.import).map((url) => ({ valueSet: url })),
      ...objectsAt(compose, 'include', 'compose'),
    ];
    const included = [...inline, ...includes.flatMap((part) => this.#select(part, trail))];
    const excluded = objectsAt(compose, 'exclude', 'compose').flatMap((part) => this.#select(part, trail));
    return sift([...new Map(included.map((entry) => [keyOf(entry), entry])).values()], excluded, 'unshared');
  }

  /** One include or exclude: the codes that all of its parts have in common. */
  #select(part: JsonObject, trail: S[]): CodeEntry[] {
    const sets = asTexts(part.valueSet).map((url) => this.valueSet(this.find('ValueSet', url), trail));
    const system = asText(part.system);
    const listed = objectsAt(part, 'concept', 'compose').map((concept) => entryOf(concept, part));
    const filters = objectsAt(part, 'filter', 'compose');
    if (listed.length > 0) sets.push(listed);
    if (system !== undefined && (filters.length > 0 || sets.length === 0)) {
      sets.push(this.codeSystem(this.find('CodeSystem', system, asText(part.version)), filters));
    }
    if (sets.length === 0) throw new Error('an include or exclude names neither a system nor a value set');
    const shared = sets.reduce((codes, others) => sift(codes, others, 'shared'));
    return system === undefined ? shared : shared.filter((entry) => entry.system === system);
  }
}
