const snomed = 'http://snomed.info/sct';

/** The systems that a spreadsheet may give by name, and the form of their codes where it is simple. */
const systems = [
  { url: snomed, name: /^(snomed(ct)?(us)?|sct)$/, form: /^[1-9]\d{5,17}$/ },
  { url: 'http://loinc.org', name: /^loinc$/, form: /^(L[A-Z])?\d+-\d$/ },
  { url: 'http://www.nlm.nih.gov/research/umls/rxnorm', name: /^rxnorm$/, form: /^\d+$/ },
  { url: 'http://www.ama-assn.org/go/cpt', name: /^cpt4?$/, form: /^(\d{4}[\dA-Z]|\w\w)$/ },
  { url: 'http://hl7.org/fhir/sid/cvx', name: /^cvx$/, form: /^\d{2,}$/ },
  { url: 'http://hl7.org/fhir/sid/icd-10', name: /^icd10$/ },
  { url: 'http://hl7.org/fhir/sid/icd-10-cm', name: /^icd10cm$/ },
  { url: 'http://hl7.org/fhir/sid/icd-9-cm', name: /^icd9cm$/, form: /^(\d{2,3}|V\d\d|E\d{3})(\.\d+)?$/ },
  { url: 'http://hl7.org/fhir/sid/ndc', name: /^ndc$/ },
];

export function systemNamed(text: string): string | undefined {
  if (/^(https?|urn):\S+$/.test(text)) return text;
  const name = text.toLowerCase().replace(/[^a-z\d]/g, '');
  return systems.find((system) => system.name.test(name))?.url;
}

// English, German, French and Spanish.
const month =
  '(jan|ene|f[eé]b|fév|m[aä]r|mrz|a[pbv]r|ma[iy]|ju[nl]|jui|aug|ago|aoû|sep|o[ck]t|nov|d[eéi][cz])\\p{L}{0,6}\\.?';

const conversions: [into: string, pattern: RegExp][] = [
  ['scientific notation', /^\d+([.,]\d+E[+-]?|E[+-])\d+$/i],
  ['a date', /^(\d{1,2}([/-])\d{1,2}\2\d\d(\d\d)?|\d{1,2}\.\d{1,2}\.\d{4}|\d{4}([/.-])[01]?\d\4[0-3]?\d)([ T].*)?$/],
  ['a date', new RegExp(`^(\\d{1,2}[-. ]+${month}([- ]\\d{2,4})?|${month}[- ]\\d{2,4})$`, 'iu')],
  ['a formatted number', /^\d{1,3}([,.'’\s]\d{3}){2,}$|^\d+,\d+$/],
  ['an error', /^#(#+|N\/A|[A-Z/0]+[!?])$/],
];

/** SNOMED CT's check digit is Verhoeff's: a product in the dihedral group of order 10. */
function passesVerhoeff(code: string): boolean {
  const permuted = (digit: number, times: number): number =>
    times === 0 ? digit : permuted(Number('1576283094'[digit]), times - 1);
  const product = (a: number, b: number) => ((a < 5 ? a + b : a - b + 10) % 5) + (a < 5 === b < 5 ? 0 : 5);
  return [...code].reverse().reduce((sum, digit, place) => product(sum, permuted(Number(digit), place % 8)), 0) === 0;
}

/** Why a cell cannot be the code that was typed into it. */
export function damageOf(code: string, system: string): string | undefined {
  const remedy = 'Format the column as text, then enter the code again.';
  const into = conversions.find(([, pattern]) => pattern.test(code))?.[0];
  if (into) return `"${code}" looks like a code that the spreadsheet turned into ${into}. ${remedy}`;
  if (system === snomed && /^\d{15}0+$/.test(code) && !passesVerhoeff(code))
    return `"${code}" looks like a code that the spreadsheet rounded to 15 digits. ${remedy}`;
  const form = systems.find(({ url }) => url === system)?.form ?? /^\S+$/;
  return form.test(code) ? undefined : `"${code}" does not have the form of a code of ${system}. ${remedy}`;
}
