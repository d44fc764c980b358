import { asText, isObject, type Json } from '../json.js';

export interface KnownSystem {
  url: string;
  title: string;
  /** Under HL7's root. Some EHRs name a system by it (terminologies-systems.html). */
  oid: string;
  /** What people call it, in lower case and without punctuation. */
  name: RegExp;
  /** The form of its codes, where that is simple. */
  form?: RegExp;
}

export const snomed = 'http://snomed.info/sct';
export const loinc = 'http://loinc.org';
export const ucum = 'http://unitsofmeasure.org';
const sid = 'http://hl7.org/fhir/sid/';

export const knownSystems: readonly KnownSystem[] = [
  { url: snomed, title: 'SNOMED CT', oid: '6.96', name: /^(snomed(ct)?(us)?|sct)$/, form: /^[1-9]\d{5,17}$/ },
  { url: loinc, title: 'LOINC', oid: '6.1', name: /^loinc$/, form: /^(L[A-Z])?\d+-\d$/ },
  { url: 'http://www.nlm.nih.gov/research/umls/rxnorm', title: 'RxNorm', oid: '6.88', name: /^rxnorm$/, form: /^\d+$/ },
  { url: 'http://www.ama-assn.org/go/cpt', title: 'CPT', oid: '6.12', name: /^cpt4?$/, form: /^(\d{4}[\dA-Z]|\w\w)$/ },
  { url: `${sid}icd-10`, title: 'ICD-10', oid: '6.3', name: /^icd10$/ },
  { url: `${sid}icd-10-cm`, title: 'ICD-10-CM', oid: '6.90', name: /^icd10cm$/ },
  {
    url: `${sid}icd-9-cm`,
    title: 'ICD-9-CM',
    oid: '6.103',
    name: /^icd9cm$/,
    form: /^(\d{2,3}|V\d\d|E\d{3})(\.\d+)?$/,
  },
  { url: `${sid}ndc`, title: 'NDC', oid: '6.69', name: /^ndc$/ },
  { url: `${sid}cvx`, title: 'CVX', oid: '12.292', name: /^cvx$/, form: /^\d{2,}$/ },
];

export const systemsByOid: ReadonlyMap<string, string> = new Map(
  knownSystems.map(({ oid, url }) => [`urn:oid:2.16.840.1.113883.${oid}`, url]),
);

/** By its URL, its OID or the address of its web site. */
export const namesUcum = (system: Json) =>
  typeof system === 'string' &&
  /^(https?:\/\/(www\.)?(unitsofmeasure|ucum)\.org\/?|urn:oid:2\.16\.840\.1\.113883\.6\.8)$/.test(system);

export const systemAt = (url: string | undefined) => knownSystems.find((system) => system.url === url);

/** The system that goes by a name such as `SNOMED CT`, however it is punctuated. */
export function systemCalled(text: string): KnownSystem | undefined {
  const name = text.toLowerCase().replace(/[^a-z\d]/g, '');
  return knownSystems.find((system) => system.name.test(name));
}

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
