import type { FhirModel } from '../data/model.js';
import { isConversion, leafTypes, originsOf, type Place } from '../elm/origins.js';
import { fhirName, resultType, systemName } from '../elm/types.js';
import type { Check, Finding } from './check.js';
import { equalities, filterOf, sidesOf, type Filter } from './comparisons.js';
import { nameOf, typesOf, unconverted } from './elements.js';
import { codesWrittenAt, stringOf } from './written-codes.js';

const isCodedType = (name: string | undefined) => name === 'CodeableConcept' || name === 'Coding';

const leavesOf = ({ node }: Place) => leafTypes(resultType(node));

/** Whether it is a concept or a coding of the patient's data. */
function isFromData(side: Place, model: FhirModel): boolean {
  const isCoded = (place: Place) =>
    (isConversion(place) && /^To(Code|Concept)$/.test(place.node.name ?? '')) ||
    (leavesOf(place).length > 0 && leavesOf(place).every((type) => isCodedType(fhirName(type))));
  return (
    (isCoded(side) || originsOf(side, model).some(isCoded)) &&
    unconverted(side, model).some(({ node }) => node.type !== 'Instance')
  );
}

function isWritten(side: Place, model: FhirModel): boolean {
  const origins = unconverted(side, model);
  return origins.length > 0 && origins.every((origin) => codesWrittenAt(origin, model));
}

const isSystemCode = (side: Place) => leavesOf(side).some((type) => /^(Code|Concept)$/.test(systemName(type) ?? ''));

function byEquality(operator: string, severity: Finding['severity']): Finding {
  const remedy = operator.endsWith('=')
    ? 'Use ~ for =, and !~ for !=, which go by system and code.'
    : 'Compare with ~, as in exists (codes C where C ~ "The Code"), or use a value set.';
  const cause = `"${operator}" also compares the display and version of codes, so it misses data that has the same code.`;
  return { severity, code: 'invalid', message: `${cause} ${remedy}` };
}

function checkFilter({ elements, comparator, codes }: Filter, model: FhirModel): Finding[] {
  const [element] = elements;
  if (!element || !typesOf(element).some(isCodedType)) return [];
  if (comparator === '=' && isWritten(codes, model)) return [byEquality('=', 'error')];
  const [text] = originsOf(codes, model).flatMap(({ node }) => stringOf(node) ?? []);
  if (text === undefined || typesOf(element).some((type) => model.type(type)?.primitive)) return [];
  const message = `${nameOf(element)} holds codes with their systems, so the string '${text}' never matches it. Declare a code, as in code "Name": '${text}' from "System", and retrieve by that.`;
  return [{ severity: 'error', code: 'invalid', message }];
}

/** Equality where equivalence is meant, and a retrieve that compares a concept with a string. */
export const checkConceptEquality: Check = (place, { model }) => {
  const filter = filterOf(place, model);
  if (filter) return checkFilter(filter, model);
  const operator = equalities.get(place.node.type);
  if (operator === undefined) return [];
  const others = sidesOf(place).flatMap(([side, other]) => (isFromData(side, model) ? [other] : []));
  if (others.some((other) => isWritten(other, model))) return [byEquality(operator, 'error')];
  // Two values of the data may be copies of each other, and a code that is passed in may come from the data.
  return others.length > 1 || others.some(isSystemCode) ? [byEquality(operator, 'warning')] : [];
};
