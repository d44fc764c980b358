import { builtInModel, builtInVersions, type BuiltInVersion, type ClassInfo } from '../../fhir/model/model-info.js';

/** One way in which an element appears in JSON: `valueQuantity` for `value`. */
export interface Variant {
  key: string;
  /** The key of a primitive's id and extensions. */
  extrasKey: string;
  /** A FHIR type, or one such as `System.String`. */
  type: string;
}

export interface Field {
  name: string;
  /** Its place among the fields of its type. */
  index: number;
  list: boolean;
  /** For a choice, its variants by either of their keys. */
  choice?: Map<string, Variant>;
  variants: Variant[];
}

/** Profiles of Quantity that a choice's JSON key calls by their base. */
const quantityProfile = /^(Simple|Money)Quantity$/;

function variantOf(name: string, type: string, choice: boolean): Variant {
  const suffix = quantityProfile.test(type) ? 'Quantity' : type.charAt(0).toUpperCase() + type.slice(1);
  const key = choice ? name + suffix : name;
  return { key, extrasKey: `_${key}`, type };
}

/** A class of the model with its inherited elements, arranged for reading data. */
export class FhirType {
  readonly name: string;
  /** Its own name, then those of its bases. */
  readonly lineage: string[];
  readonly fields: Field[] = [];
  /** For a primitive, the System type of its value. */
  readonly primitive: string | undefined;
  readonly isResource: boolean;
  readonly primaryCodePath: string | undefined;
  readonly #byName = new Map<string, Field>();

  constructor(
    info: ClassInfo,
    readonly model: FhirModel,
  ) {
    const base = info.base === undefined ? undefined : model.type(info.base);
    this.name = info.name;
    this.lineage = [info.name, ...(base?.lineage ?? [])];
    this.isResource = this.lineage.includes('Resource');
    this.primaryCodePath = info.primaryCodePath;
    const own = info.elements.map(({ name, types, list, choice }) => {
      const variants = types.map((type) => variantOf(name, type, choice));
      const keyed = variants.flatMap((variant) =>
        [variant.key, variant.extrasKey].map((key) => [key, variant] as const),
      );
      return { name, list, variants, choice: choice ? new Map(keyed) : undefined };
    });
    for (const { name, list, variants, choice } of new Map(
      [...(base?.fields ?? []), ...own].map((field) => [field.name, field]),
    ).values()) {
      const field = { name, index: this.fields.length, list, choice, variants };
      this.fields.push(field);
      this.#byName.set(name, field);
    }
    this.primitive = /^System\.(.+)/.exec(this.field('value')?.variants[0]?.type ?? '')?.[1];
  }

  field(name: string): Field | undefined {
    return this.#byName.get(name);
  }

  is(name: string): boolean {
    // Before 4.0.1, the models give a nested resource the type ResourceContainer.
    return this.lineage.includes(name) || (this.isResource && name === 'ResourceContainer');
  }

  /** The name that FHIR knows it by: the model gives each bound code a class of its own. */
  get code(): string {
    if (this.primitive && /^[A-Z]/.test(this.name)) return 'code';
    return quantityProfile.test(this.name) ? 'Quantity' : this.name;
  }
}

/** Reads its model info only when a type is first asked for. */
export class FhirModel {
  readonly #types = new Map<string, FhirType>();

  #elements: Set<string> | undefined;

  constructor(readonly version: BuiltInVersion) {}

  /** Whether any type has an element of this name. */
  hasElement(name: string): boolean {
    const { classes } = builtInModel(this.version);
    this.#elements ??= new Set([...classes.values()].flatMap(({ elements }) => elements.map((one) => one.name)));
    return this.#elements.has(name);
  }

  type(name: string): FhirType | undefined {
    let type = this.#types.get(name);
    if (!type) {
      const info = builtInModel(this.version).classes.get(name);
      if (info) this.#types.set(name, (type = new FhirType(info, this)));
    }
    return type;
  }
}

const models = new Map<string, FhirModel>(builtInVersions.map((version) => [version, new FhirModel(version)]));

export function fhirModel(version: string): FhirModel {
  const model = models.get(version);
  if (!model) throw new Error(`FHIR ${version} is not supported. Use one of ${builtInVersions.join(', ')}.`);
  return model;
}
