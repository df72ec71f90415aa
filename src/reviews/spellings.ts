/** The ways that people spell values. The SQL that reads them and the sampler share these. */

/** SNAP's id for every anonymous reviewer. */
export const UNKNOWN_REVIEWER = 'unknown';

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
