import type { ChartEntry } from '../fhir/chart.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { issueOfDoubt } from '../fhir/doubt.js';
import { settleIds } from '../fhir/ids.js';
import { asObject, asText, isObject, isResource, type Json, type JsonObject, type Resource } from '../fhir/json.js';
import { isResourceType } from '../fhir/model/fit.js';
import { FhirError, unreadable, warningIssue, type Issue } from '../fhir/outcome.js';
import { cutLabelOf } from './labels.js';
import { causeInOutcome } from './outcomes.js';
import { anyType, readSearches, type Asked, type NextPage, type Page, type Search } from './searches.js';

/** What a site has said of its EHR. */
export interface Site {
  /** It serves no resources of these types. */
  absentTypes: string[];
  /** The codes of its warnings that leave a search complete. */
  acceptedWarnings: string[];
}

/** Something that a caller sent, a client prefetched or Cairn fetched. */
export interface Source {
  path: string;
  /** Absent where the request failed, or where a client says that it found nothing. */
  json?: Resource;
  asked?: Asked;
  /** Why there is no answer. */
  failure?: string;
  /** For the record: a limit of how it was got. */
  note?: string;
}

/** The patient data of a call, and what is known of its gaps. */
export interface SuppliedData {
  /** An incidental resource, such as a draft order, came with the event and not from a search of the chart. */
  entries: (ChartEntry & { incidental?: boolean })[];
  /** Set by `distinctEntries`. */
  distinct?: { of: ChartEntry[]; entries: ChartEntry[] };
  searches: Search[];
  warnings: Issue[];
  nextPages?: NextPage[];
  absentTypes?: string[];
  /** Cairn said what to send, or fetched it, so what that refers to should be here too. */
  gathered?: boolean;
  /** In place of the program's own, when a record is run again. */
  undeclared?: Requirement[];
}

const bundleElements = new Set(
  'resourceType id meta language text extension identifier type timestamp base total link entry signature issues'.split(
    ' ',
  ),
);
const entryElements = new Set('id extension base link fullUrl resource search request response'.split(' '));

const strayIn = (object: JsonObject, known: Set<string>) =>
  Object.keys(object).find(
    (name) => !known.has(name) && !name.startsWith('_') && name !== 'fhir_comments' && object[name] != null,
  );

const isLink = (link: Json) => isObject(link) && typeof link.relation === 'string' && typeof link.url === 'string';

function faultOfBundle(bundle: Resource): string | undefined {
  const { total, link } = bundle;
  const [stray, label] = [strayIn(bundle, bundleElements), cutLabelOf(bundle)];
  if (stray !== undefined) return `it came in a Bundle with the unknown element "${stray}"`;
  if (total != null && !(Number.isInteger(total) && Number(total) >= 0)) return "its Bundle's total is not a count";
  if (link != null && !(Array.isArray(link) && link.every(isLink))) return "its Bundle's links cannot be read";
  return label && `it came marked as ${label}`;
}

/** Why an entry of a Bundle, or a prefetch in that form, does not hold what it should. */
export function faultOfEntry(entry: JsonObject): string | undefined {
  const status = asObject(entry.response)?.status;
  const code = typeof status === 'number' || typeof status === 'string' ? /^\s*(\d{3})/.exec(String(status))?.[1] : '';
  if (status != null && !code?.startsWith('2')) return `the EHR answered ${code || 'with no clear status'}`;
  const stray = strayIn(entry, entryElements);
  if (stray !== undefined) return `an entry has the unknown element "${stray}"`;
  const isDeletion = asObject(entry.request)?.method === 'DELETE';
  return entry.resource === undefined && !isDeletion ? 'an entry holds no resource' : undefined;
}

const isBatch = ({ type }: Resource) => type === 'batch-response' || type === 'transaction-response';

/** Unpacks what was sent. Whatever is neither a resource nor understood leaves a page with a fault. */
class Reader {
  readonly entries: ChartEntry[] = [];
  readonly pages: Page[] = [];
  readonly #knownTypes = new Set<string>();

  constructor(private readonly accepted: readonly string[]) {}

  read({ json, path, asked, failure }: Source): void {
    if (!json) return void this.pages.push({ asked, path, fault: failure });
    try {
      this.#answer(json, undefined, path, asked, 0);
    } catch (error) {
      // The caller can mend what they sent, but not what Cairn fetched.
      if (asked?.by !== 'cairn' || !(error instanceof FhirError)) throw error;
      this.pages.push({ asked, path, fault: 'the FHIR server did not answer with a Bundle of resources' });
    }
  }

