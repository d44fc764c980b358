import { FixedOffsetZone } from 'luxon';
import type { Dialect } from './dialect.js';
import { asList, asObject, asText, asTexts, compact, type Json, type JsonObject } from './json.js';
import { ucum } from './model/code-systems.js';
import { objectsAt } from './members.js';
import { isDatatype, isResourceType } from './model/fit.js';
import { unprocessable } from './outcome.js';
import { parsePath } from './path.js';
import { isDurationUnit, spanOf, ucumOfCalendar } from './time.js';

export interface FilterCode {
  code: string;
  /** Absent for a bare code, which matches in any system. */
  system?: string;
  display?: string;
}

/** Matches a member of `valueSet` or one of `codes`; with neither, any code. */
export interface CodeFilter {
  path: string;
  valueSet?: string;
  codes: FilterCode[];
}

/** With no bound, matches any date. */
export interface DateFilter {
  path: string;
  dateTime?: string;
  period?: { start?: string; end?: string };
  /** Counted back from the evaluation's clock. */
  duration?: { value: number; unit: string };
}

/** A DataRequirement of any dialect. */
export interface Requirement {
  type: string;
  profiles: string[];
  mustSupport: string[];
  codeFilters: CodeFilter[];
  dateFilters: DateFilter[];
}

export const requirementFor = (type: string, profile?: string): Requirement => ({
  type,
  profiles: profile === undefined ? [] : [profile],
  mustSupport: [],
  codeFilters: [],
  dateFilters: [],
});

/** The target of an element that is a Reference in some versions and a URI in others. */
export const targetOf = (value: Json | undefined) => asText(value) ?? asText(asObject(value)?.reference);

export const isFhirType = (type: string) =>
  ['Any', 'Element', 'Resource', 'DomainResource'].includes(type) || isResourceType(type) || isDatatype(type);

export function readRequirement(json: JsonObject, element: string): Requirement {
  const type = asText(json.type);
  if (type === undefined || !isFhirType(type)) {
    throw unprocessable(`A data requirement needs a FHIR type, not "${type ?? ''}".`, `${element}.type`);
  }
  return {
    type,
    profiles: asList(json.profile).flatMap((profile) => targetOf(profile) ?? []),
    mustSupport: asTexts(json.mustSupport),
    codeFilters: objectsAt(json, 'codeFilter', element).map((filter, i) =>
      readCodeFilter(filter, `${element}.codeFilter[${i}]`),
    ),
    dateFilters: objectsAt(json, 'dateFilter', element).map((filter, i) =>
      readDateFilter(filter, `${element}.dateFilter[${i}]`),
    ),
  };
}

function readPath(filter: JsonObject, element: string): string {
  const path = asText(filter.path);
  if (path === undefined) throw unprocessable('A filter needs a path; searchParam is not supported.', element);
  if (!parsePath(path)) {
    throw unprocessable(
      `"${path}" is not a path of names, dots and indexes, such as code.coding[0].`,
      `${element}.path`,
    );
  }
  return path;
}

function readCodeFilter(filter: JsonObject, element: string): CodeFilter {
  const valuesOf = (...names: string[]) => names.flatMap((name) => objectsAt(filter, name, element));
  const concepts = valuesOf('valueCodeableConcept', 'codeableConcept');
  const codings = [
    ...valuesOf('valueCoding', 'code'),
    ...concepts.flatMap((held) => objectsAt(held, 'coding', element)),
  ];
  if (codings.some(({ code }) => typeof code !== 'string') || concepts.some(({ coding }) => coding === undefined)) {
    throw unprocessable('Each value of a code filter needs a code.', element);
  }
  return {
    path: readPath(filter, element),
    valueSet: targetOf(filter.valueSet ?? filter.valueSetReference ?? filter.valueSetString ?? filter.valueSetUri),
    codes: [
      ...asTexts(filter.valueCode).map((code) => ({ code })),
      ...codings.map((coding) => ({
        system: asText(coding.system),
        code: asText(coding.code) ?? '',
        display: asText(coding.display),
      })),
    ],
  };
}

