import { asObjects, asText, isResource, type Resource } from './json.js';
import { warningIssue, type Issue } from './outcome.js';

export interface ChartEntry {
  resource: Resource;
  fullUrl?: string;
}

/** Who the chart is about. A caller may name the patient without sending the resource. */
export interface ChartSubject {
  patient?: Resource;
  /** Every other reference that means this patient: a `fullUrl`, or the operation's `patient`. */
  references: string[];
}

/** The elements that say whose chart a resource belongs to. */
const ownerElements = ['subject', 'patient', 'beneficiary', 'for'];

/** `Type/id` from a relative, absolute or versioned reference. */
export function typeAndId(reference: string): string | undefined {
  return /(?:^|\/)([A-Z][A-Za-z]+\/[^/#?]+)(?:\/_history\/[^/]+)?$/.exec(reference)?.[1];
}

export function labelOf(resource: Resource): string {
  return resource.id === undefined ? resource.resourceType : `${resource.resourceType}/${resource.id}`;
}

/** One patient's data for one evaluation. Nothing is examined until its type is asked for. */
export class Chart {
  /** Grows as types are read. */
  readonly warnings: Issue[] = [];
  readonly patient: Resource | undefined;
  readonly #entries: readonly ChartEntry[];
  readonly #patientReferences: Set<string>;
  readonly #all = new Map<string, Resource[]>();
  readonly #inScope = new Map<string, Resource[]>();
  readonly #consulted = new Set<Resource>();
  #byReference: Map<string, Resource> | undefined;

  constructor(entries: readonly ChartEntry[], { patient, references }: ChartSubject) {
    this.#entries = entries;
    this.patient = patient;
    this.#patientReferences = new Set(
      references.flatMap((reference) => [reference, typeAndId(reference) ?? reference]),
    );
    if (patient?.id !== undefined) this.#patientReferences.add(labelOf(patient)).add(`urn:uuid:${patient.id}`);
    for (const { resource } of entries) {
      const sameType = this.#all.get(resource.resourceType);
      if (sameType) sameType.push(resource);
      else this.#all.set(resource.resourceType, [resource]);
    }
  }

  types(): string[] {
    return [...new Set([...this.#all.keys(), ...(this.patient ? ['Patient'] : [])])];
  }

  /** The resources of a type, without those that belong to someone else. */
  ofType(type: string): readonly Resource[] {
    if (type === 'Patient') return this.patient ? [this.patient] : [];
    let resources = this.#inScope.get(type);
    if (!resources) {
      resources = (this.#all.get(type) ?? []).filter((resource) => this.#admits(resource));
      this.#inScope.set(type, resources);
    }
    return resources;
  }

  /** Follows a reference to a resource in the chart, or to one contained in `from`. */
  resolve(reference: string, from?: Resource): Resource | undefined {
    const hash = reference.indexOf('#');
    if (hash >= 0) {
      const id = reference.slice(hash + 1);
      const contained = asObjects(from?.contained).find((candidate) => candidate.id === id);
      return isResource(contained) ? contained : undefined;
    }
    this.#byReference ??= indexByReference(this.#entries);
    const found = this.#byReference.get(reference) ?? this.#byReference.get(typeAndId(reference) ?? reference);
    if (found) this.#consulted.add(found);
    return found;
  }

  /** For the logic to say what its retrieves returned. */
  noteConsulted(resources: readonly Resource[]): void {
    for (const resource of resources) this.#consulted.add(resource);
  }

  /** The patient, and all that a retrieve returned or a reference led to. The logic gives the same result on these alone. */
  consulted(): ChartEntry[] {
    const { patient } = this;
    const entries = this.#entries.filter(({ resource }) => resource === patient || this.#consulted.has(resource));
    return !patient || entries.some(({ resource }) => resource === patient)
      ? entries
      : [{ resource: patient }, ...entries];
  }

  /** The reference by which a resource names a patient other than this one, if it does. */
  otherPatient(resource: Resource): string | undefined {
    if (this.#patientReferences.size === 0) return undefined;
    for (const name of ownerElements) {
      const owner = resource[name];
      if (owner === undefined) continue;
      // A few resources, such as Account, can have several subjects.
      const references = asObjects(owner).map(({ reference }) => asText(reference));
      const isOther = (reference: string | undefined) =>
        reference !== undefined && !this.#patientReferences.has(reference) && this.#isOther(reference, resource);
      if (references.length > 0 && references.every(isOther)) return references[0];
    }
    return undefined;
  }

  #admits(resource: Resource): boolean {
    const other = this.otherPatient(resource);
    if (other === undefined) return true;
    const message = `${labelOf(resource)} is about ${other}, not this patient, and was left out.`;
    this.warnings.push(warningIssue('business-rule', message));
    return false;
  }

  #isOther(reference: string, from: Resource): boolean {
    const target = this.resolve(reference, from);
    if (target) return target.resourceType === 'Patient' && target !== this.patient && target.id !== this.patient?.id;
    if (reference.includes('#')) return false;
    const literal = typeAndId(reference);
    if (literal === undefined) return reference.startsWith('urn:');
    return literal.startsWith('Patient/') && !this.#patientReferences.has(literal);
  }
}

function indexByReference(entries: readonly ChartEntry[]): Map<string, Resource> {
  const index = new Map<string, Resource>();
  for (const { resource, fullUrl } of entries) {
    if (resource.id !== undefined) index.set(labelOf(resource), resource);
    if (fullUrl !== undefined) index.set(fullUrl, resource);
  }
  return index;
}
