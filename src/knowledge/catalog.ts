import { asText } from '../fhir/json.js';
import type { Release } from '../store/revisions.js';
import { artifactOf, isActive, type Artifact } from './artifact.js';
import { metadataReference } from './metadata.js';
import { compareVersions } from './version-order.js';

/** The newest first. A retired version comes after all that are not. */
function byPreference(a: Artifact, b: Artifact): number {
  const retired = ({ metadata }: Artifact) => Number(metadata.status === 'retired');
  const version = ({ metadata, content }: Artifact) => metadata.version ?? content.modelInfo?.version;
  return retired(a) - retired(b) || compareVersions(version(b), version(a)) || b.sequence - a.sequence;
}

/** The OID in `1.2.3`, `urn:oid:1.2.3` or a URL that ends in one, as the Value Set Authority Center's do. */
const oidIn = (text: string | undefined) => /(?:^|^urn:oid:|\/ValueSet\/)([0-2](?:\.\d+){2,})$/.exec(text ?? '')?.[1];

function lookupKeys({ type, metadata: { url, name, title, identifiers }, resource }: Artifact): string[] {
  const oids = [url, resource.id, ...identifiers.map(({ value }) => asText(value))].map(oidIn);
  return [
    url && `url ${url}`,
    ...oids.map((oid) => oid && `oid ${oid}`),
    name && `name ${name}`,
    type === 'ValueSet' && title && `name ${title}`,
  ].flatMap((key) => (key ? `${type} ${key}` : []));
}

interface Index {
  byPath: Map<string, Artifact>;
  byKey: Map<string, Artifact[]>;
}

function indexOf(artifacts: Iterable<Artifact>): Index {
  const byPath = new Map([...artifacts].map((artifact) => [artifact.path, artifact]));
  for (const artifact of byPath.values()) {
    const reference = metadataReference(artifact.resource);
    if (reference === undefined || reference.startsWith('#')) continue;
    byPath.set(artifact.path, artifactOf(artifact.resource, artifact, byPath.get(reference)?.resource));
  }
  const byKey = new Map<string, Artifact[]>();
  for (const artifact of byPath.values()) {
    for (const key of new Set(lookupKeys(artifact))) {
      const namesakes = byKey.get(key);
      if (namesakes) namesakes.push(artifact);
      else byKey.set(key, [artifact]);
    }
  }
  return { byPath, byKey };
}

/** On what terms things were published. */
export interface Publications {
  releaseOf(artifact: Artifact): Release | undefined;
  /** The paths of the drafts that an active artifact may use. */
  restsOn(artifact: Artifact): readonly string[];
  /** For a module that was pushed as a draft and is unchanged: the paths of all that it was pushed with. */
  sentWith(artifact: Artifact): string[] | undefined;
  /** The paths of the only drafts that an artifact sees. Undefined if it sees all. */
  draftsSeenBy(catalog: Catalog, artifact: Artifact): readonly string[] | undefined;
}

/**
 * All knowledge at one moment, and the one place that says what a reference means.
 * A change makes a new catalog, so an evaluation never sees half of one.
 */
export class Catalog {
  readonly #views = new Map<string, Catalog>();
  #unfenced?: Catalog;

  private constructor(
    private readonly index: Index,
    /** Absent where nothing is live, as among an author's files: every artifact then sees all the others. */
    readonly publications?: Publications,
    /** For a view: the only drafts that it shows. */
    private readonly drafts?: ReadonlySet<string>,
  ) {}

  static of(artifacts: Iterable<Artifact>, publications?: Publications): Catalog {
    return new Catalog(indexOf(artifacts), publications);
  }

  /** A catalog with these artifacts put in, or taken out where the value is undefined. */
  with(changes: ReadonlyMap<string, Artifact | undefined>): Catalog {
    const artifacts = [...new Map([...this.index.byPath, ...changes]).values()];
    return Catalog.of(
      artifacts.filter((artifact) => artifact !== undefined),
      this.publications,
    );
  }

  publishedAs(publications: Publications): Catalog {
    return new Catalog(this.index, publications);
  }

