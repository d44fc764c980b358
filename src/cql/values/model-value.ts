import type { Truth } from './truth.js';

/** A value of the data model, which knows its own elements. */
export interface ModelValue {
  isFhir: true;
  type: { code: string };
  /** The resource that it is part of. */
  source: string | undefined;
  /** The System value that it stands for: null if it is empty, and itself if its type has none. */
  system: unknown;
  /** Shared by values that are alike in all their elements. */
  bucket: string;
  /** Whether all the elements are alike, given a test for the System values at their ends. */
  matches(other: unknown, test: (a: unknown, b: unknown) => Truth): Truth;
}

export const isModelValue = (value: unknown): value is ModelValue =>
  typeof value === 'object' &&
  (value as Partial<ModelValue> | null)?.isFhir === true &&
  typeof (value as ModelValue).matches === 'function';

/** The System value that FHIRHelpers would give, for the types that have one; anything else as it is. */
export const toSystem = (value: unknown): unknown => (isModelValue(value) ? value.system : value);
