import { passesVerhoeff } from '../fhir/model/check-digits.js';
import { snomed, systemAt, systemCalled } from '../fhir/model/code-systems.js';

export function systemNamed(text: string): string | undefined {
  return /^(https?|urn):\S+$/.test(text) ? text : systemCalled(text)?.url;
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

/** Why a cell cannot be the code that was typed into it. */
export function damageOf(code: string, system: string): string | undefined {
  const remedy = 'Format the column as text, then enter the code again.';
  const into = conversions.find(([, pattern]) => pattern.test(code))?.[0];
  if (into) return `"${code}" looks like a code that the spreadsheet turned into ${into}. ${remedy}`;
  if (system === snomed && /^\d{15}0+$/.test(code) && !passesVerhoeff(code))
    return `"${code}" looks like a code that the spreadsheet rounded to 15 digits. ${remedy}`;
  const form = systemAt(system)?.form ?? /^\S+$/;
  return form.test(code) ? undefined : `"${code}" does not have the form of a code of ${system}. ${remedy}`;
}
