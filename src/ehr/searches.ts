import { DateTime } from 'luxon';
import { isPathOf } from '../chart/completeness.js';
import { isOnlyReferredTo } from '../chart/references.js';
import { spanOfFilter } from '../chart/requirements.js';
import type { Terminology } from '../fhir/code-set.js';
import type { CodeFilter, Requirement } from '../fhir/data-requirement.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { zoneOf } from '../fhir/time.js';

/** The parameters that narrow a search. Drugs have no `code`: it would miss those that are given by reference. */
const narrowing = new Map<string, { code?: string; date?: string }>([
  ['AllergyIntolerance', { code: 'code' }],
  ['Condition', { code: 'code', date: 'onset-date' }],
  ['DiagnosticReport', { code: 'code', date: 'date' }],
  ['Encounter', { date: 'date' }],
  ['Immunization', { code: 'vaccine-code', date: 'date' }],
  ['MedicationRequest', { date: 'authoredon' }],
  ['Observation', { code: 'code', date: 'date' }],
  ['Procedure', { code: 'code', date: 'date' }],
  ['ServiceRequest', { code: 'code', date: 'authored' }],
]);

/** Servers and proxies refuse long URLs. Past this, the whole type is asked for. */
const longestCodeList = 1800;

const namesDrug = (type: string) => /^Medication(Request|Order|Statement|Dispense|Administration)$/.test(type);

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

function byCode(name: string, requirements: Requirement[], terminology: Terminology): string[] {
  const lists = requirements.map(mainCodeFilter).map((filter) => filter && tokensOf(filter, terminology));
  if (!lists.every((list) => list !== undefined)) return [];
  const tokens = [...new Set(lists.flat())];
  const value = tokens.map((token) => encodeURIComponent(token).replace(/%3A|%2F/g, decodeURIComponent)).join(',');
  const isUsable = value !== '' && value.length <= longestCodeList && !tokens.some((token) => /[,$\\]/.test(token));
  return isUsable ? [`${name}=${value}`] : [];
}

function byDate(name: string, requirements: Requirement[], now: string): string[] {
  const starts = requirements.map(({ dateFilters }) =>
    Math.max(...dateFilters.filter(({ path }) => isPathOf(name, path)).map((held) => spanOfFilter(held, now).start)),
  );
  const start = Math.min(...starts);
  if (start === -Infinity) return [];
  // The server reads a date in its own time zone.
  return [
    `${name}=ge${DateTime.fromMillis(start, { zone: zoneOf(now) })
      .minus({ days: 1 })
      .toISODate()}`,
  ];
}

export interface SearchContext {
  /** An id, or the prefetch token that stands for one. */
  patient: string;
  terminology: Terminology;
  /** Without it, as in a prefetch template, no search is narrowed by date. */
  now?: string;
  /** False for logic written against an older model, whose types are asked for as they are. */
  toR4: boolean;
  /** The types that references are followed to. */
  followed: string[];
}

/** One search for each type, as narrow as all of its requirements allow. */
export function searchesFor(requirements: Requirement[], context: SearchContext): Map<string, string> {
  const { patient, terminology, now, toR4, followed } = context;
  const typesOf = ({ type }: Requirement) => (toR4 ? liftedTypes(type) : [type]);
  const types = [...new Set(requirements.flatMap(typesOf))];
  const searches = types
    .filter((type) => type !== 'Patient' && !isOnlyReferredTo(type))
    .map((type): [string, string] => {
      const own = requirements.filter((requirement) => typesOf(requirement).includes(type));
      const { code, date } = narrowing.get(type) ?? {};
      const parameters = [
        `patient=${patient}`,
        ...(code === undefined ? [] : byCode(code, own, terminology)),
        ...(date === undefined || now === undefined ? [] : byDate(date, own, now)),
        ...(namesDrug(type) && followed.includes('Medication') ? [`_include=${type}:medication`] : []),
      ];
      return [type, `${type}?${parameters.join('&')}`];
    });
  return new Map(searches);
}

/** A filter on a drug looks through the reference to its Medication. */
export function followedTypes(requirements: Requirement[]): string[] {
  const types = requirements.flatMap((requirement) => {
    if (namesDrug(requirement.type) && mainCodeFilter(requirement)) return 'Medication';
    return isOnlyReferredTo(requirement.type) ? requirement.type : [];
  });
  return [...new Set(types)];
}
