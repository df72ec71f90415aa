/** How files spell nothing, yes and no. */

export const MISSING_WORDS = ['', 'na', 'n/a', '#n/a', 'nan', 'null', 'none', '\\n', '-'];
export const YES_WORDS = ['y', 'yes', 'true', 't', '1', '1.0', '1,0'];
export const NO_WORDS = ['n', 'no', 'false', 'f', '0', '0.0', '0,0'];

export function isMissing(text: string): boolean {
  const word = text.trim();
  return word.length < 10 && MISSING_WORDS.includes(word.toLowerCase());
}
