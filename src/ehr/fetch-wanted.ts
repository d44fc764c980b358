import { referencesTo } from '../chart/references.js';
import { linkOf, resourcesIn, type Asked } from '../chart/searches.js';
import type { Source } from '../chart/supplied-data.js';
import { isOnlyReferredTo } from '../fhir/compartment.js';
import { asObject, type Resource } from '../fhir/json.js';
import { labelOf, typeAndId } from '../fhir/references.js';
import { Connection, FetchFailure, type FetchSettings, type Server } from './connection.js';
import { containedResults, isOfLaboratory, olderSearch } from './older-servers.js';
import { fetchPlans, type Need, type SearchPlan } from './searches.js';
import { isPlainId, type Wanted } from './wanted.js';

/** Past this many further pages of a prefetch, a search of our own with larger pages is quicker. */
const mostPagesContinued = 3;

/** The answers to one or more requests. */
interface Answers {
  sources: Source[];
  failure?: FetchFailure;
}

const path = 'fetched';

/** Fetches in parallel. What came is given as it came, for the one reader of patient data to judge. */
export async function fetchWanted(wanted: Wanted, server: Server, settings: FetchSettings): Promise<Source[]> {
  const fetching = new Fetching(new Connection(server, settings), wanted);
  const found = await Promise.all([
    ...wanted.searches.map(({ need, pages }) => fetching.search(need, pages)),
    ...wanted.reads.map((reference) => fetching.read(reference)),
  ]);
  return found.flat();
}

function asFailure(error: unknown): FetchFailure {
  if (error instanceof FetchFailure) return error;
  throw error;
}

const joined = (all: Answers[]): Answers => ({
  sources: all.flatMap(({ sources }) => sources),
  failure: all.find(({ failure }) => failure?.refusal)?.failure ?? all.find(({ failure }) => failure)?.failure,
});

class Fetching {
  /** References, so that each is asked for once. */
  readonly #had = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly wanted: Wanted,
  ) {}

  async search(need: Need, nextPages: string[]): Promise<Source[]> {
    const continued = joined(
      await Promise.all(nextPages.map((url) => this.#pages({ url, by: 'cairn' }, mostPagesContinued))),
    );
    if (nextPages.length > 0 && !continued.failure) return this.#withReferred(continued.sources);

    const older = isOfLaboratory(need.type) ? await this.#ofOlderServer(need.type) : undefined;
    if (older) return older;
    const { sources, failure } = await this.#firstAccepted(fetchPlans(need, this.wanted.patientId));
    return (failure && (await this.#ofOlderServer(need.type))) ?? this.#withReferred(sources);
  }

  async read(reference: string): Promise<Source[]> {
    const url = typeAndId(reference) ?? '';
    const [type = '', id = ''] = url.split('/');
    if (this.#had.has(reference)) return [];
    this.#had.add(reference);
    try {
      if (!isPlainId(id)) throw new FetchFailure('a reference to it cannot be read');
      // Not every server reads by version, and what a drug is does not change with its version.
      const json = await this.connection.get(reference.replace(/\/_history\/[^/]+$/, ''));
      if (labelOf(json) !== url) throw new FetchFailure('the FHIR server answered with another resource');
      return [{ path, json, asked: { url, by: 'cairn' } }];
    } catch (error) {
      // One result that cannot be had leaves the patient's results incomplete.
      const whole = type === 'Patient' || isOnlyReferredTo(type) ? undefined : type;
      return [{ path, failure: asFailure(error).message, asked: { url, by: 'cairn', whole } }];
    }
  }

  async #firstAccepted(plans: SearchPlan[]): Promise<Answers> {
    let answers: Answers = { sources: [] };
    for (const plan of plans) {
      answers = await this.#answersTo(plan);
      if (!answers.failure?.refusal) break;
    }
    return answers;
  }

  async #answersTo({ whole, parts, extras }: SearchPlan): Promise<Answers> {
    const all = (urls: string[], isExtra: boolean) =>
      Promise.all(urls.map((url) => this.#pages({ url, whole, isExtra, by: 'cairn' })));
    const [needed, added] = await Promise.all([all(parts, false), all(extras, true)]);
    const supported = added.filter(({ failure }) => failure?.refusal !== 'unsupported');
    const answers = joined([...needed, ...supported]);
    if (answers.failure || supported.length === added.length) return answers;

    // The categories may not be all that there is. Only a server that insists on one is taken to have no others.
    const inOne = await this.#pages({ url: whole, whole, by: 'cairn' });
    if (inOne.failure?.refusal !== 'unsupported') return inOne.failure ? joined([answers, inOne]) : inOne;
    const note = `The FHIR server gives ${whole.split('?')[0]} only by category, so any in other categories than Cairn asks for were not seen.`;
    return { sources: answers.sources.map((source, index) => (index === 0 ? { ...source, note } : source)) };
  }

  async #ofOlderServer(type: string): Promise<Source[] | undefined> {
    const url = await olderSearch(type, this.wanted.patientId, this.connection);
    if (url === undefined) return undefined;
    const { sources } = await this.#pages({ url, whole: url, by: 'cairn' });
    if (type === 'Observation')
      sources.push({ path, failure: 'the server has only laboratory reports', asked: { url: type, by: 'cairn' } });
    return this.#withReferred(sources, url.includes('?subject=') ? ['Observation'] : []);
  }

  /** A request and the pages that follow it. */
  async #pages(first: Asked, most = Infinity): Promise<Answers> {
    const sources: Source[] = [];
    const visited = new Set<string>();
    try {
      for (let url: string | undefined = first.url; url !== undefined;) {
        if (visited.has(url)) throw new FetchFailure("the FHIR server's pages go round in a circle");
        if (visited.add(url).size > most) throw new FetchFailure('it has too many pages');
        const json = this.#withoutStrangers(await this.connection.get(url));
        sources.push({ path, json, asked: url === first.url ? first : { url, by: 'cairn' } });
        url = linkOf(json, 'next');
      }
      return { sources };
    } catch (error) {
      // Only a first request can have been refused for its parameters.
      const { message } = asFailure(error);
      const failure = sources.length === 0 ? asFailure(error) : new FetchFailure(message);
      return { sources: [...sources, { path, failure: message, asked: first }], failure };
    }
  }

  /** An include can bring other Patients, such as a specimen's donor. */
  #withoutStrangers(page: Resource): Resource {
    if (!Array.isArray(page.entry)) return page;
    const entry = page.entry.filter((held) => {
      const resource = asObject(asObject(held)?.resource);
      return resource?.resourceType !== 'Patient' || resource.id === this.wanted.patientId;
    });
    return { ...page, entry };
  }

  async #withReferred(sources: Source[], alsoFollowed: string[] = []): Promise<Source[]> {
    const found = sources.flatMap(({ json }) => (json ? resourcesIn(json) : []));
    const labels = new Set(found.map(labelOf));
    const followed = [...this.wanted.followed, ...alsoFollowed];
    const references = found.flatMap((held) => referencesTo(followed, held));
    const read = await Promise.all(
      references
        .filter((reference) => !labels.has(typeAndId(reference) ?? ''))
        .map((reference) => this.read(reference)),
    );
    return [...sources, ...found.flatMap(containedResults).map((json) => ({ path, json })), ...read.flat()];
  }
}