  #answer(json: Resource, fullUrl: string | undefined, path: string, asked: Asked | undefined, depth: number): void {
    if (json.resourceType === 'Bundle') return this.#bundle(json, path, asked, depth);
    let fault = this.#resource(json, fullUrl, () => path, depth);
    // In place of a result, any outcome is a failure, however mild its issues.
    if (asked && json.resourceType === 'OperationOutcome') fault ??= 'the EHR could not retrieve it';
    if (asked?.whole !== undefined) fault ??= 'the EHR did not answer with a Bundle';
    if (fault !== undefined) this.pages.push({ asked, path, fault });
  }

  /** Gives the cause, if the resource says that data is missing. */
  #resource(resource: Resource, fullUrl: string | undefined, path: () => string, depth: number): string | undefined {
    const type = resource.resourceType;
    if (!this.#knownTypes.has(type) && !isResourceType(type))
      throw unreadable(`"${type}" is not a FHIR resource type.`, path());
    this.#knownTypes.add(type);
    settleIds(resource, path);
    if (type === 'OperationOutcome') return causeInOutcome(resource, this.accepted);
    if (type === 'Bundle') this.#bundle(resource, path(), undefined, depth);
    else this.entries.push({ resource, fullUrl });
    return undefined;
  }

  #bundle(bundle: Resource, path: string, asked: Asked | undefined, depth: number): void {
    const entries = bundle.entry ?? [];
    if (!Array.isArray(entries)) throw unreadable('Expected a list.', `${path}.entry`);
    if (depth > 10) throw unreadable('Bundles are nested more than 10 deep.', path);
    let fault = faultOfBundle(bundle);
    if (isResource(bundle.issues)) fault ??= causeInOutcome(bundle.issues, this.accepted);

    entries.forEach((entry, index) => {
      const at = () => `${path}.entry[${index}].resource`;
      if (!isObject(entry) || entry.resourceType !== undefined)
        throw unreadable('An entry holds its resource here.', at());
      const { resource, request, fullUrl } = entry;
      if (resource !== undefined && !isResource(resource))
        throw unreadable('The resource has no "resourceType".', at());
      const failure = faultOfEntry(entry);
      if (!isBatch(bundle)) {
        const said = resource && this.#resource(resource, asText(fullUrl), at, depth + 1);
        fault ??= failure ?? said;
        return;
      }
      const url = asText(asObject(request)?.url);
      const own = asked ?? (url === undefined ? undefined : { url, by: 'client' as const });
      if (failure !== undefined) this.pages.push({ asked: own, path: at(), fault: failure });
      if (resource) this.#answer(resource, asText(fullUrl), at(), own, depth + 1);
    });

    const { type } = bundle;
    const isResult =
      type === 'searchset' || type === 'collection' || (entries.length > 0 && (type === undefined || isBatch(bundle)));
    if (asked?.whole !== undefined && !isResult) fault ??= 'it came in a Bundle that is not the result of a search';
    if (!isBatch(bundle) || fault !== undefined) this.pages.push({ asked, bundle, path, fault });
  }
}

/** The one reader of patient data: for inputData, prefetch, fetched pages and events alike. */
export function readSuppliedData(sources: Source[], site?: Site): SuppliedData {
  const reader = new Reader(site?.acceptedWarnings ?? []);
  for (const source of sources) reader.read(source);
  const { searches, nextPages } = readSearches(reader.pages);
  const warnings = searches.flatMap(({ type, cause, path }) => {
    if (cause === undefined) return [];
    return {
      ...issueOfDoubt({ about: 'kind', type: type === anyType ? 'The data' : type, why: cause }),
      element: path,
    };
  });
  return {
    entries: reader.entries,
    searches: searches.map(({ path: _, ...search }) => search),
    warnings: [
      ...warnings,
      ...sources.flatMap(({ note }) => (note === undefined ? [] : warningIssue('not-supported', note))),
    ],
    nextPages,
    absentTypes: site?.absentTypes,
    gathered: sources.some(({ asked }) => asked !== undefined),
  };
}

/** For the orders or the data of an event. A part that is missing could not even be named, so the call is refused. */
export function readWhole(sources: Source[], site?: Site): ChartEntry[] {
  const { entries, warnings } = readSuppliedData(sources, site);
  if (warnings.length === 0) return entries;
  throw new FhirError(
    'unreadable',
    warnings.map((issue) => ({ ...issue, severity: 'error' })),
  );
}
