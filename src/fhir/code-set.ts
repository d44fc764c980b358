import type { Resource } from './json.js';

export interface CodeEntry {
  system: string;
  code: string;
  version?: string;
  display?: string;
}

/** The members of a value set or a code system, with membership in constant time. */
export class CodeSet {
  readonly systems = new Set<string>();
  readonly #systemsByCode = new Map<string, string[]>();

  constructor(
    readonly url: string,
    readonly codes: readonly CodeEntry[],
    /** Set when members may be missing. Whoever relies on the set passes this on as a warning. */
    readonly caveat?: string,
  ) {
    for (const { system, code } of codes) {
      this.systems.add(system);
      const systems = this.#systemsByCode.get(code);
      if (!systems) this.#systemsByCode.set(code, [system]);
      else if (!systems.includes(system)) systems.push(system);
    }
  }

  has(system: string | undefined, code: string): boolean {
    return system !== undefined && this.systemsOf(code).includes(system);
  }

  /** The systems in which the set holds this code: for matching a bare `code`, which has none. */
  systemsOf(code: string): readonly string[] {
    return this.#systemsByCode.get(code) ?? [];
  }
}

/** Both lookups throw an Error that names the URL when it is not loaded or cannot be expanded. */
export interface Terminology {
  valueSet(url: string, version?: string): CodeSet;
  codeSystem(url: string, version?: string): CodeSet;
  /** The resources themselves, for `[ValueSet]` and `[CodeSystem]`. */
  loaded?(type: string): readonly Resource[];
}

export const isTerminologyType = (type: string) => type === 'ValueSet' || type === 'CodeSystem';
