import { FixedOffsetZone } from 'luxon';
import { unreadable } from '../fhir/outcome.js';
import { typeAndId } from '../fhir/references.js';
import { spanOfSearch } from '../fhir/time.js';
import { moduleTypes } from '../knowledge/artifact.js';
import type { DecisionFilter } from '../store/decisions.js';

/** What records and the audit trail are both searched by. */
export const commonSearchParameters = {
  date: 'date',
  _lastUpdated: 'date',
  _id: 'token',
  _tag: 'token',
  _profile: 'uri',
};

export const recordSearchParameters = {
  module: 'reference',
  patient: 'reference',
  subject: 'reference',
  status: 'token',
  ...commonSearchParameters,
};

/** One spelling for a patient, however a request referred to them. An identifier stays `system|value`. */
export function patientKey(reference: string): string {
  return reference.includes('|')
    ? reference
    : `Patient/${(typeAndId(reference) ?? reference).replace(/^(Patient\/|urn:uuid:)/, '')}`;
}

/** A module that has been deleted still has records, so this asks no catalog. */
export const modulePaths = (name: string) =>
  name.includes('/') ? [typeAndId(name) ?? name] : moduleTypes.map((type) => `${type}/${name}`);

/** Dates are those on which the decisions were made, in UTC unless they say otherwise. */
export function readFilter(query: Iterable<[string, string]>): DecisionFilter {
  const filter: DecisionFilter = {};
  const narrow = (name: 'modules' | 'patients' | 'statuses', values: string[]) => {
    const allowed = filter[name]?.filter((value) => values.includes(value)) ?? values;
    filter[name] = allowed.length > 0 ? allowed : [''];
  };
  for (const [name, value] of query) {
    const choices = value.split(',');
    if (name === 'module') narrow('modules', choices.flatMap(modulePaths));
    else if (name === 'patient' || name === 'subject') narrow('patients', choices.map(patientKey));
    else if (name === 'status') narrow('statuses', choices);
    else if (!narrowByCommon(filter, name, value))
      throw unreadable(`"${name}" is not a search parameter. Use ${Object.keys(recordSearchParameters).join(', ')}.`);
  }
  return filter;
}

/** False if it is not one of the common parameters. */
export function narrowByCommon(
  filter: Pick<DecisionFilter, 'ids' | 'from' | 'to'>,
  name: string,
  value: string,
): boolean {
  const type = new Map(Object.entries(commonSearchParameters)).get(name);
  if (type === 'date') narrowByDate(filter, name, value);
  else if (type !== undefined) {
    // Nothing here has a tag or a profile.
    const ids = name === '_id' ? value.split(',').filter((id) => filter.ids?.includes(id) ?? true) : [];
    filter.ids = ids.length > 0 ? ids : [''];
  }
  return type !== undefined;
}

function narrowByDate(filter: { from?: string; to?: string }, name: string, value: string): void {
  const span = spanOfSearch(value, FixedOffsetZone.utcInstance);
  if (!span) throw unreadable(`"${value}" is not a date, with eq, ge, gt, le or lt before it.`, name);
  const [from, to] = [span.start, span.end].map((ms) => (Number.isFinite(ms) ? new Date(ms).toISOString() : undefined));
  if (from !== undefined && from > (filter.from ?? '')) filter.from = from;
  if (to !== undefined && (filter.to === undefined || to < filter.to)) filter.to = to;
}
