/** The ways that people spell values. The SQL that reads them and the sampler share these. */

/** SNAP's id for every anonymous reviewer. */
export const UNKNOWN_REVIEWER = 'unknown';

/** "[2, 3]", "(2, 3)", "2/3" or "2 of 3". */
export const VOTE_PAIR =
  '^\\s*[\\[(]?\\s*"?(-?\\d+)(?:\\.0+)?"?\\s*(?:[/;\\s]|,\\s*|of)\\s*"?(-?\\d+)(?:\\.0+)?"?\\s*[\\])]?\\s*$';
/** "1,234", "1.234" or "1 234". */
export const GROUPED_COUNT = "^[1-9]\\d{0,2}([,.' \u00a0\u202f]\\d{3})+([.,]0{1,2})?$";
const NUMBER = "\\d+(?:[,.' \u00a0\u202f]\\d{3})*";
const OUT_OF = '(?:/|out of|of|von|sur|su|de|em|van|av|na|z)';

// The patterns below are for lower-case text, in the languages of Amazon's main stores.

/** "12 out of 15 found this helpful", or "12 personnes sur 15". */
export const PAIR_PHRASE = `^\\D*?(${NUMBER})\\s*(?:\\p{L}+ )?${OUT_OF}\\s*(${NUMBER})\\D*$`;
/** A phrase about votes has one of these. */
export const VOTE_WORD =
  'helpful|useful|like|vote|thumb|pe(?:rs|ople|ssoa)|hilfreich|nützlich|[uú]til|nuttig|hjälp|pomoc|osob|kişi|役に立|有用|有帮助';
/** "1,204 people found this helpful", with no other number. */
export const COUNT_PHRASE = `^\\D*?(${NUMBER})\\D*$`;
/** "1.2K", alone or in a phrase. */
export const THOUSANDS = '^\\D*?(\\d+(?:[.,]\\d)?) ?k\\b\\D*$';
export const ONE_PERSON =
  '^(?:a )?(?:one|eine|une|una|uma|e[eé]n|één|en|jedna|bir) (?:pers|pessoa|osoba|kişi)\\D*$';
/** The button alone, which a scraper catches where nobody has voted. */
export const NO_VOTES = '^(?:helpful|useful|hilfreich|nützlich|utile|útil|like)\\??$';
/** "4", "4,5", "4 stars", "9/10" or "5,0 von 5 Sternen": the rating, and perhaps its scale. */
export const STARS = `^(?:rated:? |rating:? )?(-?\\d+(?:[.,]\\d+)?)\\s*(?:\\p{L}+ )??(?:${OUT_OF}\\s*(\\d+)(?:[.,]0)?)?\\s*(?:st[aejr]\\p{L}*|étoiles?|estrel+as?|gwiazd\\p{L}*|bubbles?|★)?$`;
/** Japanese and Turkish put the scale first. */
export const STARS_AFTER_SCALE = '^5(?:つ星のうち| yıldız üzerinden )(\\d(?:[.,]\\d)?)$';
export const RELATIVE_DATE =
  '\\bago\\b|^\\D*(?:vor|il y a|hace|há|för) \\D*\\d{0,3}\\D*$| (?:fa|geleden|sedan|temu|önce)$|前$|^(?:today|yesterday|just now|(?:in the )?last \\w+)$';
export const VERIFIED = 'v[eé]rifi|zweryfik|doğrulan|certified buyer|で購入|已确认';
export const NOT_VERIFIED = '\\b(?:un|not |non.|nicht |no |not-)v[eé]rifi';
/** Day and month in either order, then the year. */
export const NUMERIC_DATE = '^(\\d{1,2})[/.-](\\d{1,2})[/.-](\\d{4}|\\d{2})(?:[ T,].*)?$';

export type DateOrder = 'mdy' | 'dmy';
