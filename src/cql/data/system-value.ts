import { Code, Concept, Quantity, Ratio } from 'cql-execution';
import { toSystem } from '../values/model-value.js';
import { quantity } from '../values/quantity.js';
import { Interval } from '../values/upstream.js';
import { calendarUnits } from './durations.js';
import type { FhirType } from './model.js';

/** What is needed of a FHIR element to convert it. */
interface Element {
  type: FhirType;
  source: string | undefined;
  get(name: string): unknown;
}

/** The System value that FHIRHelpers would give for a datatype, or the element itself if it has none. */
export function systemValueOf(element: Element): unknown {
  const { type } = element;
  const part = (name: string) => toSystem(element.get(name));
  const text = (name: string) => (part(name) ?? undefined) as string | undefined;
  if (type.is('Coding')) return new Code(text('code') as string, text('system'), text('version'), text('display'));
  if (type.is('CodeableConcept')) {
    return new Concept(((element.get('coding') ?? []) as unknown[]).map(toSystem), text('text'));
  }
  if (type.is('Period')) return new Interval(part('start'), part('end'), part('start') !== null, true);
  if (type.is('Range')) return new Interval(part('low'), part('high'), true, true);
  if (type.is('Ratio')) {
    const [numerator, denominator] = [part('numerator'), part('denominator')];
    return numerator instanceof Quantity && denominator instanceof Quantity
      ? new Ratio(numerator, denominator)
      : element;
  }
  // With a comparator it is a range of quantities, and no one of them.
  return type.is('Quantity') && part('comparator') === null ? quantityIn(element) : element;
}

/** Whatever its comparator. */
export function quantityIn(element: Element) {
  const part = (name: string) => toSystem(element.get(name));
  const amount = part('value') as number | null;
  const unit = (part('code') ?? part('unit') ?? '1') as string;
  return amount === null ? null : quantity(amount, calendarUnits.get(unit) ?? unit, element.source);
}
