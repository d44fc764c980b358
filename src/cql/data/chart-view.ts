import type { Chart } from '../../fhir/chart.js';
import { isTerminologyType, type Terminology } from '../../fhir/code-set.js';
import { asText, type JsonObject, type Resource } from '../../fhir/json.js';
import { FhirElement } from './element.js';
import type { FhirModel, FhirType } from './model.js';

/** The resources, by their positions, that have one code. Without a system, it is a bare `code` or string. */
export interface Posting {
  code: string;
  system: string | undefined;
  bare: boolean;
  positions: number[];
}

/** The values at a dotted path, through lists. */
export function valuesAt(element: FhirElement, path: readonly string[]): unknown[] {
  let values: unknown[] = [element];
  for (const name of path) {
    const next: unknown[] = [];
    for (const value of values) {
      const found = value instanceof FhirElement ? value.get(name) : null;
      if (Array.isArray(found)) for (const item of found) next.push(item);
      else if (found !== null) next.push(found);
    }
    values = next;
  }
  return values;
}

/** A chart as one evaluation reads it: wrapped by type and indexed by code, each when first needed. */
export class ChartView {
  readonly #byType = new Map<FhirType, FhirElement[]>();
  readonly #byCode = new Map<string, Map<string, Posting[]>>();

  constructor(
    readonly chart: Chart,
    readonly model: FhirModel,
    readonly offset: number,
    readonly warn: (message: string) => void,
    private readonly terminology: Terminology,
  ) {}

  ofType(type: FhirType): FhirElement[] {
    let elements = this.#byType.get(type);
    if (!elements) {
      elements = this.chart.types().flatMap((name) => {
        const actual = name === type.name ? type : type.name.endsWith('Resource') && this.model.type(name);
        if (!actual || !actual.is(type.name)) return [];
        const { chart, offset } = this;
        return chart.ofType(name).map((resource) => new FhirElement(actual, resource, { resource, offset, chart }));
      });
      const loaded = (isTerminologyType(type.name) && this.terminology.loaded?.(type.name)) || [];
      // What the caller sends stands for what is loaded under the same URL.
      const sent = new Set(loaded.length > 0 ? this.chart.ofType(type.name).map(({ url }) => url) : []);
      for (const resource of loaded.filter(({ url }) => !sent.has(url)))
        elements.push(new FhirElement(type, resource, { resource, offset: this.offset }));
      this.#byType.set(type, elements);
    }
    return elements;
  }

  /** The orders of a type that are being judged, or their Medications. */
  judged(type: FhirType): FhirElement[] {
    const { chart } = this;
    const mayBeOne = (order: Resource) => order.resourceType === type.name || type.name === 'Medication';
    return [...chart.orders].some(mayBeOne)
      ? this.ofType(type).filter(({ json }) => chart.isJudged(json as Resource))
      : [];
  }

  /** The resource that a Reference points at, if it was supplied or is contained. */
  resolve(reference: string, from: Resource | undefined): FhirElement | undefined {
    const resource = this.chart.resolve(reference, from);
    this.chart[resource ? 'followed' : 'missed'].add(reference);
    const type = resource && this.model.type(resource.resourceType);
    if (!type?.isResource || (resource && this.chart.otherPatient(resource) !== undefined)) return undefined;
    return new FhirElement(type, resource, {
      resource: reference.includes('#') ? from : resource,
      offset: this.offset,
      chart: this.chart,
    });
  }

  /** What a retrieve compares: the values at a path, with a Reference standing for the code of its target. */
  codedValues(resource: FhirElement, path: readonly string[]): unknown[] {
    let values = valuesAt(resource, path);
    // FHIR 1.0.2's model spells a choice out as separate elements.
    if (values.length === 0 && path[0] === 'medicationCodeableConcept') {
      values = valuesAt(resource, ['medicationReference']);
    }
    return values.some(isReference)
      ? values.flatMap((value) => (isReference(value) ? this.follow(value) : value))
      : values;
  }

  /** The coded values of what a Reference points at. */
  follow(element: FhirElement): unknown[] {
    const reference = element.primitive('reference') as string | null;
    const target = reference === null ? undefined : this.resolve(reference, element.origin.resource);
    if (target) return valuesAt(target, (target.type.primaryCodePath ?? 'code').split('.'));
    const name = reference ?? asText((element.json as JsonObject).display) ?? 'a resource';
    this.warn(`${element.source} refers to ${name}, which was not supplied, so its code is unknown.`);
    return [];
  }

  /** The codes at a path of all resources of a type, by code. Positions are those of `ofType`. */
  codeIndex(type: FhirType, codePath: string): Map<string, Posting[]> {
    const key = `${type.name}.${codePath}`;
    const known = this.#byCode.get(key);
    if (known) return known;

    const index = new Map<string, Posting[]>();
    const post = (position: number, code: unknown, system: unknown, bare: boolean) => {
      if (typeof code !== 'string') return;
      let postings = index.get(code);
      if (!postings) index.set(code, (postings = []));
      const from = (system ?? undefined) as string | undefined;
      const posting = postings.find((one) => one.system === from && one.bare === bare);
      if (posting) posting.positions.push(position);
      else postings.push({ code, system: from, bare, positions: [position] });
    };
    const path = codePath.split('.');
    this.ofType(type).forEach((resource, position) => {
      for (const value of this.codedValues(resource, path)) {
        if (!(value instanceof FhirElement)) post(position, value, undefined, true);
        else if (value.type.primitive !== undefined) post(position, value.value, undefined, true);
        else {
          const codings = value.type.is('Coding') ? [value] : ((value.get('coding') ?? []) as FhirElement[]);
          for (const coding of codings) post(position, coding.primitive('code'), coding.primitive('system'), false);
        }
      }
    });
    this.#byCode.set(key, index);
    return index;
  }
}

export const isReference = (value: unknown): value is FhirElement =>
  value instanceof FhirElement && value.type.name === 'Reference';
