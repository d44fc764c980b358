import { isOnlyReferredTo } from '../fhir/compartment.js';
import { asObject, asObjects, asText, isObject, isResource, type JsonObject, type Resource } from '../fhir/json.js';
import { liftedTypes } from '../fhir/lift/lift.js';
import { isResourceType } from '../fhir/model/fit.js';
import { baseOf, labelOf } from '../fhir/references.js';

export type Query = [name: string, value: string][];

/** A search whose results were sent, or a gap in the data. Records keep these: add to it, but never change it. */
export interface Search {
  /** `anyType` for `$everything`, and for a gap that does not say what is missing. */
  type: string;
  query: Query;
  /** False if pages are missing or the search failed. */
  complete: boolean;
  /** Why it is not complete. */
  cause?: string;
}

export const anyType = 'Resource';

/** The rest of a search whose first pages were sent. */
export interface NextPage {
  type: string;
  url: string;
}

/** A request that Cairn made, or asked a client to make. */
export interface Asked {
  url: string;
  by: 'client' | 'cairn';
  /** The search that this request answers, together with the others that have the same `whole` and `by`. */
  whole?: string;
  /** It only adds to the others: a server need not support it. */
  isExtra?: boolean;
}

/** One answer to a search, or what came in its place. */
export interface Page {
  asked?: Asked;
  bundle?: Resource;
  /** Why something is missing from it. */
  fault?: string;
  /** Where in the request it is. */
  path: string;
}

export const linkOf = (bundle: Resource | undefined, ...relations: string[]) =>
  asText(asObjects(bundle?.link).find(({ relation }) => relations.includes(asText(relation) ?? ''))?.url);

export const resourcesIn = (bundle: Resource) =>
  asObjects(bundle.entry)
    .map(({ resource }) => resource)
    .filter(isResource);

/** `Condition?patient=1`, `Patient/1/Condition` or `Patient/1/$everything`, with or without a base. */
export function parseSearch(url: string | undefined): Pick<Search, 'type' | 'query'> | undefined {
  const [, path = '', parameters = ''] = /^([^?]*)\??(.*)$/s.exec(url ?? '') ?? [];
  const [, compartment, id, type] =
    /(?:^|\/)(?:([A-Z][A-Za-z]+)\/([^/]+)\/)?([A-Z][A-Za-z]+|(?:\$|%24)everything)(?:\/_search|\/)?$/.exec(path) ?? [];
  const isEverything = compartment === 'Patient' && type?.endsWith('everything');
  if (type === undefined || !(isEverything || isResourceType(type))) return undefined;
  const query = [...new URLSearchParams(parameters)];
  if (compartment !== undefined && isResourceType(compartment)) query.push([compartment.toLowerCase(), id ?? '']);
  return { type: isEverything ? anyType : type, query };
}

export const isSameKind = (a: string, b: string) =>
  a === b || liftedTypes(a).some((lifted) => liftedTypes(b).includes(lifted));

/** The parameters by which servers number their pages, each with its value on the first. */
export const pagePositions = new Map(
  Object.entries({ _page: '1', page: '1', _offset: '0', _skip: '0', _getpagesoffset: '0', _startIndex: '0' }),
);

const isLaterPage = ({ bundle }: Page) =>
  linkOf(bundle, 'previous', 'prev') !== undefined ||
  (parseSearch(linkOf(bundle, 'self'))?.query ?? []).some(
    ([name, value]) => Number(value) > Number(pagePositions.get(name) ?? Infinity),
  );

/** The entries that are the search's own results, and not includes or outcomes. */
function matchesIn({ bundle }: Page, type: string | undefined): JsonObject[] {
  return asObjects(bundle?.entry).filter(({ resource, search }) => {
    if (!isResource(resource) || resource.resourceType === 'OperationOutcome') return false;
    if (isObject(search) && search.mode !== undefined && search.mode !== 'match') return false;
    if (type === undefined) return !isOnlyReferredTo(resource.resourceType);
    return type === anyType || isSameKind(resource.resourceType, type);
  });
}

function shortfallOf(chain: Page[], type: string | undefined): string | undefined {
  const [first, last] = [chain[0], chain.at(-1)];
  if (!first || isLaterPage(first) || linkOf(last?.bundle, 'next') !== undefined) return 'some pages were not received';
  const total = first.bundle?.total;
  if (typeof total !== 'number' || total === 0) return undefined;
  const distinct = new Set(
    chain
      .flatMap((page) => matchesIn(page, type))
      .map(({ resource, fullUrl }) =>
        isResource(resource) && resource.id !== undefined
          ? `${baseOf(asText(fullUrl))} ${labelOf(resource)}`
          : resource,
      ),
  );
  return distinct.size < total ? `only ${distinct.size} of ${total} came` : undefined;
}

