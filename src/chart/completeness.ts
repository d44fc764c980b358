import { isOnlyReferredTo, patientParameterOf } from '../fhir/compartment.js';
import type { CodeFilter, Requirement } from '../fhir/data-requirement.js';
import type { Resource } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { requestIntents, statusRulesOf } from '../fhir/model/statuses.js';
import { spanIncludes, spanOfSearch, zoneOf } from '../fhir/time.js';
import type { PatientData } from './patient-data.js';
import { unresolved } from './references.js';
import { filterOf, spanOfFilter, type FilterContext } from './requirements.js';
import { anyType, isSameKind, pagePositions, type Query, type Search } from './searches.js';
import { isSamePatient } from './subject.js';

/** The resources that match a requirement, which may be written for the data as sent or as lifted to R4. */
export function matchesOf(requirement: Requirement, { sent, chart }: PatientData, context: FilterContext): Resource[] {
  const { type } = requirement;
  const asSent = sent.ofType(type).filter(filterOf(requirement, sent, context));
  if (asSent.length > 0) return asSent;
  const types = liftedTypes(type).filter((lifted) => chart !== sent || lifted !== type);
  return types.flatMap((lifted) => chart.ofType(lifted)).filter(filterOf(requirement, chart, context));
}

export const isAbsent = (type: string, { absentTypes = [] }: Pick<PatientData, 'absentTypes'>) =>
  absentTypes.some((absent) => isSameKind(absent, type));

/** Whether a complete search holds every match, so that what is not there does not exist. */
export function isSearchedInFull(requirement: Requirement, patientData: PatientData, context: FilterContext): boolean {
  const { type } = requirement;
  return patientData.searches.some(
    (search) =>
      search.complete &&
      (search.type === anyType ? !isOnlyReferredTo(type) : findsAllOf(search.type, type)) &&
      narrowingOf(search, requirement, patientData, context) === undefined,
  );
}

export const notReceived = 'not received';

/**
 * Why the data that a requirement names is not known in full. Undefined if a complete search holds all of it, or if a
 * match was sent and nothing says that there is more.
 */
export function whyUnknown(
  requirement: Requirement,
  patientData: PatientData,
  context: FilterContext,
): string | undefined {
  const { type } = requirement;
  const own = patientData.searches.filter((search) => isSameKind(search.type, type));
  const causeAmong = (searches: Search[]) => {
    const gap = searches.findLast(({ complete }) => !complete);
    return gap && (gap.cause ?? 'not received in full');
  };
  const isMatched = () =>
    matchesOf(requirement, patientData, context).some((match) => !patientData.incidental.has(match));
  if (type === 'Patient' && isMatched()) return undefined;
  if (patientData.gathered && isOnlyReferredTo(type))
    return unresolved(patientData.sent, [type]).length === 0 ? undefined : (causeAmong(own) ?? notReceived);
  if (isSearchedInFull(requirement, patientData, context)) return undefined;

  // A match on page one says nothing of page two, nor a match among inpatients' orders of the others.
  const cause = causeAmong(own) ?? causeAmong(patientData.searches.filter((search) => search.type === anyType));
  if (cause !== undefined) return cause;
  const narrower = own.at(-1);
  if (!narrower) return isMatched() ? undefined : notReceived;
  return `the search was narrowed to ${narrowingOf(narrower, requirement, patientData, context) ?? narrower.type}`;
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

/** They shape a result, or say which page it is, without narrowing it. */
const harmless =
  /^(_(count|sort|format|pretty|total|include|revinclude|getpages|bundletype|cursor|page_token|pageToken)(:|$)|(ct|sessionID|session|-pageContext|-pageDirection|_?searchId)$)/;

/** Whether a parameter allows every value of its element. What was entered in error is nobody's loss. */
function allowsAll(type: string, key: string, value: string): boolean {
  if (key === '_summary') return value === 'false' || value === 'data';
  if (key === 'status:not') return value === 'entered-in-error';
  const isIntent = key === 'intent' && type === 'MedicationRequest';
  const all = isIntent ? requestIntents : key === 'status' ? statusRulesOf(type).get(key)?.codes : undefined;
  const given = value.split(',');
  return all?.every((code) => code === 'entered-in-error' || given.includes(code)) ?? false;
}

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

/** The first parameter that could keep a match of the requirement out of the results. One that we cannot judge could. */
function narrowingOf(
  { type, query }: Search,
  requirement: Requirement,
  { subject }: PatientData,
  context: FilterContext,
): string | undefined {
  const keepsAll = ([key, value]: Query[number]) => {
    const [name = '', modifier] = key.split(':');
    if (key === '_count' && Number(value) === 0) return false;
    if (harmless.test(key) || pagePositions.has(key) || allowsAll(type, key, value)) return true;
    if (['patient', 'subject', 'beneficiary', 'patient._id', 'subject._id', patientParameterOf(type)].includes(name)) {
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
  };
  return query
    .find((parameter) => !keepsAll(parameter))
    ?.join('=')
    .slice(0, 80);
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
