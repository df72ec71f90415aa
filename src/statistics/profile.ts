import type { Dialect } from '../engine/dialect.js';
import { rowsOf, selectList } from '../engine/engine.js';
import type { Engine } from '../engine/engine.js';
import { withEngine } from '../engine/open.js';
import { repeatKey } from '../engine/repeats.js';
import { kindOf } from '../sampling/labels.js';
import type { Files } from '../common/files.js';
import { bucketsOf, DEFAULT_SPLITS } from '../model/buckets.js';
import type { Bucket, LabelKind } from '../model/buckets.js';
import { extraFields } from '../reviews/fields/extras.js';
import { FIELD_OF_REASON, REASONS, misreadingIn } from '../reviews/rejects.js';
import type { RejectSummary } from '../reviews/rejects.js';
import { FIELDS } from '../common/review.js';
import type { Field } from '../common/review.js';
import { fieldsIn } from '../reviews/source.js';
import type { KnownSource, SourceSummary } from '../reviews/source.js';
import { labelledRows } from '../sampling/label-sql.js';
import { sum } from '../math/sum.js';
import { MISSING_WORDS } from '../text/lexicons/plain-words.js';
import { scanReviews } from '../engine/scan.js';
import { RATING_GROUP, RATING_GROUPS, STAR_VALUES, WHOLE_STARS } from './ratings.js';
import { countIf } from '../engine/engine.js';
import type { StatisticsOptions } from '../engine/scan.js';
import type { RatingGroup } from './ratings.js';

export interface ProfileReport {
  files: (SourceSummary & { rows: number })[];
  /** `read` = `rows` + `rejected`, and with `dedupe`, + `repeated`. */
  read: number;
  rows: number;
  rejected: number;
  rejects: RejectSummary[];
  /** Rows that repeat an earlier review. */
  repeated: number;
  /** Rows with at least one vote, of either kind. */
  voted: number;
  /** For each field that a file has: the rows with no value in it. */
  missing: Partial<Record<Field, number>>;
  /** The same for each column that is not read. */
  missingInUnused: Record<string, number>;
  /** The commonest values that reject a row, by field. */
  badValues: { field: Field; value: string; rows: number }[];
  /** Reviews by whole stars, from 1 to 5. */
  stars: number[];
  meanStars: number | null;
  ratings: Record<RatingGroup, { reviews: number; share: number }>;
  /** Reviews by their number of votes. */
  votes: { from: number; to: number | null; reviews: number }[];
  /** The default buckets, for each kind of label that the files have. */
  buckets: (Bucket & { labelKind: LabelKind; reviews: number })[];
  years: Record<string, number>;
  /** From January, and from Monday. */
  months: number[];
  weekdays: number[];
  /** Reviews by year, each with its twelve months. */
  calendar: Record<string, number[]>;
}

const VOTE_BANDS = [0, 1, 2, 5, 10, 20, 100];
const BAD_VALUES_SHOWN = 3;
const VOTES = 'coalesce(totalVotes, helpfulVotes, 0)';

/** Shows what was understood of the files, and what is in them. */
export function profile(files: Files, options: StatisticsOptions = {}): Promise<ProfileReport> {
  return withEngine(options, async (engine) => {
    const flags = FIELDS.map(
      (field) => [`lacks_${field}`, field === 'text' ? "text = ''" : `${field} IS NULL`] as const,
    );
    const columns = (source: KnownSource): Record<string, string> => ({
      ...Object.fromEntries(flags),
      repeatKey: repeatKey(engine.dialect),
      gaps: gapsSql(source, engine.dialect),
      badValue: 'badValue',
    });
    const { sources, data } = await scanReviews(
      engine,
      files,
      {
        required: [],
        checked: FIELDS,
        readsAll: true,
        fields: ['stars', 'date', 'helpfulVotes', 'totalVotes'],
        columns,
      },
      options,
    );
    const misreading = misreadingIn(data);
    if (misreading) options.onWarning?.(misreading.message.replace('\n', ' '));
    const present = fieldsIn(sources);
    const totals: Record<string, string> = {
      total: 'count(*)',
      repeated: 'count(repeatKey) - count(DISTINCT repeatKey)',
      starSum: 'sum(stars)',
      voted: countIf(`${VOTES} > 0 AND helpfulVotes IS NOT NULL`),
    };
    for (const field of present) totals[`lacks_${field}`] = countIf(`lacks_${field}`);
    for (const stars of STAR_VALUES) totals[`stars${stars}`] = countIf(`${WHOLE_STARS} = ${stars}`);
    for (const group of RATING_GROUPS) totals[group] = countIf(`${RATING_GROUP} = '${group}'`);
    for (const votes of VOTE_BANDS) totals[`votes${votes}`] = countIf(`${VOTES} >= ${votes}`);
    const [counts] = await rowsOf<Record<string, number>>(
      engine,
      `SELECT ${selectList(totals)} FROM reviews`,
    );

    const stars = STAR_VALUES.map((value) => counts[`stars${value}`]);
    const rating = (group: RatingGroup): { reviews: number; share: number } => ({
      reviews: counts[group],
      share: counts[group] / (sum(stars) || 1),
    });
    return {
      files: sources.map(({ summary, rows }) => ({ ...summary, rows })),
      read: data.read,
      rows: counts.total,
      rejected: data.rejected,
      rejects: data.rejects,
      repeated: data.repeated ?? counts.repeated,
      voted: counts.voted,
      missing: Object.fromEntries(present.map((field) => [field, counts[`lacks_${field}`]])),
      missingInUnused: await countGaps(engine, sources),
      badValues: await findBadValues(engine, options.dedupe ? 'given' : 'reviews'),
      stars,
      meanStars: sum(stars) > 0 ? counts.starSum / sum(stars) : null,
      ratings: { good: rating('good'), neutral: rating('neutral'), bad: rating('bad') },
      votes: VOTE_BANDS.map((from, at) => {
        const next = VOTE_BANDS.at(at + 1);
        return {
          from,
          to: next === undefined ? null : next - 1,
          reviews: counts[`votes${from}`] - (next === undefined ? 0 : counts[`votes${next}`]),
        };
      }),
      buckets: await countBuckets(engine, sources),
      ...(await countDates(engine)),
    };
  });
}

