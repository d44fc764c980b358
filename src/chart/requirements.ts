import type { Chart } from '../fhir/chart.js';
import type { Terminology } from '../fhir/code-set.js';
import { withSystemUrls } from '../fhir/model/code-systems.js';
import type { CodeFilter, DateFilter, FilterCode, Requirement } from '../fhir/data-requirement.js';
import { asList, asObjects, asText, isObject, type Json, type Resource } from '../fhir/json.js';
import { parsePath, valuesAt } from '../fhir/path.js';
import { spanBefore, spanIncludes, spanOf, zoneOf, type Span } from '../fhir/time.js';

export interface FilterContext {
  terminology: Terminology;
  now: string;
}

const always: Span = { start: -Infinity, end: Infinity };

/** The time within which a value must be known to fall. Both bounds are inclusive. */
export function spanOfFilter({ dateTime, period, duration }: DateFilter, now: string): Span {
  if (duration) return spanBefore(now, duration.value, duration.unit);
  return spanOf(dateTime ?? period, zoneOf(now)) ?? always;
}

/** Of a code, a Coding, a CodeableConcept, or a reference to something that has a code, such as a Medication. */
function codesIn(value: Json, follow: (reference: string) => Resource | undefined): FilterCode[] {
  if (!isObject(value)) return typeof value === 'object' ? [] : [{ code: String(value) }];
  const reference = asText(value.reference);
  const concept = reference === undefined ? value : follow(reference)?.code;
  return asObjects(concept)
    .flatMap((held) => (held.coding === undefined ? [held] : asObjects(withSystemUrls(asList(held.coding)))))
    .flatMap(({ system, code }) => (typeof code === 'string' ? { system: asText(system) ?? '', code } : []));
}

function matchesCode({ valueSet, codes }: CodeFilter, held: FilterCode, terminology: Terminology): boolean {
  if (valueSet === undefined && codes.length === 0) return true;
  const sameSystem = (system: string | undefined) =>
    system === undefined || held.system === undefined || system === held.system;
  if (codes.some(({ system, code }) => code === held.code && sameSystem(system))) return true;
  return valueSet !== undefined && terminology.valueSet(valueSet).systemsOf(held.code).some(sameSystem);
}

/** The test of all a requirement's filters. It throws if it needs a value set that cannot be had. */
export function filterOf(
  requirement: Requirement,
  chart: Chart,
  { terminology, now }: FilterContext,
): (resource: Resource) => boolean {
  const resolve = (reference: string, from: Resource) => chart.resolve(reference, from);
  const testAt = (path: string, matches: (value: Json, resource: Resource) => boolean) => {
    const steps = parsePath(path) ?? [];
    return (resource: Resource) => valuesAt(resource, steps, resolve).some((value) => matches(value, resource));
  };
  const byCode = requirement.codeFilters.map((filter) =>
    testAt(filter.path, (value, resource) =>
      codesIn(value, (reference) => resolve(reference, resource)).some((held) =>
        matchesCode(filter, held, terminology),
      ),
    ),
  );
  const byDate = requirement.dateFilters.map((filter) => {
    const [bounds, zone] = [spanOfFilter(filter, now), zoneOf(now)];
    return testAt(filter.path, (value) => {
      const span = spanOf(value, zone);
      return span !== undefined && spanIncludes(bounds, span);
    });
  });
  const tests = [...byCode, ...byDate];
  return (resource) => tests.every((test) => test(resource));
}