/** Pages joined by their `next` links. Each page is in some chain, even if the links go round in a circle. */
function chainsOf(pages: Page[]): Page[][] {
  const byUrl = new Map<string | undefined, Page>(pages.map((page) => [linkOf(page.bundle, 'self'), page]));
  for (const page of pages) if (page.asked?.by === 'cairn') byUrl.set(page.asked.url, page);
  byUrl.delete(undefined);
  const after = (page: Page) => byUrl.get(linkOf(page.bundle, 'next'));
  const followers = new Set(pages.map(after));
  const chained = new Set<Page>();
  return [...pages.filter((page) => !followers.has(page)), ...followers].flatMap((start) => {
    if (!start || chained.has(start)) return [];
    const chain = new Set([start]);
    for (const page of chain) {
      chained.add(page);
      chain.add(after(page) ?? start);
    }
    return [[...chain]];
  });
}

const codesOf = (value: string) => value.split(',').map((token) => token.slice(token.indexOf('|') + 1));

/** What a server says that it searched for, beyond what it was asked. It may reorder codes, or add their systems. */
function addedBy(server: Query, asked: Query): Query {
  const echoes = ([name, value]: Query[number]) =>
    asked.some(([own, wanted]) => {
      const given = own === name ? new Set(codesOf(value)) : undefined;
      return given && codesOf(wanted).every((code) => given.has(code));
    });
  return server.filter((parameter) => !echoes(parameter));
}

interface Read extends Search {
  group?: string;
  next?: string;
  path: string;
}

function readChain(chain: Page[]): Read[] {
  const [{ asked, bundle, path }] = chain as [Page];
  const said = parseSearch(linkOf(bundle, 'self'));
  const wanted = parseSearch(asked?.whole);
  const fault = chain.find((page) => page.fault !== undefined)?.fault;
  const next = fault === undefined ? linkOf(chain.at(-1)?.bundle, 'next') : undefined;
  const read = (search: Pick<Search, 'type' | 'query'>, cause: string | undefined, group?: string): Read => ({
    ...search,
    ...{ complete: cause === undefined, cause, group, next, path },
  });

  if (asked && wanted) {
    const group = `${asked.by} ${asked.whole}`;
    const results = asObjects(bundle?.entry).filter(
      ({ resource, search }) =>
        asObject(resource)?.resourceType !== 'OperationOutcome' && asObject(search)?.mode !== 'include',
    );
    const isOther = said
      ? said.type !== anyType && !isSameKind(said.type, wanted.type)
      : results.length > 0 && matchesIn({ bundle, path }, wanted.type).length === 0;
    // Data counts for what it is, wherever it is put.
    if (isOther) {
      const itself = readChain([{ ...chain[0], path, asked: undefined }, ...chain.slice(1)]);
      return asked.isExtra ? itself : [read(wanted, 'other data came in its place', group), ...itself];
    }
    const query = [...wanted.query, ...addedBy(said?.query ?? [], parseSearch(asked.url)?.query ?? [])];
    const cause = fault ?? shortfallOf(chain, wanted.type);
    const type = said && said.type !== anyType ? said.type : wanted.type;
    return asked.isExtra && cause === undefined ? [] : [read({ type, query }, cause, group)];
  }

  const search = bundle?.type === 'searchset' ? said : undefined;
  const cause = fault ?? shortfallOf(chain, bundle?.type === 'searchset' ? search?.type : anyType);
  if (search) return [read(search, cause)];
  if (cause === undefined) return [];
  const named = /(?:^|\/)([A-Z][A-Za-z]+)(?:\/[^/?]+|\?.*|$)/.exec(asked?.url ?? '')?.[1];
  const held = bundle?.type === 'searchset' ? chain.flatMap((page) => matchesIn(page, undefined)) : [];
  const types =
    named !== undefined && isResourceType(named)
      ? [named]
      : held.map(({ resource }) => (resource as Resource).resourceType);
  return [...new Set(types.length > 0 ? types : [anyType])].map((type) => read({ type, query: [] }, cause));
}

/** A search is complete when each of its requests has all its pages, and none of them has a fault. */
export function readSearches(pages: Page[]): { searches: (Search & { path: string })[]; nextPages: NextPage[] } {
  const reads = chainsOf(pages).flatMap(readChain);
  const groups = new Map<unknown, Search & { path: string }>();
  for (const read of reads) {
    const { group, next: _, ...search } = read;
    const earlier = groups.get(group ?? read);
    const query = earlier ? [...earlier.query, ...addedBy(search.query, earlier.query)] : search.query;
    groups.set(group ?? read, { ...(earlier && search.complete ? earlier : search), query });
  }
  const nextPages = reads.flatMap(({ type, next }) => (next === undefined ? [] : { type, url: next }));
  return { searches: [...groups.values()], nextPages };
}
