import {
  DAY_MONTH_YEAR,
  EAST_ASIAN_DATE,
  MONTH_YEAR,
  monthsByName,
  NUMERIC_MONTH_YEAR,
  YEAR_MONTH,
} from '../reviews/fields/months.js';
import type { Interpretation } from '../reviews/source.js';
import { NUMERIC_DATE } from '../reviews/fields/spellings.js';
import type { Dialect } from './dialect.js';

const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?';
const DAY = '(\\d{1,2})(?:st|nd|rd|th|\\.)?';
const SECONDS_IN_2200 = 7.26e9;

type Parts = Record<'year' | 'month' | 'day', number>;

/** A number as a date: epoch time in any unit, 20150831, or a spreadsheet's day number. */
export function dateOfNumber(number: string, { dayZero }: Interpretation, sql: Dialect): string {
  const epoch = [1, 1e3, 1e6, 1e9].map(
    (perSecond) =>
      `WHEN ${number} BETWEEN ${(1e8 * perSecond).toExponential()} AND ${(SECONDS_IN_2200 * perSecond).toExponential()}
        THEN ${sql.addDays("DATE '1970-01-01'", `floor(${number} / ${(86400 * perSecond).toExponential()})`)}`,
  );
  const digits = `CAST(CAST(${number} AS INT) AS STRING)`;
  const dashed = `concat(substr(${digits}, 1, 4), '-', substr(${digits}, 5, 2), '-', substr(${digits}, 7, 2))`;
  return `CASE ${epoch.join(' ')}
    WHEN ${number} BETWEEN 19000101 AND 21991231 THEN try_cast(${dashed} AS DATE)
    WHEN ${number} BETWEEN 10000 AND 99999 THEN ${sql.addDays(`DATE '${dayZero}'`, `floor(${number})`)} END`;
}

/** A date in any usual spelling, or null. ISO comes first, as it is the commonest. */
export function dateOfText(raw: string, source: Interpretation, sql: Dialect): string {
  const text = `lower(trim(${raw}))`;
  const spelt = (pattern: string, parts: Parts, hasMonthName = false): string => {
    const [year, month, day] = [parts.year, parts.month, parts.day].map((group) =>
      sql.extract(text, pattern, group),
    );
    const century = `CASE WHEN length(${year}) = 4 THEN '' WHEN ${year} < '70' THEN '20' ELSE '19' END`;
    const monthNumber = hasMonthName
      ? `CAST(CAST((instr('jan feb mar apr may jun jul aug sep oct nov dec', ${month}) + 3) / 4 AS INT) AS STRING)`
      : month;
    return `WHEN ${sql.matches(text, pattern)}
      THEN try_cast(concat(${century}, ${year}, '-', ${monthNumber}, '-', ${day}) AS DATE)`;
  };
  const [month, day] = source.dateOrder === 'mdy' ? [1, 2] : [2, 1];
  const number = `try_cast(replace(${raw}, ',', '.') AS DOUBLE)`;
  const usual = `CASE
    WHEN ${raw} LIKE '____-__-__' THEN try_cast(${raw} AS DATE)
    WHEN ${number} IS NOT NULL THEN ${dateOfNumber(number, source, sql)}
    WHEN ${sql.matches(text, '^\\d{4}-\\d\\d-\\d\\d[t ][\\d:.]+ ?[+-]\\d\\d(:?\\d\\d)?$')}
      THEN ${sql.utcDate(sql.replace(`upper(${text})`, ' \\B', ''))}
    ${spelt('^(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})(?:[ t].*)?$', { year: 1, month: 2, day: 3 })}
    ${spelt('^(\\d{1,2}) (\\d{1,2}), (\\d{4})$', { month: 1, day: 2, year: 3 })}
    ${spelt(NUMERIC_DATE.replace('T', 't'), { month, day, year: 3 })}
    ${spelt(`\\b${DAY}[ -]${MONTH}[ ,-]+(\\d{4}|\\d{2})\\b`, { day: 1, month: 2, year: 3 }, true)}
    ${spelt(`\\b${MONTH} +${DAY},? (?:[\\d:]{8} (?:\\S+ )?)?(\\d{4})\\b`, { month: 1, day: 2, year: 3 }, true)}
  END`;
  return `coalesce(${[usual, ...otherDates(text, source, sql)].join(', ')})`;
}

/** Dates with no day, which count as the first, and those in other languages. */
function otherDates(text: string, { mapping }: Interpretation, sql: Dialect): string[] {
  const date = (year: string, month: string, day = "'1'"): string =>
    `try_cast(concat(${year}, '-', ${month}, '-', ${day}) AS DATE)`;
  const groupsOf = (pattern: string): string[] =>
    [1, 2, 3].map((group) => sql.extract(text, pattern, group));
  const [byYear, byMonth] = [YEAR_MONTH, NUMERIC_MONTH_YEAR].map(groupsOf);
  const numeric = [date(byYear[0], byYear[1]), date(byMonth[1], byMonth[0])];
  if (!mapping.date?.isWordy) return numeric;
  const table = sql.literal(
    [...monthsByName()]
      .map(([name, month]) => ` ${name}:${String(month).padStart(2, '0')}`)
      .join(''),
  );
  const monthOf = (name: string): string =>
    `coalesce(substr(${table}, nullif(instr(${table}, concat(' ', ${name}, ':')), 0) + length(${name}) + 2, 2), 'x')`;
  const [full, partial, eastern] = [DAY_MONTH_YEAR, MONTH_YEAR, EAST_ASIAN_DATE].map(groupsOf);
  return [
    ...numeric,
    date(full[2], monthOf(full[1]), full[0]),
    date(partial[1], monthOf(partial[0])),
    date(eastern[0], eastern[1], eastern[2]),
  ];
}
