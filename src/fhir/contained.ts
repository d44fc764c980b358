import { asObjects, asText, isObject, isResource, type Json, type JsonObject, type Resource } from './json.js';

/** Replaces the references that `rename` has a new target for, however deep they lie. */
export function rewriteReferences<T extends Json | undefined>(
  json: T,
  rename: (reference: string) => string | undefined,
): T {
  if (Array.isArray(json)) return json.map((item) => rewriteReferences(item, rename)) as T;
  if (!isObject(json)) return json;
  const entries = Object.entries(json).map(([name, value]) => [
    name,
    name === 'reference' && typeof value === 'string' ? (rename(value) ?? value) : rewriteReferences(value, rename),
  ]);
  return Object.fromEntries(entries) as T;
}

const withId = ({ resourceType, id: _, ...rest }: Resource, id?: string): Resource => ({ resourceType, id, ...rest });

/** The resources contained in one response, each with an id of its own. */
export class Contained {
  readonly resources: Resource[] = [];
  readonly #ids = new Set<string>();

  /** Returns the Reference to it. */
  add(resource: Resource, fallbackId: string): JsonObject {
    const id = this.#claim(asText(resource.id) ?? fallbackId);
    const position = this.resources.length;
    this.resources.splice(position, 0, withId(this.adopt(resource, fallbackId), id));
    return { reference: `#${id}` };
  }

  /** Takes in what a resource contains, and returns it without: a contained resource may contain none (dom-2). */
  adopt({ contained, ...resource }: Resource, fallbackId = 'part'): Resource {
    const inner = asObjects(contained).filter(isResource);
    if (inner.length === 0) return resource;
    const renamed = new Map(inner.map((held) => [`#${held.id}`, this.#claim(held.id ?? fallbackId)]));
    const relink = (held: Resource) =>
      rewriteReferences(held, (old) => (renamed.has(old) ? `#${renamed.get(old)}` : undefined));
    this.resources.push(...inner.map((held) => withId(relink(held), renamed.get(`#${held.id}`))));
    return relink(resource);
  }

  #claim(wanted: string): string {
    let id = wanted;
    for (let n = 2; this.#ids.has(id); n++) id = `${wanted.slice(0, 58)}-${n}`;
    this.#ids.add(id);
    return id;
  }
}