function readDateFilter(filter: JsonObject, element: string): DateFilter {
  const path = readPath(filter, element);
  const duration = asObject(filter.valueDuration);
  if (duration) {
    const unit = asText(duration.code ?? duration.unit) ?? '';
    if (typeof duration.value === 'number' && isDurationUnit(unit)) {
      return { path, duration: { value: duration.value, unit } };
    }
    throw unprocessable('A duration needs a value and a unit of time (a, mo, wk, d, h, min or s).', element);
  }
  const bound = filter.valueDateTime ?? filter.valuePeriod;
  if (bound === undefined) return { path };
  const held = asObject(bound);
  const period = held && { start: asText(held.start), end: asText(held.end) };
  if (!spanOf(period ?? bound, FixedOffsetZone.utcInstance))
    throw unprocessable('The filter holds no valid date.', element);
  return period ? { path, period } : { path, dateTime: asText(bound) };
}

const ucumOfWord = new Map(Object.entries(ucumOfCalendar));

function writeDateFilter({ path, dateTime, period, duration }: DateFilter): JsonObject {
  const code = duration && (ucumOfWord.get(duration.unit.replace(/s$/, '')) ?? duration.unit);
  return compact({
    path,
    valueDateTime: dateTime,
    valuePeriod: period && compact({ ...period }),
    valueDuration: duration && { ...duration, system: ucum, code },
  });
}

const reference = (target: string) => ({ reference: target });
const codings = (codes: FilterCode[]) => codes.map((code) => compact({ ...code }));

const filterOf2016 = ({ path, valueSet, codes }: CodeFilter) => ({
  path,
  valueSetReference: valueSet === undefined ? undefined : reference(valueSet),
  ...(codes.some(({ system }) => system)
    ? { valueCoding: codings(codes) }
    : { valueCode: codes.map(({ code }) => code) }),
});
const filterOfR4 = ({ path, valueSet, codes }: CodeFilter) => ({ path, valueSet, code: codings(codes) });

interface Spelling {
  profile: (urls: string[]) => Json | undefined;
  codeFilter: (filter: CodeFilter) => JsonObject;
}

const earliest: Spelling = { profile: (urls) => urls.map(reference)[0], codeFilter: filterOf2016 };
const latest: Spelling = { profile: (urls) => urls, codeFilter: filterOfR4 };

const spellings: Record<Dialect, Spelling> = {
  '1.0.2': earliest,
  '1.2.0': earliest,
  '1.4.0': earliest,
  '1.6.0': { profile: (urls) => urls.map(reference), codeFilter: filterOf2016 },
  STU3: { profile: (urls) => urls, codeFilter: filterOf2016 },
  R4: latest,
  R5: latest,
};

export function writeRequirement(requirement: Requirement, dialect: Dialect): JsonObject {
  const spelling = spellings[dialect];
  return compact({
    type: requirement.type,
    profile: spelling.profile(requirement.profiles),
    mustSupport: requirement.mustSupport,
    codeFilter: requirement.codeFilters.map((filter) => compact(spelling.codeFilter(filter))),
    dateFilter: requirement.dateFilters.map(writeDateFilter),
  });
}

export function describeRequirement({ type, codeFilters, dateFilters }: Requirement): string {
  const byCode = codeFilters.map(({ path, valueSet, codes }) => {
    const members = [valueSet, ...codes.map(({ code }) => code)].filter((member) => member !== undefined);
    return members.length > 0 ? `${path} in ${members.join(', ')}` : `a ${path}`;
  });
  const byDate = dateFilters.map(({ path, dateTime, period, duration }) => {
    if (duration) return `${path} in the last ${duration.value} ${duration.unit}`;
    if (period)
      return [path, period.start && `from ${period.start}`, period.end && `to ${period.end}`].filter(Boolean).join(' ');
    return dateTime ? `${path} on ${dateTime}` : `a ${path}`;
  });
  const filters = [...byCode, ...byDate];
  return filters.length > 0 ? `${type} with ${filters.join(' and ')}` : type;
}
