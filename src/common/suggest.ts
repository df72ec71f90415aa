import { closest, distance } from 'fastest-levenshtein';

/** The fix for a misspelt name: the nearest known one, or all of them when none is near. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0) return 'Remove it.';
  const nearest = closest(word, known);
  const isNear = distance(word.toLowerCase(), nearest.toLowerCase()) <= Math.ceil(word.length / 2);
  return isNear ? `Did you mean "${nearest}"?` : `Choose from: ${known.join(', ')}.`;
}
