import { Code, CodeSystem, Concept, CQLValueSet, ValueSet, type TerminologyProvider } from 'cql-execution';
import type { CodeSet, Terminology } from '../fhir/code-set.js';
import { messageOf } from '../fhir/outcome.js';
import { toSystem } from './values/model-value.js';

/** Whether a code is a member. A bare code has no system, and is not to be confused with a Code that lacks one. */
export type Membership = (code: string, system: string | undefined, bare: boolean) => boolean;

/** For a string, a code, a concept, or a list of any of these. */
export function isMember(value: unknown, has: Membership): boolean {
  if (typeof value === 'string') return has(value, undefined, true);
  if (value instanceof Code) return has(value.code, value.system, false);
  const parts: unknown = value instanceof Concept ? value.codes : value;
  return Array.isArray(parts) && parts.some((part) => isMember(toSystem(part), has));
}

/** cql-execution's ValueSet looks through all its codes at each test. */
class HashedValueSet extends ValueSet {
  constructor(readonly members: CodeSet) {
    super(members.url);
  }

  readonly has: Membership = (code, system, bare) =>
    bare ? this.members.systemsOf(code).length > 0 : this.members.has(system, code);

  override hasMatch(code: unknown): boolean {
    return isMember(toSystem(code), this.has);
  }

  override expand(): Code[] {
    return this.members.codes.map(({ code, system, version, display }) => new Code(code, system, version, display));
  }
}

/** The terminology of one run, as cql-execution asks for it. */
export class CodeService implements TerminologyProvider {
  readonly #valueSets = new Map<string, HashedValueSet>();

  constructor(
    private readonly terminology: Terminology,
    private readonly warn: (message: string) => void,
  ) {}

  findValueSet(url: string, version?: string): HashedValueSet {
    const key = version === undefined ? url : `${url}|${version}`;
    let found = this.#valueSets.get(key);
    if (!found) this.#valueSets.set(key, (found = this.#hashed(this.terminology.valueSet(url, version))));
    return found;
  }

  findValueSetsByOid(url: string): ValueSet[] {
    return [this.findValueSet(url)];
  }

  /** Membership of a value set, a code system, a code, a concept, or a list of any of these. */
  membershipOf(target: unknown): Membership {
    if (target instanceof CQLValueSet) return this.findValueSet(target.id, target.version).has;
    if (target instanceof CodeSystem) return this.#inCodeSystem(target);
    if (target instanceof Code)
      return (code, system, bare) => code === target.code && (bare || system === target.system);
    const parts: unknown = target instanceof Concept ? target.codes : target;
    if (!Array.isArray(parts)) return (code) => code === target;
    const tests = parts.map((part) => this.membershipOf(toSystem(part)));
    return tests.length === 1 && tests[0] ? tests[0] : (...code) => tests.some((test) => test(...code));
  }

  #hashed(set: CodeSet): HashedValueSet {
    if (set.caveat !== undefined) this.warn(set.caveat);
    return new HashedValueSet(set);
  }

  #inCodeSystem({ id, version }: CodeSystem): Membership {
    return (code, system, bare) => {
      if (!bare && system !== id) return false;
      try {
        return this.#hashed(this.terminology.codeSystem(id, version)).has(code, system, bare);
      } catch (error) {
        if (bare) throw error;
        // Few servers hold all of LOINC or SNOMED CT, and a code that names its system is nearly always in it.
        this.warn(`Codes that name ${system} as their system were taken to be in it. ${messageOf(error)}`);
        return true;
      }
    };
  }
}
