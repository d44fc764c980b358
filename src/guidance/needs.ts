import { isPathOf } from '../chart/completeness.js';
import { inferRequirements } from '../cql/requirements.js';
import type { Terminology } from '../fhir/code-set.js';
import { isOnlyReferredTo } from '../fhir/compartment.js';
import { readRequirement, requirementFor, type CodeFilter, type Requirement } from '../fhir/data-requirement.js';
import { asObjects, asText, withoutDuplicates } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { isResourceType } from '../fhir/model/fit.js';
import { parsePath } from '../fhir/path.js';
import type { Program } from '../knowledge/program.js';
import { Consultation } from './consultation.js';

export const namesDrug = (type: string) => /^Medication(Request|Order|Statement|Dispense|Administration)$/.test(type);

/** The filter on what a resource is about, as against its status or category. */
export const mainCodeFilter = ({ codeFilters }: Requirement) =>
  codeFilters.find(
    ({ path, valueSet, codes }) =>
      (valueSet !== undefined || codes.length > 0) && (isPathOf('code', path) || isPathOf('vaccine-code', path)),
  );

/** Undefined if its value set cannot be had, which the evaluation reports when it comes to need it. */
export function tokensOf({ valueSet, codes }: CodeFilter, terminology: Terminology): string[] | undefined {
  try {
    const members = valueSet === undefined ? [] : terminology.valueSet(valueSet).codes;
    return [...codes, ...members].map(({ system, code }) => (system === undefined ? code : `${system}|${code}`));
  } catch {
    return undefined;
  }
}

/** The types that references are followed to. A drug may be given by a reference to its Medication. */
export function followedTypes(requirements: Requirement[]): string[] {
  const types = requirements.flatMap(({ type }) =>
    namesDrug(type) ? 'Medication' : isOnlyReferredTo(type) ? type : [],
  );
  return [...new Set(types)];
}

const known = new WeakMap<Program, Requirement[]>();

/** What a module's logic reads and its data requirements do not include, the Medications behind its drugs included. */
export function undeclaredRequirements(program: Program): Requirement[] {
  let undeclared = known.get(program);
  if (!undeclared) {
    const terminology = new Consultation(program.vocabulary);
    const declared = program.module?.requirements ?? [];
    const reads = retrievesOf(program, terminology).filter(({ type }) => type !== 'Patient');
    undeclared = reads.filter((read) => !declared.some((requirement) => includes(requirement, read, terminology)));
    const all = [...declared, ...undeclared];
    const implied = followedTypes(all).filter((type) => !all.some((requirement) => requirement.type === type));
    undeclared.push(...implied.map((type) => requirementFor(type)));
    known.set(program, undeclared);
  }
  return undeclared;
}

/** A filter that cannot be applied is left out, so that it fails nothing before the logic comes to need it. */
export function retrievesOf({ logic, plan }: Program, terminology: Terminology): Requirement[] {
  const retrieves = (plan?.libraries ?? (logic ? [logic] : []))
    .flatMap((library) => inferRequirements(library).dataRequirements)
    .filter(({ type }) => isResourceType(asText(type) ?? ''))
    .map(({ type, codeFilter }) => {
      const readable = asObjects(codeFilter).filter(({ path }) => parsePath(asText(path) ?? ''));
      const read = readRequirement({ type, codeFilter: readable }, 'Retrieve');
      return { ...read, codeFilters: read.codeFilters.filter((filter) => tokensOf(filter, terminology)) };
    });
  return withoutDuplicates(retrieves);
}

/** Only codes are compared. A retrieve never shows the dates or statuses that its query keeps, so there the author is trusted. */
function includes(declared: Requirement, read: Requirement, terminology: Terminology): boolean {
  if (declared.type !== read.type && !liftedTypes(declared.type).includes(read.type)) return false;
  const [outer, inner] = [mainCodeFilter(declared), mainCodeFilter(read)];
  if (!outer || !inner) return !outer;
  if (inner.codes.length === 0 && inner.valueSet === outer.valueSet) return true;
  const allowed = new Set(tokensOf(outer, terminology));
  return tokensOf(inner, terminology)?.every((token) => allowed.has(token)) ?? false;
}
