import { asObjects, asTexts, type JsonObject, type Resource } from '../json.js';
import type { Move, Moves } from '../lift/convert.js';

/** How one type of R4 resource is said in another version. */
export interface Restatement {
  /** Its type there, when that is another. */
  becomes?: string;
  moves?: Moves;
  /** Elements worked out from the whole resource. Each replaces the element of that name. */
  derive?: (resource: Resource, path: string) => JsonObject;
}

/** How R4 is said in one version. */
export interface Wording {
  /** By R4 type. */
  resources: Record<string, Restatement>;
  /** By the version's own datatype or backbone element. */
  parts: Record<string, Moves>;
  /** The only other types that may pass as they are, where Cairn's model cannot tell whether they fit. */
  alike?: string[];
}

/** Types whose codes are the same in every version, so that what has a place of the same name can go there. */
export const byName = (types: string): Wording['resources'] =>
  Object.fromEntries(types.split(' ').map((type) => [type, {}]));

/** For an element that must be there when there is nothing to say. */
export const absent = (valueCode: 'unknown' | 'not-applicable') => ({
  extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode }],
});

/** Annotations, as the one string that an older version has. */
export const joinedNotes =
  (name: string): Move =>
  (notes) => ({
    [name]:
      asObjects(notes)
        .flatMap(({ text }) => asTexts(text))
        .join('\n') || undefined,
  });
