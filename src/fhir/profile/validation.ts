import type { Terminology } from '../code-set.js';
import { asObject, type Json, type Resource } from '../json.js';
import { isDatatype, isResourceType } from '../model/shapes.js';
import { errorIssue, type Issue } from '../outcome.js';
import { baseProfile } from './base.js';
import { bindingIssues } from './bindings.js';
import { compileProfile } from './definition.js';
import { childrenOf, type Element } from './element.js';
import { isError, unchecked } from './findings.js';
import { gaoProfile, gaoRows } from './gao.js';
import { coreTypeOf } from './identity.js';
import { invariantIssues } from './invariants.js';
import { ruleAt, type AllowedType, type Profile, type Rule } from './rule.js';
import { orderIssues, sliceTest, type SliceContext } from './slices.js';
import { aggregationIssues, findTarget, referenceIn, typeInReference } from './targets.js';
import { isOfType, valueIssues } from './values.js';

export interface Definitions {
  /** An uploaded StructureDefinition or Profile. */
  profile(url: string): Resource | undefined;
  terminology: Terminology;
  /** Finds what a reference points to outside the resource. */
  resolve?(reference: string): Resource | undefined;
}

/** References can chain without end. */
const deepestCheck = 200;

const anyResource = new Set(['Resource', 'DomainResource', 'Any']);

