// cql-execution's value classes, with the types that its declarations leave as `any`.
import * as cql from 'cql-execution';
import { Uncertainty as UpstreamUncertainty } from 'cql-execution/lib/datatypes/uncertainty.js';

export { Code, Concept, DateTime, Ratio } from 'cql-execution';

/** Some number between two: the duration between imprecise dates. */
export interface Uncertainty extends UpstreamUncertainty {
  low: number;
  high: number;
}
export const Uncertainty = UpstreamUncertainty as new (low: number, high: number) => Uncertainty;

export interface Quantity extends cql.Quantity {
  value: number;
  unit: string;
  /** The resource that the quantity was read from. */
  source?: string;
  /** It is the result of arithmetic, and may have more digits than are shown. */
  isWorkedOut?: boolean;
}
export const Quantity = cql.Quantity as { new (value: number, unit: string): Quantity; prototype: Quantity };

export interface Interval extends cql.Interval {
  low: unknown;
  high: unknown;
  lowClosed: boolean;
  highClosed: boolean;
  defaultPointType?: string;
  /** The bounds are always System values. In an interval of FHIR values, this turns a point back into one. */
  toModel?: (point: unknown) => unknown;
}
export const Interval = cql.Interval as new (
  low: unknown,
  high: unknown,
  lowClosed: boolean,
  highClosed: boolean,
  pointType?: string,
) => Interval;
