import { AsyncLocalStorage } from 'node:async_hooks';
import type { Resource } from '../fhir/json.js';
import { childrenOf, type Node } from './elm/elm.js';
import { closureOf, outlineOf, type Outline } from './elm/outline.js';
import type { CompiledLibrary } from './library.js';
import type { Value } from './value.js';

/** Is told what a run does, for explanations and coverage. FHIRHelpers is left out. */
export interface Observer {
  /** Once for each definition that was evaluated, after those that it uses. */
  definition?(event: DefinitionEvent): void;
  /** Each time an arm of an `if` or a `case` is taken. */
  branch?(event: BranchEvent): void;
}

export interface DefinitionEvent {
  library: string;
  name: string;
  locator?: string;
  value: Value;
  /** Its own time, without that of the definitions that it used. */
  ms: number;
  /** The definitions that it referred to in this run, also through functions. */
  uses: { library: string; name: string }[];
  /** What its retrieves returned. */
  resources: Resource[];
}

export interface BranchEvent {
  library: string;
  /** Of the arm. */
  locator: string;
}

export const branchKey = ({ library, locator }: BranchEvent) => `${library} ${locator}`;

export const isObserved = ({ name }: Outline) => name !== 'FHIRHelpers';

/** An arm that the compiler wrapped in a conversion has its locator further in. */
export const locatorOf = (node: Node): string | undefined =>
  node.locator ?? childrenOf(node).map(locatorOf).find(Boolean);

/** The arms of a conditional that an author wrote. Those that the compiler adds have no locator. */
export function armsOf(node: Node): Node[] {
  if (node.locator === undefined || (node.type !== 'If' && node.type !== 'Case')) return [];
  const items = (node.caseItem ?? [node]) as { then: Node }[];
  return [...items.map((item) => item.then), node.else as Node].filter((arm) => arm && locatorOf(arm));
}

/** Every arm in a library and its includes. */
export function branchesOf(compiled: CompiledLibrary): BranchEvent[] {
  const armsBelow = (node: object): Node[] => childrenOf(node).flatMap((one) => [...armsOf(one), ...armsBelow(one)]);
  return closureOf(outlineOf(compiled))
    .filter(isObserved)
    .flatMap(({ name: library = '', elm }) => {
      const declarations = [...(elm.parameters?.def ?? []), ...(elm.statements?.def ?? [])];
      const locators = new Set(declarations.flatMap(armsBelow).map((arm) => locatorOf(arm) ?? ''));
      return [...locators].map((locator) => ({ library, locator }));
    });
}

interface Notes {
  uses: Map<string, DefinitionEvent['uses'][number]>;
  resources: Set<Resource>;
  waitedMs: number;
}

/** Keeps track of which definition an observed run is in, although several can be under way at once. */
export class Watch {
  readonly #current = new AsyncLocalStorage<Notes>();
  #open = 0;

  constructor(readonly observer: Observer) {}

  async definition(
    about: Pick<DefinitionEvent, 'library' | 'name' | 'locator'>,
    evaluate: () => Promise<unknown>,
    describe: (result: unknown) => Value,
  ): Promise<unknown> {
    const notes: Notes = { uses: new Map(), resources: new Set(), waitedMs: 0 };
    const start = performance.now();
    this.#open++;
    try {
      const result = await this.#current.run(notes, evaluate);
      const ms = Math.max(0, performance.now() - start - notes.waitedMs);
      const [uses, resources] = [[...notes.uses.values()], [...notes.resources]];
      this.observer.definition?.({ ...about, value: describe(result), ms, uses, resources });
      return result;
    } finally {
      // While it is on, it slows every promise in the thread.
      if (--this.#open === 0) this.#current.disable();
    }
  }

  async use(library: string, name: string, evaluate: () => Promise<unknown>): Promise<unknown> {
    const notes = this.#current.getStore();
    notes?.uses.set(JSON.stringify([library, name]), { library, name });
    const start = performance.now();
    const result = await evaluate();
    if (notes) notes.waitedMs += performance.now() - start;
    return result;
  }

  retrieved(resources: Resource[]): void {
    const notes = this.#current.getStore();
    for (const resource of resources) notes?.resources.add(resource);
  }
}
