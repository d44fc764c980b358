import type { CodeFilter, Requirement } from '../fhir/data-requirement.js';
import type { Resource } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { spanIncludes, spanOfSearch, zoneOf } from '../fhir/time.js';
import type { PatientData } from './patient-data.js';
import { isOnlyReferredTo, unresolved } from './references.js';
import { filterOf, spanOfFilter, type FilterContext } from './requirements.js';
import { isSamePatient } from './subject.js';
import type { Search } from './supplied-data.js';

/** The resources that match a requirement, which may be written for the data as sent or as lifted to R4. */
export function matchesOf(requirement: Requirement, { sent, chart }: PatientData, context: FilterContext): Resource[] {
  const { type } = requirement;
  const asSent = sent.ofType(type).filter(filterOf(requirement, sent, context));
  if (asSent.length > 0) return asSent;
  const types = liftedTypes(type).filter((lifted) => chart !== sent || lifted !== type);
  return types.flatMap((lifted) => chart.ofType(lifted)).filter(filterOf(requirement, chart, context));
}

/** Met when a match was sent, or when a complete search shows that there is none. Anything else is unknown. */
export function isMet(
  requirement: Requirement,
  patientData: PatientData,
  searches: Search[],
  context: FilterContext,
): boolean {
  if (patientData.undeclared && isOnlyReferredTo(requirement.type))
    return unresolved(patientData.sent, [requirement.type]).length === 0;
  const wanted = liftedTypes(requirement.type);
  const ofType = searches.filter(({ type }) => liftedTypes(type).some((lifted) => wanted.includes(lifted)));
  const settles = (search: Search) =>
    search.complete &&
    findsAllOf(search.type, requirement.type) &&
    findsEveryMatch(search, requirement, patientData, context);
  if (ofType.some(settles)) return true;
  // A match on page one says nothing of page two.
  if (!ofType.every(({ complete }) => complete)) return false;
  // Where Cairn said what to send, a search that is narrower than that is known to be only a part.
  if (patientData.undeclared && ofType.length > 0) return false;
  return matchesOf(requirement, patientData, context).some((match) => !patientData.incidental.has(match));
}

/** Several older types became ServiceRequest, so a search for one of them finds only a part of it. */
function findsAllOf(searched: string, required: string): boolean {
  return (
    searched === required ||
    liftedTypes(required).every(
      (lifted) => lifted === (searched === 'MedicationOrder' ? 'MedicationRequest' : searched),
    )
  );
}

/** They shape a result without narrowing it. */
const harmless = /^_(count|sort|format|pretty|total|include|revinclude)(:|$)/;

/** The elements that a search parameter looks at, where the names differ. */
const pathsOfParameter = new Map([
  ['code', ['code', 'medication']],
  ['vaccine-code', ['vaccineCode']],
  ['clinical-status', ['clinicalStatus']],
  ['verification-status', ['verificationStatus']],
  ['date', ['effective', 'performed', 'period', 'occurrence']],
  ['onset-date', ['onset']],
  ['recorded-date', ['recordedDate']],
  ['authoredon', ['authoredOn']],
  ['authored', ['authoredOn', 'authored']],
]);

export function isPathOf(parameter: string, path: string): boolean {
  const element = path.replace(/^[A-Z]\w+\./, '').replace(/(\[x\]|CodeableConcept|DateTime|Period)?(\.coding)?$/, '');
  return (pathsOfParameter.get(parameter) ?? [parameter]).includes(element);
}

/** Whether every match of the requirement would be among the search's results. A parameter we cannot judge means no. */
function findsEveryMatch(
  { query }: Search,
  requirement: Requirement,
  { subject }: PatientData,
  context: FilterContext,
): boolean {
  return query.every(([key, value]) => {
    const [name = '', modifier] = key.split(':');
    if (harmless.test(key)) return true;
    if (['patient', 'subject', 'beneficiary', 'patient._id', 'subject._id'].includes(name)) {
      const { reference, references } = subject;
      return (
        (modifier ?? 'Patient') === 'Patient' &&
        (reference === undefined || references.some((own) => isSamePatient(own, value)))
      );
    }
    const byCode = requirement.codeFilters.filter(({ path }) => isPathOf(name, path));
    const byDate = requirement.dateFilters.filter(({ path }) => isPathOf(name, path));
    const searched = modifier === undefined ? spanOfSearch(value, zoneOf(context.now)) : undefined;
    return (
      byCode.some((filter) => findsEveryCode(modifier, value, filter, context)) ||
      byDate.some((filter) => searched !== undefined && spanIncludes(searched, spanOfFilter(filter, context.now)))
    );
  });
}

function findsEveryCode(
  modifier: string | undefined,
  value: string,
  { valueSet, codes }: CodeFilter,
  { terminology }: FilterContext,
): boolean {
  if (modifier === 'in')
    return (
      codes.length === 0 && valueSet !== undefined && [valueSet, terminology.valueSet(valueSet).url].includes(value)
    );
  if (modifier !== undefined || (valueSet === undefined && codes.length === 0)) return false;
  const tokens = new Set(value.split(','));
  const needed = [...codes, ...(valueSet === undefined ? [] : terminology.valueSet(valueSet).codes)];
  return needed.every(({ system, code }) =>
    [code, `${system}|${code}`, `${system}|`].some((token) => tokens.has(token)),
  );
}
