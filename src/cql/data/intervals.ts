import type { Type } from '../elm/elm.js';
import { fhirName } from '../elm/types.js';
import { toSystem } from '../values/model-value.js';
import { SYSTEM } from '../values/points.js';
import { Interval } from '../values/upstream.js';
import { toFhirJson } from './convert.js';
import { FhirElement } from './element.js';
import type { FhirModel } from './model.js';

/**
 * Makes intervals of a point type, as far as that is known. The compiler leaves the bounds of
 * `Interval[R.low, R.high]` as FHIR values, which are converted here and given back as they came.
 */
export function intervalsOf(pointType: Type | undefined, model: FhirModel) {
  const stated = model.type(fhirName(pointType) ?? '');
  const declared = pointType?.type === 'NamedTypeSpecifier' ? pointType.name : undefined;
  return (low: unknown, high: unknown, lowClosed: boolean, highClosed: boolean, offset: number): Interval => {
    const element = low instanceof FhirElement ? low : high instanceof FhirElement ? high : undefined;
    const type = element?.type ?? stated;
    if (!type) return new Interval(low, high, lowClosed, highClosed, declared);
    const name = SYSTEM + (type.primitive ?? 'Quantity');
    const interval = new Interval(toSystem(low), toSystem(high), lowClosed, highClosed, name);
    interval.toModel = (point) =>
      [low, high].find((bound) => bound instanceof FhirElement && bound.system === point) ??
      new FhirElement(type, toFhirJson(point, type), { offset });
    return interval;
  };
}
