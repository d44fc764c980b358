import { inferRequirements } from '../cql/requirements.js';
import type { Terminology } from '../fhir/code-set.js';
import { readRequirement, type Requirement } from '../fhir/data-requirement.js';
import { asObjects, asText, withoutDuplicates } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { isResourceType } from '../fhir/model/fit.js';
import { parsePath } from '../fhir/path.js';
import { Consultation } from '../guidance/consultation.js';
import type { Program } from '../knowledge/program.js';
import { mainCodeFilter, tokensOf } from './searches.js';

const known = new WeakMap<Program, Requirement[]>();

/** What a module's logic reads and its data requirements do not include. */
export function undeclaredRequirements(program: Program): Requirement[] {
  let undeclared = known.get(program);
  if (!undeclared) {
    const terminology = new Consultation(program.vocabulary);
    const declared = program.module?.requirements ?? [];
    const reads = retrievesOf(program, terminology).filter(({ type }) => type !== 'Patient');
    undeclared = reads.filter((read) => !declared.some((requirement) => includes(requirement, read, terminology)));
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
