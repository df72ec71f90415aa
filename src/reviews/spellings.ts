/** The ways that people spell values. The SQL that reads them and the sampler share these. */

export const MISSING_WORDS = ['', 'na', 'n/a', '#n/a', 'nan', 'null', 'none', '\\n', '-'];
/** SNAP's id for every anonymous reviewer. */
export const UNKNOWN_REVIEWER = 'unknown';
export const YES_WORDS = ['y', 'yes', 'true', 't', '1', '1.0', '1,0'];
export const NO_WORDS = ['n', 'no', 'false', 'f', '0', '0.0', '0,0'];

/** "[2, 3]", "(2, 3)", "2/3" or "2 of 3". */
export const VOTE_PAIR =
  '^\\s*[\\[(]?\\s*"?(-?\\d+)(?:\\.0+)?"?\\s*(?:[/;\\s]|,\\s*|of)\\s*"?(-?\\d+)(?:\\.0+)?"?\\s*[\\])]?\\s*$';
/** "1,234", "1.234" or "1 234". */
export const GROUPED_COUNT = "^\\d{1,3}([,.' \u00a0\u202f]\\d{3})+([.,]0{1,2})?$";
/** "4", "4,5", "4 stars", "4/5" or "4.0 out of 5 stars". */
export const STARS = '^(-?\\d+(?:[.,]\\d+)?)\\s*(?:(?:/|out of|of)\\s*5(?:\\.0)?)?\\s*(?:stars?)?$';
/** Day and month in either order, then the year. */
export const NUMERIC_DATE = '^(\\d{1,2})[/.-](\\d{1,2})[/.-](\\d{4}|\\d{2})(?:[ T,].*)?$';

export type DateOrder = 'mdy' | 'dmy';

export function isMissing(text: string): boolean {
  const word = text.trim();
  return word.length < 10 && MISSING_WORDS.includes(word.toLowerCase());
}
