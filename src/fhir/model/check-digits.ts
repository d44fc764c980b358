/** SNOMED CT's check digit is Verhoeff's: a product in the dihedral group of order 10. */
export function passesVerhoeff(code: string): boolean {
  const permuted = (digit: number, times: number): number =>
    times === 0 ? digit : permuted(Number('1576283094'[digit]), times - 1);
  const product = (a: number, b: number) => ((a < 5 ? a + b : a - b + 10) % 5) + (a < 5 === b < 5 ? 0 : 5);
  return [...code].reverse().reduce((sum, digit, place) => product(sum, permuted(Number(digit), place % 8)), 0) === 0;
}

/** LOINC's is Luhn's, after the hyphen. */
export function passesLuhn(code: string): boolean {
  const weighted = (digit: number, place: number) => (place % 2 === 0 ? digit : digit * 2 - (digit > 4 ? 9 : 0));
  const digits = [...code.replace('-', '')].reverse();
  return digits.reduce((sum, digit, place) => sum + weighted(Number(digit), place), 0) % 10 === 0;
}
