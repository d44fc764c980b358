import { LRUCache } from 'lru-cache';
import { passesLuhn, passesVerhoeff } from './check-digits.js';
import {
  knownSystems,
  loinc,
  snomed,
  systemAt,
  systemCalled,
  systemsByOid,
  type KnownSystem,
  ucum,
} from './code-systems.js';
import { nearestTo, remedyAmong } from './near-miss.js';
import { statusSystems } from './required-codes.js';

export interface CodingFault {
  severity: 'error' | 'warning';
  message: string;
}

const error = (message: string): CodingFault => ({ severity: 'error', message });
const warning = (message: string): CodingFault => ({ severity: 'warning', message });

const hl7 = 'http://terminology.hl7.org/CodeSystem/';

/** Small systems, with R4's codes. Later releases add to them. */
const listedCodes = new Map<string, readonly string[]>([
  ...statusSystems.map(({ url, codes }) => [url, codes] as const),
  [`${hl7}condition-category`, ['problem-list-item', 'encounter-diagnosis']],
  [
    `${hl7}observation-category`,
    'social-history vital-signs imaging laboratory procedure survey exam therapy activity'.split(' '),
  ],
]);

const urls = [...knownSystems.map(({ url }) => url), ...listedCodes.keys(), ucum];

/** A large value set asks about its one system for each code. */
const judgedSystems = new LRUCache<string, { fault?: CodingFault }>({
  max: 100,
  memoMethod: (system) => ({ fault: faultOfSystem(system) }),
});

/** Why a code or its system cannot match real data. With no code, judges the system alone. Local systems pass. */
export function faultOfCoding(system: string | undefined, code: string | undefined): CodingFault | undefined {
  const ofSystem = system === undefined ? undefined : judgedSystems.memo(system).fault;
  if (ofSystem?.severity === 'error' || code === undefined) return ofSystem;
  return faultOfCode(systemsByOid.get(system ?? '') ?? system, code) ?? ofSystem;
}

function faultOfSystem(system: string): CodingFault | undefined {
  if (urls.includes(system)) return undefined;
  const byOid = systemsByOid.get(system);
  // Data that gives the OID is also read under the URL, but not the other way round.
  if (byOid) return warning(`'${system}' matches only data that gives this OID. Use '${byOid}', which matches both.`);
  const text = system.trim();
  const meant =
    systemCalled(text)?.url ??
    systemsByOid.get(`urn:oid:${text.replace(/^(urn:)?(oid:)?/i, '')}`) ??
    misspeltUrl(text) ??
    misplacedUrl(text);
  if (meant)
    return error(`No data has the code system '${system}', so its codes never match. Did you mean '${meant}'?`);
  return /\s/.test(system) ? warning(`The code system '${system}' has a space in it, which no URL has.`) : undefined;
}

const bare = (url: string) => url.toLowerCase().replace(/^(https?:?\/*)?(www\.)?|[/#]+$/g, '');
const lastPart = (url: string) => url.slice(url.lastIndexOf('/') + 1);
const lettersOf = (text: string) => [...text.replace(/[^a-z\d]/g, '')].sort().join('');
const urlsByBare = new Map(urls.map((url) => [bare(url), url]));

function misspeltUrl(text: string): string | undefined {
  const written = bare(text);
  const near = urlsByBare.has(written) ? written : nearestTo(written, [...urlsByBare.keys()]);
  // Real systems: SNOMED's for unpublished content, and the namesakes from HL7's versions 2 and 3.
  if (near === undefined || /^(xsct$|v[23]-)/.test(lastPart(written))) return undefined;
  // Real systems differ here by a letter or two: icd-10-cm and icd-10-am, cvx and mvx, go/cpt and go/cpt2.
  const hasSiblings = /\/(sid|go)\//.test(near);
  return hasSiblings && lettersOf(lastPart(written)) !== lettersOf(lastPart(near)) ? undefined : urlsByBare.get(near);
}

/** The right name in the wrong place: a publisher's home page, an edition, or the value set of the same name. */
function misplacedUrl(text: string): string | undefined {
  const written = bare(text);
  const [, host] = /^(\w+)\.(?:org|com|info)(?:\/sct(?:\/\d+(?:\/version\/\d+)?)?)?$/.exec(written) ?? [];
  if (host !== undefined && /^(snomed|loinc|rxnorm)/.test(host)) return systemCalled(host)?.url;
  const [, name] = /^(?:terminology\.)?hl7\.org\/(?:fhir\/)?(?:valueset|codesystem)\/([\w-]+)$/.exec(written) ?? [];
  return name === undefined ? undefined : [...listedCodes.keys()].find((url) => lastPart(url) === name);
}

function faultOfCode(system: string | undefined, code: string): CodingFault | undefined {
  if (code.trim() === '') return error('The code is empty, so it never matches.');
  if (code !== code.trim())
    return error(`The code '${code}' has a space around it, so it never matches. Write '${code.trim()}'.`);
  const listed = listedCodes.get(system ?? '');
  if (listed && !listed.includes(code)) {
    const isCertain = nearestTo(code, listed) !== undefined;
    return (isCertain ? error : warning)(`In FHIR R4, ${system} has no code '${code}'. ${remedyAmong(code, listed)}`);
  }
  const known = systemAt(system);
  return known && (faultOfForm(known, code) ?? faultOfCheckDigit(known, code));
}

/** A category or a code below it, or a block such as E08-E13. */
const icd10Cm = /^[A-Z][\dA-Z]{2}(\.[\dA-Z]{1,4}|-[A-Z][\dA-Z]{2})?$/;

function faultOfForm({ url, title, form }: KnownSystem, code: string): CodingFault | undefined {
  const malformed = (remedy: string) =>
    error(`'${code}' does not have the form of a code of ${title}, so it never matches. ${remedy}`);
  if (title.startsWith('ICD-10')) {
    const mended = code.toUpperCase().replace(/^([A-Z]\d[\dA-Z])(?=[\dA-Z])/, '$1.');
    if (mended !== code && icd10Cm.test(mended)) return malformed(`Did you mean '${mended}'?`);
  }
  const isExpression = url === snomed && /^\d{6,}.*[:+]/.test(code);
  const expected = title === 'ICD-10-CM' ? icd10Cm : form;
  if (isExpression || !expected || expected.test(code)) return undefined;
  const other = likelySystemOf(code);
  return malformed(other ? `Is it from ${other}?` : 'Check the code and its system.');
}

function likelySystemOf(code: string): string | undefined {
  if (/^\d+-\d$/.test(code)) return 'LOINC';
  if (/^\d{6,18}$/.test(code) && passesVerhoeff(code)) return 'SNOMED CT';
  return /^[A-Z]\d/.test(code) && icd10Cm.test(code) ? 'ICD-10-CM' : undefined;
}

function faultOfCheckDigit({ url, title }: KnownSystem, code: string): CodingFault | undefined {
  const fails =
    (url === snomed && /^\d+$/.test(code) && !passesVerhoeff(code)) ||
    (url === loinc && /^\d/.test(code) && !passesLuhn(code));
  return fails ? warning(`'${code}' fails the check digit of ${title}. Look for a mistyped digit.`) : undefined;
}