/** SQL for a text with a 1 for each unread column in which a row has no value, and a 0 for the others. */
function gapsSql({ unusedExtras }: KnownSource, sql: Dialect): string {
  const nothing = [...MISSING_WORDS, '[]', '{}'].map((word) => sql.literal(word)).join(', ');
  const marks = extraFields(unusedExtras).map(
    (field) =>
      `CASE WHEN ${sql.byteLength(field)} > 4 THEN '0' WHEN lower(${field}) NOT IN (${nothing}) THEN '0' ELSE '1' END`,
  );
  return `concat('', ${[...marks, "''"].join(', ')})`;
}

async function countGaps(engine: Engine, sources: KnownSource[]): Promise<Record<string, number>> {
  const missing = new Map(
    sources.flatMap(({ unusedExtras }) =>
      unusedExtras.map((name) => [name, 0] as [string, number]),
    ),
  );
  const patterns = await rowsOf<{ source: number; gaps: string; total: number }>(
    engine,
    'SELECT source, gaps, count(*) AS total FROM reviews GROUP BY source, gaps',
  );
  for (const { source, gaps, total } of patterns)
    sources[source].unusedExtras.forEach((name, at) =>
      missing.set(name, (missing.get(name) ?? 0) + total * Number(gaps[at])),
    );
  return Object.fromEntries(missing);
}

async function findBadValues(
  engine: Engine,
  relation: string,
): Promise<ProfileReport['badValues']> {
  const rows = await rowsOf<{ reject: number; badValue: string; total: number }>(
    engine,
    `SELECT reject, badValue, total FROM (
      SELECT *, row_number() OVER (PARTITION BY reject ORDER BY total DESC, badValue) AS place
      FROM (SELECT reject, badValue, count(*) AS total FROM ${relation}_read WHERE reject >= 0 AND badValue IS NOT NULL GROUP BY 1, 2) AS counted
    ) AS placed WHERE place <= ${BAD_VALUES_SHOWN} ORDER BY reject, place`,
  );
  return rows.flatMap(({ reject, badValue: value, total }) => {
    const field = FIELD_OF_REASON[REASONS[reject]];
    return field ? { field, value, rows: total } : [];
  });
}

async function countBuckets(
  engine: Engine,
  sources: KnownSource[],
): Promise<ProfileReport['buckets']> {
  const buckets: ProfileReport['buckets'] = [];
  for (const kind of ['ratio', 'upvotes'] as const) {
    const indices = sources.flatMap((source, index) =>
      source.mapping.helpfulVotes && kindOf(source) === kind ? [index] : [],
    );
    if (indices.length === 0) continue;
    const labelling = { kind, splits: DEFAULT_SPLITS[kind], minVotes: 1 };
    const voted = labelledRows(
      `reviews WHERE source IN (${indices.join()})`,
      labelling,
      engine.dialect,
    );
    const counts = await rowsOf<{ bucket: number; total: number }>(
      engine,
      `SELECT bucket, count(*) AS total FROM (${voted}) AS voted GROUP BY bucket`,
    );
    for (const bucket of bucketsOf(labelling)) {
      buckets.push({
        ...bucket,
        labelKind: kind,
        reviews: counts.find((each) => each.bucket === bucket.bucket)?.total ?? 0,
      });
    }
  }
  return buckets;
}

async function countDates(
  engine: Engine,
): Promise<Pick<ProfileReport, 'years' | 'months' | 'weekdays' | 'calendar'>> {
  const groups = await rowsOf<Record<'y' | 'm' | 'w' | 'total', number>>(
    engine,
    `SELECT year(date) AS y, month(date) AS m, ${engine.dialect.weekday('date')} AS w, count(*) AS total FROM reviews WHERE date IS NOT NULL GROUP BY 1, 2, 3`,
  );
  const zeros = (length: number): number[] => new Array<number>(length).fill(0);
  const [months, weekdays] = [zeros(12), zeros(7)];
  const calendar: Record<string, number[]> = {};
  for (const { y, m, w, total } of groups) {
    if (!(y in calendar)) calendar[y] = zeros(12);
    calendar[y][m - 1] += total;
    months[m - 1] += total;
    weekdays[w - 1] += total;
  }
  return {
    years: Object.fromEntries(
      Object.entries(calendar).map(([year, counts]) => [year, sum(counts)]),
    ),
    months,
    weekdays,
    calendar,
  };
}