/** One run of validation: elements are walked beside the rules for them. */
export class Validation {
  readonly #definitions: Definitions;
  readonly #resolve: Definitions['resolve'];
  /** What each resource gave under each profile. One under way counts as conforming, which ends cycles. */
  readonly #results = new Map<Profile, Map<Json, Issue[]>>();
  #depth = 0;

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
    this.#resolve = definitions.resolve?.bind(definitions);
  }

  profile(url: string): Profile | undefined {
    const builtIn = gaoProfile(url);
    const definition = builtIn ? undefined : this.#definitions.profile(url);
    return definition
      ? compileProfile(definition, (base) => gaoRows(base) ?? this.#definitions.profile(base))
      : builtIn;
  }

  conformance(profile: Profile, element: Element): Issue[] {
    const { root, caveat, title } = profile;
    const caveats = caveat === undefined ? [] : [unchecked(`Part of ${title}`, caveat, element.path)];
    if (!element.shape?.isResource) return [...this.#element(root, element, profile), ...caveats];
    if (element.type !== root.name && !anyResource.has(root.name)) {
      return [errorIssue('structure', `${title} is a profile of ${root.name}, not of ${element.type}.`, element.path)];
    }
    const results = this.#results.get(profile) ?? new Map<Json, Issue[]>();
    let issues = results.get(element.value);
    if (!issues) {
      this.#results.set(profile, results.set(element.value, []));
      const base = baseProfile(element.definedAt);
      const inherited = base === profile ? [] : this.#element(base.root, element, base);
      issues = [...this.#element(root, element, profile), ...inherited, ...caveats];
      results.set(element.value, issues);
    }
    return issues;
  }

  #element(rule: Rule, element: Element, profile: Profile): Issue[] {
    if (this.#depth >= deepestCheck) return [unchecked(rule.label, 'it is nested too deep', element.path)];
    this.#depth++;
    const shared = rule.sameAs === undefined || rule.children.size > 0 ? undefined : ruleAt(profile.root, rule.sameAs);
    const { children } = shared ?? rule;
    const issues = [
      ...valueIssues(rule, element),
      ...(rule === profile.root ? [] : this.#typeIssues(rule, element)),
      ...(rule.binding ? bindingIssues(rule.binding, element, this.#definitions.terminology) : []),
      ...[...(rule.invariants ?? []), ...(shared?.invariants ?? [])].flatMap((each) => invariantIssues(each, element)),
      ...otherFormIssues(children, element),
      ...[...children.values()].flatMap((child) =>
        this.#group(child, childrenOf(element, child.name), element, profile),
      ),
    ];
    this.#depth--;
    return issues;
  }

  /** All the values of one element, or of one of its slices. */
  #group(rule: Rule, elements: Element[], parent: Element, profile: Profile): Issue[] {
    return [
      ...cardinalityIssues(rule, elements.length, parent, profile),
      ...elements.flatMap((element) => this.#element(rule, element, profile)),
      ...(rule.slices.size > 0 ? this.#sliceIssues(rule, elements, parent, profile) : []),
    ];
  }

  #sliceIssues(rule: Rule, elements: Element[], parent: Element, profile: Profile): Issue[] {
    const context: SliceContext = {
      profile: (url) => this.profile(url),
      target: (reference) => findTarget(reference, this.#resolve)?.element,
      issuesOf: (each, element) => this.#element(each, element, profile),
    };
    const slices = [...rule.slices.values()];
    const tests = slices.map((slice) => sliceTest(slice, rule.slicing?.discriminators ?? [], context));
    const verdicts = elements.map((element) => tests.map((test) => test(element)));
    const positions = verdicts.map((each) => each.indexOf(true));
    const undecided = verdicts.filter((each) => !each.includes(true) && each.includes(undefined));

    const issues = slices.flatMap((slice, position) => {
      const members = elements.filter((_, index) => positions[index] === position);
      if (!undecided.some((each) => each[position] === undefined)) return this.#group(slice, members, parent, profile);
      const why = 'its members cannot be told from the others with what is loaded';
      return [
        ...this.#group({ ...slice, min: 0 }, members, parent, profile),
        unchecked(`The slice ${slice.label}`, why, `${parent.path}.${rule.name}`),
      ];
    });
    return undecided.length > 0 ? issues : [...issues, ...orderIssues(rule, elements, positions)];
  }

  #typeIssues({ types = [], name, label }: Rule, element: Element): Issue[] {
    const mayVary = name.endsWith('[x]') || element.shape?.isResource;
    const allowed = mayVary ? types.filter((type) => isOfType(element, type)) : types;
    if (allowed.length === 0 && types.length > 0) {
      const expected = [...new Set(types.map(({ code }) => code))].join(' or ');
      return [errorIssue('structure', `${label} must be of type ${expected}, not ${element.type}.`, element.path)];
    }
    const references = allowed.filter(({ code }) => code === 'Reference');
    const profiles = allowed.flatMap((type) => type.profiles ?? []);
    return [
      ...fewestErrors(profiles.map((url) => this.#profileIssues(url, element))),
      ...(references.length > 0 ? this.#referenceIssues(label, references, element) : []),
    ];
  }

  #profileIssues(url: string, element: Element): Issue[] {
    const core = coreTypeOf(url) ?? '';
    if (core === 'SimpleQuantity' && asObject(element.value)?.comparator !== undefined) {
      return [errorIssue('structure', 'A SimpleQuantity takes no comparator.', `${element.path}.comparator`)];
    }
    if (isCoreType(core)) return [];
    const profile = this.profile(url);
    return profile ? this.conformance(profile, element) : [absentProfile(url, element.path)];
  }

  #referenceIssues(label: string, types: AllowedType[], from: Element): Issue[] {
    const target = findTarget(from, this.#resolve);
    const reference = referenceIn(from);
    if (!target && reference?.startsWith('#')) {
      return [errorIssue('not-found', `${label} refers to ${reference}, which is not contained.`, from.path)];
    }
    const options = types.flatMap((type) =>
      (type.targets?.length ? type.targets : [undefined]).map((url) => ({ type, url, of: this.#typeOfProfile(url) })),
    );
    const found = target?.element.type ?? typeInReference(from);
    const fitting = options.filter(({ of }) => found === undefined || of === undefined || of === found);
    if (fitting.length === 0) {
      const expected = [...new Set(options.map(({ of }) => of))].join(' or ');
      return [errorIssue('structure', `${label} must refer to a ${expected}, not a ${found}.`, from.path)];
    }
    const conformanceTo = (url: string | undefined) => {
      if (url === undefined || isCoreType(coreTypeOf(url) ?? '')) return [];
      if (target) return this.#profileIssues(url, target.element);
      return [unchecked(`Conformance to ${url}`, `${reference ?? 'the resource'} was not supplied`, from.path)];
    };
    return fewestErrors(
      fitting.map(({ type, url }) => [
        ...aggregationIssues(label, type, from, target, this.#resolve),
        ...conformanceTo(url),
      ]),
    );
  }

  /** Undefined when any type will do, or the profile is not loaded. */
  #typeOfProfile(url: string | undefined): string | undefined {
    if (url === undefined) return undefined;
    const core = coreTypeOf(url) ?? '';
    const type = isCoreType(core) ? core : this.profile(url)?.root.name;
    return anyResource.has(type ?? '') ? undefined : type;
  }
}

export const isCoreType = (name: string) =>
  name !== '' && (anyResource.has(name) || isResourceType(name) || isDatatype(name));

export const absentProfile = (url: string, path: string) =>
  unchecked(`Conformance to ${url}`, 'that profile is not loaded', path);

/** Of several alternatives, the one that comes nearest. */
function fewestErrors(alternatives: Issue[][]): Issue[] {
  const errors = (issues: Issue[]) => issues.filter(isError).length;
  return alternatives.sort((one, other) => errors(one) - errors(other) || one.length - other.length)[0] ?? [];
}

function cardinalityIssues(rule: Rule, count: number, parent: Element, { title }: Profile): Issue[] {
  const { min = 0, max = Infinity, name, label } = rule;
  const element = () => `${parent.path}.${name.replace(/\|.*/, '')}`;
  const found = `by ${title}, and there ${count > 1 ? 'are' : 'is'} ${count || 'none'}.`;
  if (count < min && (!rule.whereDefined || parent.shape?.fields.has(name))) {
    return [errorIssue('required', `${label} is required ${min > 1 ? `${min} times ` : ''}${found}`, element())];
  }
  if (count <= max) return [];
  const limit = max === 0 ? 'forbidden' : `limited to ${max}`;
  return [errorIssue('structure', `${label} is ${limit} ${found}`, element())];
}

/** A profile that names `valueQuantity` in place of `value[x]` allows no other form of the choice. */
function otherFormIssues(rules: Map<string, Rule>, element: Element): Issue[] {
  return [...rules.values()].flatMap(({ name, label, max }) => {
    const stem = element.shape?.fields.get(name)?.choice;
    if (stem === undefined || max === 0 || rules.get(`${stem}[x]`)?.slicing) return [];
    return childrenOf(element, `${stem}[x]`)
      .filter(({ path }) => !rules.has(path.slice(element.path.length + 1)))
      .map(({ path }) => errorIssue('structure', `${label} is the only form of ${stem}[x] that is allowed.`, path));
  });
}
