import { Uncertainty } from './upstream.js';

/** Some point between two: the unknown boundary of an interval, or a Period that stands where a moment is wanted. */
export class Somewhere {
  constructor(
    readonly low: unknown,
    readonly high: unknown,
    /** How messages name it. */
    readonly name?: string,
    /** What it was made from. Wherever it lies, it is the same as itself. */
    readonly source?: unknown,
  ) {}
}

export const isRange = (value: unknown): value is Somewhere =>
  value instanceof Somewhere || value instanceof Uncertainty;
