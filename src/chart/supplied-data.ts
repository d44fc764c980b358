import { labelOf, type ChartEntry } from '../fhir/chart.js';
import { settleIds } from '../fhir/ids.js';
import { asObject, asObjects, asText, isObject, isResource, type JsonObject, type Resource } from '../fhir/json.js';
import { isResourceType } from '../fhir/model/fit.js';
import { unreadable, warningIssue, type Issue } from '../fhir/outcome.js';

/** A search whose results the caller sent. */
export interface Search {
  type: string;
  query: [name: string, value: string][];
  /** False if pages are missing or the search failed. */
  complete: boolean;
}

/** The patient data that came with a request. */
export interface SuppliedData {
  entries: ChartEntry[];
  searches: Search[];
  warnings: Issue[];
}

interface Page {
  self?: string;
  next?: string;
  first: boolean;
  total?: number;
  matches: number;
  types: Set<string>;
  failed: boolean;
}

const reportsError = (outcome: Resource) => asObjects(outcome.issue).some(({ severity }) => severity !== 'information');

/** Unpacks resources and Bundles, and notes which searches they answer. */
export function readSuppliedData(resources: { json: Resource; path: string }[]): SuppliedData {
  const data: SuppliedData = { entries: [], searches: [], warnings: [] };
  const pages: Page[] = [];
  const knownTypes = new Set<string>();

  const add = (resource: Resource, fullUrl: string | undefined, path: () => string, depth: number) => {
    const type = resource.resourceType;
    if (!knownTypes.has(type) && !isResourceType(type))
      throw unreadable(`"${type}" is not a FHIR resource type.`, path());
    knownTypes.add(type);
    settleIds(resource, path);
    if (type === 'Bundle') addBundle(resource, path(), depth);
    else if (type !== 'OperationOutcome') data.entries.push({ resource, fullUrl });
    else if (reportsError(resource)) {
      const message = `${labelOf(resource)} stands where data should be, so that data is taken as unknown.`;
      const said = asObjects(resource.issue).flatMap(({ diagnostics }) => asText(diagnostics) ?? []);
      data.warnings.push(warningIssue('incomplete', [message, ...said].join(' '), path()));
    }
  };

  const addBundle = (bundle: Resource, path: string, depth: number) => {
    const entries = bundle.entry ?? [];
    if (!Array.isArray(entries)) throw unreadable('Expected a list.', `${path}.entry`);
    if (depth > 10) throw unreadable('Bundles are nested more than 10 deep.', path);
    entries.forEach((entry, index) => {
      const at = () => `${path}.entry[${index}].resource`;
      if (!isObject(entry) || entry.resourceType !== undefined)
        throw unreadable('An entry holds its resource here.', at());
      if (entry.resource === undefined) return;
      if (!isResource(entry.resource)) throw unreadable('The resource has no "resourceType".', at());
      add(entry.resource, asText(entry.fullUrl), at, depth + 1);
    });
    if (bundle.type === 'searchset') pages.push(readPage(bundle));
  };

  for (const { json, path } of resources) add(json, undefined, () => path, 0);
  data.searches = readSearches(pages);
  for (const { type } of data.searches.filter(({ complete }) => !complete)) {
    data.warnings.push(
      warningIssue('incomplete', `A search for ${type} was sent only in part. Send all of its pages.`),
    );
  }
  return data;
}

export const linkOf = (bundle: Resource, ...relations: string[]) =>
  asText(asObjects(bundle.link).find(({ relation }) => relations.includes(asText(relation) ?? ''))?.url);

export const resourcesIn = (bundle: Resource) =>
  asObjects(bundle.entry)
    .map(({ resource }) => resource)
    .filter(isResource);

/** The results of a search, all on one page. */
export const searchset = (self: string, entry: JsonObject[]): Resource => ({
  resourceType: 'Bundle',
  type: 'searchset',
  link: [{ relation: 'self', url: self }],
  entry,
});

function readPage(bundle: Resource): Page {
  const link = (...relations: string[]) => linkOf(bundle, ...relations);
  const resources = asObjects(bundle.entry)
    .filter(({ search }) => asObject(search)?.mode !== 'include')
    .map(({ resource }) => resource)
    .filter(isResource);
  const matches = resources.filter(({ resourceType }) => resourceType !== 'OperationOutcome');
  return {
    self: link('self'),
    next: link('next'),
    first: link('previous', 'prev') === undefined,
    total: typeof bundle.total === 'number' ? bundle.total : undefined,
    matches: matches.length,
    types: new Set(matches.map(({ resourceType }) => resourceType)),
    failed: resources.some((resource) => resource.resourceType === 'OperationOutcome' && reportsError(resource)),
  };
}

/** A search is complete when its pages, followed from the first by their `next` links, are all there. */
function readSearches(pages: Page[]): Search[] {
  const bySelf = new Map(pages.map((page) => [page.self, page]));
  const followed = new Set(
    pages.filter(({ self, next }) => next !== undefined && next !== self).map(({ next }) => next),
  );
  return pages
    .filter(({ self }) => !followed.has(self))
    .flatMap((start) => {
      const chain = new Set([start]);
      let last = start;
      for (const page of chain) {
        last = page;
        const next = page.next === undefined ? undefined : bySelf.get(page.next);
        if (next) chain.add(next);
      }
      const matches = [...chain].reduce((sum, page) => sum + page.matches, 0);
      const whole = start.first && last.next === undefined && matches >= (start.total ?? 0);
      const complete = whole && ![...chain].some(({ failed }) => failed);
      const search = start.self === undefined ? undefined : parseSearch(start.self);
      if (search) return [{ ...search, complete }];
      return complete ? [] : [...start.types].map((type) => ({ type, query: [], complete }));
    });
}

/** `Condition?patient=1` or `Patient/1/Condition`, with or without a base. */
export function parseSearch(url: string): Omit<Search, 'complete'> | undefined {
  const [, path = '', parameters = ''] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const [, compartment, id, type] =
    /(?:^|\/)(?:([A-Z][A-Za-z]+)\/([^/]+)\/)?([A-Z][A-Za-z]+)(?:\/_search|\/)?$/.exec(path) ?? [];
  if (type === undefined || !isResourceType(type)) return undefined;
  const query = [...new URLSearchParams(parameters)];
  if (compartment !== undefined && isResourceType(compartment)) query.push([compartment.toLowerCase(), id ?? '']);
  return { type, query };
}
