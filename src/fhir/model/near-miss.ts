import { distance } from 'fastest-levenshtein';

const folded = (word: string) => word.toLowerCase().replace(/[\s_-]/g, '');

/** Levenshtein's distance, but with one swap of neighbours counted as one edit. */
function editsBetween(written: string, known: string): number {
  const swapped = (at: number) =>
    written.slice(0, at) + written.charAt(at + 1) + written.charAt(at) + written.slice(at + 2);
  const afterSwap = Array.from({ length: written.length - 1 }, (_, at) => 1 + distance(swapped(at), known));
  return Math.min(distance(written, known), ...afterSwap);
}

const editsAllowed = ({ length }: string) => (length > 8 ? 2 : length > 3 ? 1 : 0);

/** The known word that was probably meant. Case, spaces, `_` and `-` cost nothing. None for a word that is known. */
export function nearestTo(word: string, known: readonly string[]): string | undefined {
  if (known.includes(word)) return undefined;
  const written = folded(word);
  let nearest: { word: string; edits: number } | undefined;
  for (const candidate of known) {
    const meant = folded(candidate);
    const allowed = editsAllowed(meant);
    if (Math.abs(written.length - meant.length) > allowed) continue;
    const edits = editsBetween(written, meant);
    if (edits <= allowed && edits < (nearest?.edits ?? Infinity)) nearest = { word: candidate, edits };
  }
  return nearest?.word;
}

/** What to write in place of a code that is not among those allowed. */
export function remedyAmong(code: string, allowed: readonly string[]): string {
  const meant = nearestTo(code, allowed);
  return meant === undefined ? `Use one of: ${allowed.join(', ')}.` : `Did you mean '${meant}'?`;
}