  /** The catalog in which what is active sees as much as a draft. */
  get unfenced(): Catalog {
    return this.publications ? (this.#unfenced ??= new Catalog(this.index)) : this;
  }

  /** What is active, and these drafts. */
  showing(drafts: readonly string[]): Catalog {
    const key = drafts.toSorted().join();
    let view = this.#views.get(key);
    if (!view) this.#views.set(key, (view = new Catalog(this.index, undefined, new Set(drafts))));
    return view;
  }

  /**
   * Where the references of an artifact, and of all that it uses, are looked up. A draft sees everything,
   * but one that was pushed sees what it would if it were published. What is active sees only what is active,
   * and the drafts that it rested on when it was activated.
   */
  seenBy(artifact: Artifact): Catalog {
    const drafts = this.publications?.draftsSeenBy(this, artifact);
    return drafts ? this.showing(drafts) : this;
  }

  all(): Artifact[] {
    return [...this.index.byPath.values()].filter((artifact) => this.#shows(artifact));
  }

  ofType(...types: readonly string[]): Artifact[] {
    return this.all().filter(({ type }) => types.includes(type));
  }

  /** By `Type/id`. */
  get(path: string): Artifact | undefined {
    const artifact = this.index.byPath.get(path);
    return artifact && this.#shows(artifact) ? artifact : undefined;
  }

  /** All versions with this name, best first. */
  named(type: string, name: string): Artifact[] {
    return this.#lookUp(type, `name ${name}`);
  }

  /** All versions that a reference may mean, best first. It may be a canonical URL, an OID, `Type/id` or a name. */
  versionsOf(type: string, reference: string): Artifact[] {
    const local = reference.startsWith(`${type}/`) ? reference.slice(type.length + 1) : undefined;
    // By convention a library's canonical URL ends in its CQL name, and bare CQL has no URL to match.
    const tail = type === 'Library' ? /\/Library\/([^/]+)$/.exec(reference)?.[1] : undefined;
    const byId = this.get(`${type}/${local ?? reference}`);
    const ways = [
      () => this.#lookUp(type, `url ${reference}`),
      () => this.#lookUp(type, `oid ${oidIn(reference)}`),
      () => (byId ? [byId] : []),
      () => this.named(type, local ?? reference),
      () => (tail === undefined ? [] : this.named(type, tail).filter(({ metadata }) => metadata.url === undefined)),
    ];
    for (const way of ways) {
      const found = way();
      if (found.length > 0) return found;
    }
    return [];
  }

  /** The version may follow a `|` in the reference. With none, the newest is meant. */
  resolve(type: string, versioned: string, wanted?: string): Artifact | undefined {
    const [reference = '', version = wanted] = versioned.split('|');
    const found = this.versionsOf(type, reference);
    if (version === undefined) return found[0];
    // `Library/Rules|2` may find version 1 by its id: version 2 then has the same name and another id.
    const namesakes = found.flatMap(({ metadata: { name } }) =>
      type === 'Library' && name ? this.named(type, name) : [],
    );
    return [...found, ...namesakes].find(({ metadata }) => metadata.version === version);
  }

  /** Says that a reference finds nothing, and which versions it would have found. */
  explainMissing(type: string, versioned: string, wanted?: string): string {
    const [reference = '', version = wanted] = versioned.split('|');
    const others = this.versionsOf(type, reference).map(({ metadata }) => metadata.version ?? 'unversioned');
    const upload = this.drafts ? 'Upload it (as active, if the module is)' : 'Upload it';
    const remedy =
      others.length > 0 ? `Versions that are: ${others.join(', ')}.` : `${upload}, or add it to the content.`;
    return `${type} ${reference}${version === undefined ? '' : ` version ${version}`} is not loaded. ${remedy}`;
  }

  #lookUp(type: string, key: string): Artifact[] {
    return (this.index.byKey.get(`${type} ${key}`) ?? []).filter((found) => this.#shows(found)).sort(byPreference);
  }

  #shows(artifact: Artifact): boolean {
    return !this.drafts || isActive(artifact) || this.drafts.has(artifact.path);
  }
}

/** Remembers what was derived from an artifact for as long as its catalog lives. */
export function perCatalog<T>(derive: (catalog: Catalog, artifact: Artifact) => T): typeof derive {
  const memory = new WeakMap<Catalog, WeakMap<Artifact, T>>();
  return (catalog, artifact) => {
    let known = memory.get(catalog);
    if (!known) memory.set(catalog, (known = new WeakMap<Artifact, T>()));
    if (!known.has(artifact)) known.set(artifact, derive(catalog, artifact));
    return known.get(artifact) as T;
  };
}
