import { asObject, asObjects, asText, type Json, type Resource } from './json.js';
import { warningIssue, type Issue } from './outcome.js';
import { baseOf, labelOf, mayBeOneServer, References, typeAndId, type Located } from './references.js';

export interface ChartEntry extends Located {
  /** Another entry stands for it, but references may still use its `fullUrl`. */
  isRepeat?: boolean;
  /** It was passed beside the chart: references can lead to it, but retrieves do not find it. */
  isApart?: boolean;
}

/** Who the chart is about. A caller may name the patient without sending the resource. */
export interface ChartSubject {
  patient?: Resource;
  /** Every other reference that means this patient: a `fullUrl`, or the operation's `patient`. */
  references: string[];
  /** The other Patients that `Patient.link` says are this person. */
  linked?: string[];
}

/** The time that the logic sees for one that a resource gives. */
export type TimeReader = (resource: Resource, time: string) => string;

/** The elements that say whose chart a resource belongs to. */
const ownerElements = ['subject', 'patient', 'beneficiary', 'for', 'individual', 'candidate'];

const ownersOf = (resource: Resource): (Json | undefined)[] =>
  resource.participant !== undefined && resource.resourceType === 'Appointment'
    ? [asObjects(resource.participant).flatMap(({ actor }) => asObjects(actor))]
    : ownerElements.map((name) => resource[name]);

/** One patient's data for one evaluation. Nothing is examined until its type is asked for. */
export class Chart {
  /** Grows as types are read. */
  readonly warnings: Issue[] = [];
  /** The resources that the logic looked into, each with the names of the elements that it asked for. */
  readonly elementsRead = new Map<Resource, string[]>();
  /** The references that the logic followed, and those that it could not. */
  readonly followed = new Set<string>();
  readonly missed = new Set<string>();
  /** What was left out as another patient's, with nothing but its name and whose it is. */
  readonly strangers: Resource[] = [];
  readonly patient: Resource | undefined;
  readonly #entries: readonly ChartEntry[];
  readonly #patientReferences: Set<string>;
  readonly #patientBases: string[];
  readonly #all = new Map<string, Resource[]>();
  readonly #inScope = new Map<string, Resource[]>();
  readonly #consulted = new Set<Resource>();
  #references: References | undefined;

  constructor(
    entries: readonly ChartEntry[],
    { patient, references, linked = [] }: ChartSubject,
    private readonly readTime?: TimeReader,
    /** The orders that are being judged. */
    readonly orders: ReadonlySet<Resource> = new Set(),
  ) {
    this.#entries = entries;
    this.patient = patient;
    this.#patientReferences = new Set(
      [...references, ...linked].flatMap((reference) => [reference, typeAndId(reference) ?? reference]),
    );
    this.#patientBases = references.flatMap((reference) => baseOf(reference) ?? []);
    if (patient?.id !== undefined) this.#patientReferences.add(labelOf(patient)).add(`urn:uuid:${patient.id}`);
    for (const { resource, isRepeat, isApart } of entries) {
      if (isRepeat || isApart) continue;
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

  /** Follows a reference to a resource in the chart, or to one contained in `from`. Undefined unless it means exactly one. */
  resolve(reference: string, from?: Resource): Resource | undefined {
    const found = this.#candidates(reference, from);
    this.noteConsulted(found);
    return found.length === 1 ? found[0] : undefined;
  }

  /** Whether it is an order that is being judged, or the Medication of one. */
  isJudged(resource: Resource): boolean {
    if (resource.resourceType !== 'Medication') return this.orders.has(resource);
    return [...this.orders].some((order) => {
      const reference = asText(asObject(order.medicationReference)?.reference);
      return reference !== undefined && this.#candidates(reference, order).includes(resource);
    });
  }

  /** For the logic to say what its retrieves returned. */
  noteConsulted(resources: readonly Resource[]): void {
    for (const resource of resources) this.#consulted.add(resource);
  }

  noteRead(resource: Resource, element: string): void {
    const names = this.elementsRead.get(resource);
    if (!names) this.elementsRead.set(resource, [element]);
    else if (!names.includes(element)) names.push(element);
  }

  /** A versioned or absolute reference as `Type/id` where that means the same, for logic that compares it with ids. */
  plainReference(from: Resource, reference: Json): Json {
    const plain = typeof reference === 'string' ? typeAndId(reference) : undefined;
    if (typeof reference !== 'string' || plain === undefined || plain === reference) return reference;
    const target = this.resolve(reference, from);
    return target && target === this.resolve(plain, from) ? plain : reference;
  }

  timeIn(resource: Resource, time: Json): Json {
    return this.readTime && typeof time === 'string' ? this.readTime(resource, time) : time;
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
    for (const owner of ownersOf(resource)) {
      if (owner === undefined) continue;
      // A few resources, such as Account and Appointment, can be about several people.
      const references = asObjects(owner).flatMap(({ reference }) => asText(reference) ?? []);
      if (references.some((reference) => this.#isOurs(reference))) continue;
      const other = references.find((reference) => this.#isOther(reference, resource));
      if (other !== undefined) return other;
    }
    return undefined;
  }

  #candidates(reference: string, from: Resource | undefined): Resource[] {
    this.#references ??= new References(
      this.#entries.filter(({ isRepeat }) => !isRepeat),
      this.#entries.filter(({ isRepeat }) => isRepeat),
    );
    return this.#references.candidates(reference, from);
  }

  #admits(resource: Resource): boolean {
    const other = this.otherPatient(resource);
    if (other === undefined) return true;
    const message = `${labelOf(resource)} is about ${other}, not this patient, and was left out.`;
    this.warnings.push(warningIssue('business-rule', message));
    this.strangers.push({ resourceType: resource.resourceType, id: resource.id, subject: { reference: other } });
    return false;
  }

  #isOurs(reference: string): boolean {
    if (this.#patientReferences.has(reference)) return true;
    const [bases, base] = [this.#patientBases, baseOf(reference)];
    const isOnOurServer = bases.length === 0 || bases.some((own) => mayBeOneServer(own, base));
    return isOnOurServer && this.#patientReferences.has(typeAndId(reference) ?? reference);
  }

  #isOther(reference: string, from: Resource): boolean {
    const target = this.resolve(reference, from);
    if (target) return target.resourceType === 'Patient' && target !== this.patient && target.id !== this.patient?.id;
    if (reference.includes('#')) return false;
    return typeAndId(reference)?.startsWith('Patient/') ?? reference.startsWith('urn:');
  }
}
