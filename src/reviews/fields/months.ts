const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'pl', 'tr'];

/** The day, the month's name and the year, as in "13. Januar 2019" or "13 de enero de 2019". */
export const DAY_MONTH_YEAR =
  '\\b(\\d{1,2})(?:er|º|\\.)? (?:de )?(\\p{L}+)\\.? (?:del? )?(\\d{4})\\b';
/** "Jun, 2020". With no day, it is read as the first. */
export const MONTH_YEAR = '^\\D*?(\\p{L}+)\\.?[, -]+(?:de )?(\\d{4})$';
export const YEAR_MONTH = '^(\\d{4})[-/](\\d\\d?)$';
export const NUMERIC_MONTH_YEAR = '^(\\d\\d?)[-/.](\\d{4})$';
export const EAST_ASIAN_DATE = '(\\d{4}) ?[年년] ?(\\d\\d?) ?[月월] ?(\\d\\d?) ?[日일]';

let months: Map<string, number> | undefined;

/** Each month's number, by its long and short names in lower case. */
export function monthsByName(): Map<string, number> {
  if (months) return months;
  months = new Map();
  for (const language of LANGUAGES) {
    // Polish declines a month's name after a day.
    for (const options of [
      { month: 'long' },
      { month: 'short' },
      { month: 'long', day: 'numeric' },
    ] as const) {
      const format = new Intl.DateTimeFormat(language, { ...options, timeZone: 'UTC' });
      for (let month = 0; month < 12; month++) {
        const name = format
          .formatToParts(Date.UTC(2000, month, 15))
          .find(({ type }) => type === 'month');
        months.set(name?.value.toLowerCase().replace('.', '') ?? '', month + 1);
      }
    }
  }
  return months;
}
