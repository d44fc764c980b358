import { DateTime } from 'luxon';
import { isAbsent, isPathOf } from '../chart/completeness.js';
import { spanOfFilter } from '../chart/requirements.js';
import type { Terminology } from '../fhir/code-set.js';
import { isOnlyReferredTo, patientParameterOf } from '../fhir/compartment.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { withoutDuplicates } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { requestIntents, statusRulesOf } from '../fhir/model/statuses.js';
import { zoneOf } from '../fhir/time.js';
import { mainCodeFilter, namesDrug, tokensOf } from '../guidance/needs.js';

/** What is needed of one type: all of it, but for the bounds given. */
export interface Need {
  type: string;
  tokens?: string[];
  /** A date. */
  since?: string;
}

/** One way to ask for a type. */
export interface SearchPlan {
  /** The search that the answers to the `parts` make up. */
  whole: string;
  parts: string[];
  /** They add to the parts on a server that supports them. */
  extras: string[];
}

/** The types that US Core's servers must search by code. Drugs are not: it would miss those given by reference. */
const searchedByCode = ['DiagnosticReport', 'Observation', 'ServiceRequest'];

const dateParameters = new Map([
  ['Condition', 'onset-date'],
  ['MedicationRequest', 'authoredon'],
  ['ServiceRequest', 'authored'],
  ...['DiagnosticReport', 'Encounter', 'Immunization', 'Observation', 'Procedure'].map(
    (type) => [type, 'date'] as const,
  ),
]);

/** US Core's servers need not answer for these types without such a parameter, so it is sent with all of its codes. */
const combinations = new Map([
  ['MedicationRequest', `intent=${requestIntents.join()}`],
  ['CareTeam', `status=${statusRulesOf('CareTeam').get('status')?.codes.join()}`],
]);

/** The same for a category. Every such server has the `usual`; FHIR defines `more`; US Core and Epic add those `ofSome`. */
const categories = new Map([
  [
    'Observation',
    {
      usual: ['laboratory', 'vital-signs', 'social-history'],
      more: ['survey', 'exam', 'imaging', 'procedure', 'therapy', 'activity'],
      ofSome: [
        'sdoh',
        'functional-status',
        'disability-status',
        'cognitive-status',
        'core-characteristics',
        'smartdata',
      ],
    },
  ],
  ['CarePlan', { usual: ['assess-plan'], more: [], ofSome: ['38717003', '734163000'] }],
]);

/** Servers and proxies refuse long URLs, so a longer list is split. Past the most lists, codes are not used. */
const [longestCodeList, mostCodeLists] = [1800, 8];

/** Some servers' own pages hold only ten. */
const pageSize = '_count=200';

export interface NeedContext {
  terminology: Terminology;
  /** Without it, as in a prefetch template, no search is narrowed by date. */
  now?: string;
  /** False for logic written against an older model, whose types are asked for as they are. */
  toR4: boolean;
  absentTypes?: string[];
}

function sinceOf(type: string, { dateFilters }: Requirement, now: string): string | undefined {
  const name = dateParameters.get(type);
  const own = dateFilters.filter(({ path }) => name !== undefined && isPathOf(name, path));
  const start = Math.max(...own.map((held) => spanOfFilter(held, now).start));
  if (start === -Infinity) return undefined;
  // The server reads a date in its own time zone.
  return (
    DateTime.fromMillis(start, { zone: zoneOf(now) })
      .minus({ days: 1 })
      .toISODate() ?? undefined
  );
}

export function needsOf(requirements: Requirement[], context: NeedContext): Need[] {
  const { terminology, now, toR4 } = context;
  return requirements.flatMap((requirement) =>
    (toR4 ? liftedTypes(requirement.type) : [requirement.type])
      .filter((type) => type !== 'Patient' && !isOnlyReferredTo(type) && !isAbsent(type, context))
      .map((type) => {
        const filter = searchedByCode.includes(type) ? mainCodeFilter(requirement) : undefined;
        const since = now === undefined ? undefined : sinceOf(type, requirement, now);
        return { type, tokens: filter && tokensOf(filter, terminology), since };
      }),
  );
}

