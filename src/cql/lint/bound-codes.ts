import { nearestTo, remedyAmong } from '../../fhir/model/near-miss.js';
import { requiredCodesOf, statusSystems } from '../../fhir/model/required-codes.js';
import type { FhirModel } from '../data/model.js';
import { originsOf, type Origin, type Place } from '../elm/origins.js';
import type { Check, Finding } from './check.js';
import { filterOf, sidesOf } from './comparisons.js';
import { elementsReadBy, holderOf, nameOf, typesOf, unconverted, type Element } from './elements.js';
import { codesWrittenAt, findingsOfCoding, stringOf, type WrittenCode } from './written-codes.js';

/** Strings and codes that are compared with an element which can never hold them. */
export const checkBoundCodes: Check = (place, { model }) => {
  const filter = filterOf(place, model);
  if (filter) return judge(filter.elements, originsOf(filter.codes, model), filter.comparator === '~', model);
  return sidesOf(place).flatMap(([side, other]) => {
    const read = unconverted(side, model).map((origin) => boundElementsOf(origin, model));
    if (read.some((elements) => elements.length === 0)) return [];
    return judge(read.flat(), originsOf(other, model), place.node.type === 'Equivalent', model);
  });
};

/** The element that is read. In `clinicalStatus.coding.code` it is the status, whose binding governs the code. */
function boundElementsOf(origin: Place, model: FhirModel): Element[] {
  const through = (places: Place[], name: string) =>
    places.flatMap((place) => {
      const holder = holderOf(place, name);
      return holder ? originsOf(holder, model) : [place];
    });
  const codings = holderOf(origin, 'code') && through([origin], 'code');
  const isOfConcept = codings?.every((coding) => holderOf(coding, 'coding'));
  const places = codings && isOfConcept ? through(codings, 'coding') : [origin];
  const read = places.map((place) => elementsReadBy(place, model));
  return read.some((elements) => elements.length === 0) ? [] : read.flat();
}

function judge(elements: Element[], values: Origin[], ignoresCase: boolean, model: FhirModel): Finding[] {
  const [element] = elements;
  if (!element) return [];
  if (elements.every((one) => nameOf(one) === 'Coding.system')) return judgeSystems(values);
  const required = elements.map(({ owner, field }) => requiredCodesOf(model.version, owner, field.name));
  if (!required.every((codes) => codes !== undefined)) return [];
  const allowed = [...new Set(required.flat())];
  const systems = elements.flatMap((one) => systemOf(one) ?? []);
  const written = values.flatMap((value): WrittenCode[] => {
    const code = stringOf(value.node);
    return code === undefined ? (codesWrittenAt(value, model) ?? []) : [{ code }];
  });

  const fold = (text: string) => (ignoresCase ? text.toLowerCase() : text);
  const hasCode = ({ code }: WrittenCode) => code === undefined || allowed.includes(fold(code));
  const hasSystem = ({ system }: WrittenCode) =>
    system === undefined || systems.length === 0 || systems.map(fold).includes(fold(system));
  const possible = written.filter((one) => hasCode(one) && hasSystem(one));
  const name = nameOf(element);

  return written.flatMap((one): Finding[] => {
    // A fault in the code itself is reported where it is written.
    if (possible.includes(one) || findingsOfCoding(one).some(({ severity }) => severity === 'error')) return [];
    if (!hasSystem(one)) return possible.length > 0 ? [] : [foreignSystem(name, one, systems)];
    const { code = '' } = one;
    const meant = nearestTo(code, allowed);
    const isSlip = meant !== undefined && !possible.some((other) => other.code === meant);
    const isFatal = isSlip || possible.length === 0;
    // A list with a name may serve several types of resource.
    if (!isFatal && values.some(({ isOneOfSeveral }) => isOneOfSeveral)) return [];
    const message = `${name} is never '${code}' in FHIR ${model.version}. ${remedyAmong(code, allowed)}`;
    return [{ severity: isFatal ? 'error' : 'warning', code: 'code-invalid', message }];
  });
}

function systemOf(element: Element): string | undefined {
  if (!typesOf(element).includes('CodeableConcept')) return undefined;
  return statusSystems.find((status) => `${status.type}.${status.element}` === nameOf(element))?.url;
}

/** Data may add a translation into another terminology, but hardly into another of FHIR's own systems. */
function foreignSystem(name: string, { system = '' }: WrittenCode, expected: string[]): Finding {
  return {
    severity: /hl7\.org\//.test(system) ? 'error' : 'warning',
    code: 'code-invalid',
    message: `${name} takes its codes from '${expected[0]}', not from '${system}'. Declare the code from that system.`,
  };
}

/** A rule that also names a sound system may be allowing for data that misspells it. */
function judgeSystems(values: Origin[]): Finding[] {
  const findings = values.map(({ node }) => findingsOfCoding({ system: stringOf(node) }));
  return findings.every((found) => found.length > 0) ? findings.flat() : [];
}
