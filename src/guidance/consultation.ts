import { LRUCache } from 'lru-cache';
import { CodeSet, type CodeEntry, type Terminology } from '../fhir/code-set.js';
import type { Resource } from '../fhir/json.js';
import { warningIssue, type Issue } from '../fhir/outcome.js';
import { vocabularyKey, type Citation, type Program, type Vocabulary } from '../knowledge/program.js';

// Hashed once, and shared by every program and request that uses the same content.
const codeSets = new LRUCache<string, CodeSet>({
  maxSize: 2_000_000,
  sizeCalculation: ({ codes }) => codes.length + 50,
});

function codeSetOf({ url, hash, codes, caveat }: Vocabulary): CodeSet {
  let set = codeSets.get(hash);
  if (!set) codeSets.set(hash, (set = new CodeSet(url, JSON.parse(codes) as CodeEntry[], caveat)));
  return set;
}

/** The terminology of one evaluation. It remembers what was consulted, for the record. */
export class Consultation implements Terminology {
  readonly #consulted = new Map<Vocabulary, CodeSet>();

  constructor(
    private readonly vocabulary: Program['vocabulary'],
    private readonly resources: readonly Resource[] = [],
  ) {}

  valueSet(reference: string, version?: string): CodeSet {
    return this.#consult('ValueSet', reference, version);
  }

  codeSystem(reference: string, version?: string): CodeSet {
    return this.#consult('CodeSystem', reference, version);
  }

  loaded(type: string): Resource[] {
    return this.resources.filter(({ resourceType }) => resourceType === type);
  }

  citations(): Citation[] {
    return [...this.#consulted.keys()].map(({ citation }) => citation);
  }

  caveats(): Issue[] {
    return [...this.#consulted.keys()].flatMap(({ caveat }) =>
      caveat === undefined ? [] : warningIssue('incomplete', caveat),
    );
  }

  #consult(type: 'ValueSet' | 'CodeSystem', reference: string, version: string | undefined): CodeSet {
    const held = this.vocabulary.get(vocabularyKey({ type, reference, version }));
    if (typeof held !== 'object')
      throw new Error(held ?? `${type} ${reference} is not declared by the module or its libraries.`);
    let set = this.#consulted.get(held);
    if (!set) this.#consulted.set(held, (set = codeSetOf(held)));
    return set;
  }
}
