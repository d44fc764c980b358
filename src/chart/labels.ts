import { asObject, asObjects, asText, type Resource } from '../fhir/json.js';

/** HL7's security labels that say that a part of the data was taken out or hidden. */
const cuts = new Set(['SUBSETTED', 'REDACTED', 'MASKED', 'ABSTRED', 'AGGRED', 'CRYTOHASH']);

/** The label by which a resource or a Bundle says that it is not whole. Servers put it among the tags too. */
export function cutLabelOf({ meta }: Resource): string | undefined {
  if (meta === undefined) return undefined;
  const { tag, security } = asObject(meta) ?? {};
  return [...asObjects(tag), ...asObjects(security)]
    .map(({ code }) => asText(code))
    .find((code) => cuts.has(code ?? ''));
}
