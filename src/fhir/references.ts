import { asObject, asObjects, isResource, type Resource } from './json.js';

export interface Located {
  resource: Resource;
  fullUrl?: string;
}

const literal = /^(?:(.*)\/)?([A-Z][A-Za-z]+\/[^/#?]+)(?:\/_history\/([^/]+))?$/;

/** `Type/id` from a relative, absolute or versioned reference. */
export const typeAndId = (reference: string): string | undefined => literal.exec(reference)?.[2];

/** The server that an absolute URL names. One server is reached by http and https alike. */
export const baseOf = (url: string | undefined): string | undefined =>
  /^https?:\/\/(.+)/i.exec(literal.exec(url ?? '')?.[1] ?? '')?.[1]?.toLowerCase();

/** A base that is not known may be any. */
export const mayBeOneServer = (a: string | undefined, b: string | undefined) =>
  a === undefined || b === undefined || a === b;

export function labelOf(resource: Resource): string {
  return resource.id === undefined ? resource.resourceType : `${resource.resourceType}/${resource.id}`;
}

/** Follows references of every form among some resources. A resource is known by its server and its id. */
export class References {
  readonly #named = new Map<string, Located[]>();
  readonly #bases = new Map<Resource, string | undefined>();

  /** `repeats` are copies of resources in `entries`, and are found only by their own `fullUrl`. */
  constructor(entries: readonly Located[], repeats: readonly Located[]) {
    const add = (name: string, entry: Located) => {
      const known = this.#named.get(name);
      if (known) known.push(entry);
      else this.#named.set(name, [entry]);
    };
    for (const entry of entries) {
      const { resource, fullUrl } = entry;
      const names = resource.id === undefined ? [] : [labelOf(resource), `urn:uuid:${resource.id}`];
      if (fullUrl !== undefined) names.push(typeAndId(fullUrl) ?? fullUrl);
      for (const name of new Set(names)) add(name, entry);
    }
    for (const entry of repeats) {
      const name = typeAndId(entry.fullUrl ?? '') ?? entry.fullUrl;
      if (name !== undefined && !this.#named.has(name)) add(name, entry);
    }
    for (const { resource, fullUrl } of [...entries, ...repeats])
      if (fullUrl !== undefined) this.#bases.set(resource, baseOf(fullUrl));
  }

  /** Several only if nothing says which is meant. */
  candidates(reference: string, from?: Resource): Resource[] {
    const hash = reference.indexOf('#');
    if (hash >= 0) {
      const contained = asObjects(from?.contained).find(({ id }) => id === reference.slice(hash + 1));
      return isResource(contained) ? [contained] : [];
    }
    const [, , name = reference, version] = literal.exec(reference) ?? [];
    // A relative reference is to the server of the resource that holds it.
    const base = baseOf(reference) ?? (from && this.#bases.get(from));
    let found = (this.#named.get(name) ?? []).filter(({ fullUrl }) => mayBeOneServer(baseOf(fullUrl), base));
    const preferences = [
      ({ fullUrl }: Located) => fullUrl === reference || (base !== undefined && baseOf(fullUrl) === base),
      ({ resource }: Located) => version !== undefined && asObject(resource.meta)?.versionId === version,
    ];
    for (const isPreferred of preferences)
      if (found.length > 1 && found.some(isPreferred)) found = found.filter(isPreferred);
    return found.map(({ resource }) => resource);
  }
}
