import { compact, type JsonObject, type Resource } from '../../../fhir/json.js';
import { unreadable } from '../../../fhir/outcome.js';
import { subsetOf } from '../../../fhir/subset.js';
import type { Cursor, Direction } from '../../../store/decisions.js';
import type { Exchange } from './exchange.js';

const [usualCount, largestCount] = [50, 500];

export const isResultParameter = (name: string) =>
  ['_count', '_cursor', '_sort', '_summary', '_elements', '_format', '_pretty', '_total'].includes(name);

export const criteriaOf = (query: URLSearchParams) =>
  [...query].filter(([name, value]) => value !== '' && !isResultParameter(name));

export function countOf(query: URLSearchParams): number {
  const count = query.get('_summary') === 'count' ? '0' : (query.get('_count') ?? String(usualCount));
  if (!/^\d+$/.test(count)) throw unreadable(`_count must be a whole number, not "${count}".`);
  return Math.min(Number(count), largestCount);
}

export const sortOf = (query: URLSearchParams) =>
  query.getAll('_sort').flatMap((keys) => keys.split(',').filter(Boolean));

export function subsetOfRead(query: URLSearchParams): (resource: Resource) => Resource {
  if (query.get('_summary') === 'count') throw unreadable('_summary=count is for a search, not a read.');
  return subsetOf(query);
}

/** `next` says where the next page starts. It names a place and not an offset, so a write between pages skips nothing. */
export function page(
  { base, segments, query }: Exchange,
  type: string,
  total: number,
  entry: JsonObject[],
  next?: string,
): Resource {
  const url = (parameters: URLSearchParams) =>
    `${base}/${segments.map(encodeURIComponent).join('/')}${parameters.size > 0 ? `?${parameters.toString()}` : ''}`;
  const following = new URLSearchParams(query);
  following.set('_cursor', next ?? '');
  const link = [
    { relation: 'self', url: url(query) },
    ...(next === undefined ? [] : [{ relation: 'next', url: url(following) }]),
  ];
  return compact({ resourceType: 'Bundle', type, total, link, entry });
}

function directionOf(query: URLSearchParams): Direction {
  const keys = sortOf(query);
  const other = keys.find((key) => !/^-?(date|_lastUpdated)$/.test(key));
  if (other !== undefined)
    throw unreadable(`_sort cannot take "${other}" here. Use date or _lastUpdated, with - for newest first.`);
  return keys[0]?.startsWith('-') === false ? 'asc' : 'desc';
}

/** A page of a search among what is kept in order of time: newest first, unless `_sort` says otherwise. */
export async function pageInTime<Row extends Cursor>(
  exchange: Exchange,
  find: (limit: number, after: Cursor | undefined, direction: Direction) => Promise<{ total: number; page: Row[] }>,
  resourceOf: (row: Row) => Resource,
): Promise<{ bundle: Resource; shown: Row[] }> {
  const { query, base, segments } = exchange;
  const [count, subset] = [countOf(query), subsetOf(query)];
  const [written, id = ''] = query.get('_cursor')?.split('_') ?? [];
  const found = await find(count + 1, written === undefined ? undefined : { written, id }, directionOf(query));
  const shown = found.page.slice(0, count);
  const entries = shown.map((row) => ({
    fullUrl: `${base}/${segments[0]}/${row.id}`,
    resource: subset(resourceOf(row)),
    search: { mode: 'match' },
  }));
  const last = found.page.length > count ? shown.at(-1) : undefined;
  return { bundle: page(exchange, 'searchset', found.total, entries, last && `${last.written}_${last.id}`), shown };
}