/** One need for each type, as narrow as all of its needs allow. */
export function merged(needs: Need[]): Need[] {
  return [...new Set(needs.map(({ type }) => type))].map((type) => {
    const own = needs.filter((need) => need.type === type);
    const [lists, dates] = [own.map(({ tokens }) => tokens), own.map(({ since }) => since)];
    return {
      type,
      tokens: lists.every((list) => list !== undefined) ? [...new Set(lists.flat())] : undefined,
      since: dates.includes(undefined) ? undefined : dates.sort()[0],
    };
  });
}

function codeLists({ tokens = [] }: Need): string[] {
  if (tokens.some((token) => /[,$\\]/.test(token))) return [];
  const lists: string[] = [];
  for (const token of tokens.map((held) => encodeURIComponent(held).replace(/%3A|%2F/g, decodeURIComponent))) {
    const longer = `${lists.at(-1)},${token}`;
    if (lists.length > 0 && longer.length <= longestCodeList) lists[lists.length - 1] = longer;
    else if (lists.push(token) > mostCodeLists) return [];
  }
  return lists;
}

/** `patient` is an id, or the prefetch token that stands for one. */
export function plainSearch(type: string, patient: string): string {
  const name = patientParameterOf(type) ?? 'patient';
  return `${type}?${name}=${name === 'patient' ? '' : 'Patient/'}${patient}`;
}

function byCode(need: Need, plain: string): SearchPlan | undefined {
  const lists = codeLists(need);
  const withCodes = (list: string) => `${plain}&code=${list}`;
  return lists.length === 0 ? undefined : { whole: withCodes(lists.join()), parts: lists.map(withCodes), extras: [] };
}

/** All of a type, in the form that US Core requires. `inOneRequest` joins the categories. */
function inFull(type: string, plain: string, inOneRequest: boolean): SearchPlan {
  const kinds = categories.get(type);
  if (!kinds) return { whole: plain, parts: [[plain, combinations.get(type) ?? []].flat().join('&')], extras: [] };
  const all = [...kinds.usual, ...kinds.more, ...(inOneRequest ? [] : kinds.ofSome)].join();
  const of = (codes: string[]) => codes.map((code) => `${plain}&category=${code}`);
  const rest = `${plain}&category:not=${all}`;
  return inOneRequest
    ? { whole: plain, parts: of([all]), extras: [rest] }
    : { whole: plain, parts: of(kinds.usual), extras: [...of([...kinds.more, ...kinds.ofSome]), rest] };
}

const includesOf = (type: string) => (namesDrug(type) ? [`_include=${type}:medication`] : []);

function adding({ whole, parts, extras }: SearchPlan, parameters: string[]): SearchPlan {
  const longer = (search: string) => [search, ...parameters].join('&');
  return { whole: longer(whole), parts: parts.map(longer), extras: extras.map(longer) };
}

/** The ways to fetch a type, each plainer than the one before. */
export function fetchPlans(need: Need, patient: string): SearchPlan[] {
  const { type, since } = need;
  const plain = plainSearch(type, patient);
  const [all, bare] = [inFull(type, plain, false), { whole: plain, parts: [plain], extras: [] }];
  const best = byCode(need, plain) ?? all;
  const dates = since === undefined ? [] : [`${dateParameters.get(type)}=ge${since}`];
  return withoutDuplicates([
    adding(best, [...dates, ...includesOf(type), pageSize]),
    adding(best, [pageSize]),
    adding(all, [pageSize]),
    adding(bare, [pageSize]),
    best,
    all,
    bare,
  ]);
}

/** A client cannot try again, so what some servers refuse is only an extra. */
export function prefetchPlan(need: Need, patient: string): SearchPlan {
  const plain = plainSearch(need.type, patient);
  const plan = byCode(need, plain) ?? inFull(need.type, plain, true);
  return namesDrug(need.type) ? { ...plan, extras: adding(plan, includesOf(need.type)).parts } : plan;
}
