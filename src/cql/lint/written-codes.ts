import { faultOfCoding } from '../../fhir/model/coding-faults.js';
import type { FhirModel } from '../data/model.js';
import type { Node, Reference, SelectorNode } from '../elm/elm.js';
import { originsOf, type Place } from '../elm/origins.js';
import { find, type Outline } from '../elm/outline.js';
import { named, systemName } from '../elm/types.js';
import type { Check, Finding } from './check.js';
import { holderOf } from './elements.js';

/** A part is absent where it is known only at run time. */
export interface WrittenCode {
  system?: string;
  code?: string;
}

export function stringOf({ type, valueType, value }: Node): string | undefined {
  const isString = type === 'Literal' && systemName(named(String(valueType))) === 'String';
  return isString && typeof value === 'string' ? value : undefined;
}

const partOf = (selector: Node, part: string) =>
  (selector as SelectorNode).element?.find(({ name }) => name === part)?.value;

/** A string literal, bare or as the value of a FHIR primitive. */
function textOf(node: Node | undefined): string | undefined {
  return node && (node.type === 'Instance' ? textOf(partOf(node, 'value')) : stringOf(node));
}

const isInstanceOf = (node: Node, types: RegExp) => node.type === 'Instance' && types.test(String(node.classType));

const codeFrom = (library: Outline, system: unknown, code: unknown): WrittenCode => ({
  system: find(library, 'codeSystem', system as Reference)?.target.id,
  code: String(code),
});

function declaredCode(library: Outline, reference: Reference | Node): WrittenCode {
  const found = find(library, 'code', reference);
  return found ? codeFrom(found.library, found.target.codeSystem, found.target.id) : {};
}

/** The codes of an origin, if it is a code or a concept that the author wrote. */
export function codesWrittenAt(origin: Place, model: FhirModel): WrittenCode[] | undefined {
  const { node, library } = origin;
  const within = (place: Place) => originsOf(place, model).map((inner) => codesWrittenAt(inner, model));
  switch (node.type) {
    case 'Code':
      return [codeFrom(library, node.system, node.code)];
    case 'Concept':
      return (node.code as Node[]).map(({ system, code }) => codeFrom(library, system, code));
    case 'CodeRef':
      return [declaredCode(library, node)];
    case 'ConceptRef': {
      const found = find(library, 'concept', node);
      return found?.target.code.map((code) => declaredCode(found.library, code));
    }
    case 'Property': {
      const concept = holderOf(origin, 'codes');
      return concept?.node.type === 'ConceptRef' ? codesWrittenAt(concept, model) : undefined;
    }
    default: {
      if (isInstanceOf(node, /\}(Code|Coding)$/))
        return [{ system: textOf(partOf(node, 'system')), code: textOf(partOf(node, 'code')) }];
      const codes = isInstanceOf(node, /\}(Codeable)?Concept$/) && (partOf(node, 'codes') ?? partOf(node, 'coding'));
      return codes && codes.type === 'List'
        ? within({ ...origin, node: codes }).flatMap((one) => one ?? [{}])
        : undefined;
    }
  }
}

export function findingsOfCoding({ system, code }: WrittenCode): Finding[] {
  const fault = faultOfCoding(system, code);
  return fault ? [{ ...fault, code: 'code-invalid' }] : [];
}

/** Leaves out a fault of the system, which is reported where that is declared. */
export function findingsOfCode(library: Outline, codeSystem: unknown, code: unknown): Finding[] {
  const written = codeFrom(library, codeSystem, code);
  const ofSystem = faultOfCoding(written.system, undefined);
  return findingsOfCoding(written).filter(({ message }) => message !== ofSystem?.message);
}

/** A code within an expression that can never match. */
export const checkWrittenCodes: Check = (place, { model }) => {
  const { node, library } = place;
  if (isInstanceOf(node, /\}(Code|Coding)$/)) return (codesWrittenAt(place, model) ?? []).flatMap(findingsOfCoding);
  const literals = node.type === 'Concept' ? (node.code as Node[]) : node.type === 'Code' ? [node] : [];
  return literals.flatMap(({ system, code }) => findingsOfCode(library, system, code));
};
