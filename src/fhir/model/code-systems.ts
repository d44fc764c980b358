import { asText, isObject, type Json } from '../json.js';

/** The OIDs by which some EHRs name the code systems that FHIR names by URL (terminologies-systems.html). */
export const systemsByOid: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '6.96': 'http://snomed.info/sct',
    '6.1': 'http://loinc.org',
    '6.88': 'http://www.nlm.nih.gov/research/umls/rxnorm',
    '6.12': 'http://www.ama-assn.org/go/cpt',
    '6.3': 'http://hl7.org/fhir/sid/icd-10',
    '6.90': 'http://hl7.org/fhir/sid/icd-10-cm',
    '6.103': 'http://hl7.org/fhir/sid/icd-9-cm',
    '6.69': 'http://hl7.org/fhir/sid/ndc',
    '12.292': 'http://hl7.org/fhir/sid/cvx',
  }).map(([oid, url]) => [`urn:oid:2.16.840.1.113883.${oid}`, url]),
);

/** The codings, and after them each that names its system by OID once more under its URL. The same list if none does. */
export function withSystemUrls(codings: Json[]): Json[] {
  let all = codings;
  for (const coding of codings) {
    const named = isObject(coding) ? asText(coding.system) : undefined;
    const system = named?.startsWith('urn:oid:') ? systemsByOid.get(named) : undefined;
    if (system === undefined || !isObject(coding)) continue;
    if (!all.some((other) => isObject(other) && other.system === system && other.code === coding.code))
      all = [...all, { ...coding, system }];
  }
  return all;
}
