import { isOnlyReferredTo, referencesTo } from '../chart/references.js';
import { linkOf, resourcesIn, searchset } from '../chart/supplied-data.js';
import { labelOf, typeAndId } from '../fhir/chart.js';
import { asObjects, isResource, type JsonObject, type Resource } from '../fhir/json.js';
import { isResourceType } from '../fhir/model/fit.js';
import { errorIssue, operationOutcome } from '../fhir/outcome.js';
import { Connection, FetchFailure, type FetchSettings } from './connection.js';
import { asServed, containedResults } from './older-servers.js';
import { isPlainId, type Fetched, type FhirServer, type Wanted } from './wanted.js';

const typeOf = (url: string) => /^\w*/.exec(url)?.[0] ?? '';

/** Fetches in parallel. Whatever cannot be had stays unknown, with its cause. */
export async function fetchWanted(wanted: Wanted, server: FhirServer, settings: FetchSettings): Promise<Fetched> {
  const fetching = new Fetching(new Connection(server, settings), wanted);
  await Promise.all([
    ...wanted.searches.map((search) => fetching.search(search)),
    ...wanted.pages.map(({ type, url }) => fetching.pages(type, url)),
    ...wanted.reads.map((reference) => fetching.read(reference)),
  ]);
  return { resources: fetching.resources, failures: fetching.failures };
}

class Fetching implements Fetched {
  readonly resources: Resource[] = [];
  readonly failures: Fetched['failures'] = [];
  /** Searches and references, so that each is asked for once. */
  readonly #asked = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly wanted: Wanted,
  ) {}

  async search(search: string): Promise<void> {
    const served = await asServed(search, this.wanted.patientId, this.connection);
    const onlyInReports = typeOf(served) === 'DiagnosticReport' && typeOf(search) === 'Observation';
    if (onlyInReports) this.failures.push({ type: 'Observation', cause: 'the server has only laboratory reports' });
    await this.pages(typeOf(served), served, served.includes('?subject=') ? ['Observation'] : []);
  }

  /** All the pages from `url` on become one Bundle, whose self link says what was asked. */
  async pages(type: string, url: string, alsoFollowed: string[] = []): Promise<void> {
    if (!this.#isNew(url)) return;
    const entries: JsonObject[] = [];
    let total: JsonObject['total'];
    try {
      const visited = new Set<string>();
      for (let next: string | undefined = url; next !== undefined;) {
        if (visited.has(next)) throw new FetchFailure("the FHIR server's pages go round in a circle");
        visited.add(next);
        const page = await this.connection.get(next);
        entries.push(...this.#entriesOf(page));
        // A page that continues a search gives the total of all its pages, and the first page has said it.
        if (this.wanted.pages.every((held) => held.url !== url)) total ??= page.total;
        next = linkOf(page, 'next');
      }
    } catch (error) {
      entries.push({ resource: this.#fail(type, error) });
    }
    const bundle = { ...searchset(url, entries), total };
    const found = resourcesIn(bundle);
    this.resources.push(bundle, ...found.flatMap(containedResults));

    for (const resource of found) this.#asked.add(labelOf(resource));
    const followed = [...this.wanted.followed, ...alsoFollowed];
    await Promise.all(found.flatMap((held) => referencesTo(followed, held)).map((target) => this.read(target)));
  }

  async read(reference: string): Promise<void> {
    const path = typeAndId(reference) ?? '';
    const [type = '', id = ''] = path.split('/');
    if (!this.#isNew(path)) return;
    try {
      if (!isPlainId(id)) throw new FetchFailure('a reference to it cannot be read');
      const resource = await this.connection.get(reference);
      if (labelOf(resource) !== path) throw new FetchFailure('the FHIR server answered with another resource');
      this.resources.push(resource);
    } catch (error) {
      const outcome = { resource: this.#fail(type, error) };
      // One result that cannot be had leaves the patient's results incomplete.
      const isSearched = type !== 'Patient' && !isOnlyReferredTo(type);
      this.resources.push(isSearched ? searchset(type, [outcome]) : outcome.resource);
    }
  }

  #isNew(url: string): boolean {
    return !this.#asked.has(url) && this.#asked.add(url).has(url);
  }

  #entriesOf(page: Resource): JsonObject[] {
    const entries = asObjects(page.entry);
    const isData = ({ resource }: JsonObject) => isResource(resource) && isResourceType(resource.resourceType);
    if (page.resourceType !== 'Bundle' || !entries.every(isData))
      throw new FetchFailure('the FHIR server did not answer with a Bundle of resources');
    const isStranger = ({ resource }: JsonObject) =>
      isResource(resource) && resource.resourceType === 'Patient' && resource.id !== this.wanted.patientId;
    return entries.filter((entry) => !isStranger(entry));
  }

  #fail(type: string, error: unknown): Resource {
    if (!(error instanceof FetchFailure)) throw error;
    this.failures.push({ type, cause: error.message });
    return operationOutcome([errorIssue('incomplete', `${type} could not be fetched: ${error.message}.`)]);
  }
}
