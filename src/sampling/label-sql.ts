import type { Dialect } from '../engine/dialect.js';
import type { Labelling } from '../model/buckets.js';
import { extraField, extraFields } from '../reviews/fields/extras.js';
import type { Extra } from '../reviews/fields/extras.js';
import type { Needs } from '../reviews/fields/interpreter.js';
import { NO_WORDS, YES_WORDS } from '../text/lexicons/plain-words.js';

/** The classes of a yes/no target. */
export const NO_AND_YES = ['no', 'yes'];
/** A target is its job's first extra column, and its flags come next. */
export const TARGET = extraField(0);

const PEERS = 10;

function targetExtras({ target, flags = [] }: Pick<Labelling, 'target' | 'flags'>): Extra[] {
  if (target === undefined) return [];
  return [
    { name: target, isRequired: true },
    ...flags.map((name) => ({ name, isRequired: false })),
  ];
}

/** SQL for a finite number, or null. */
export function numberSql(value: string): string {
  const number = `try_cast(${value} AS DOUBLE)`;
  return `CASE WHEN abs(${number}) < 1e30 THEN ${number} END`;
}

/** SQL for 1, 0 or null. */
export function flagSql(value: string, sql: Dialect): string {
  const isAmong = (words: string[]): string =>
    `lower(${value}) IN (${words.map((word) => sql.literal(word)).join(', ')})`;
  return `CASE WHEN ${isAmong(YES_WORDS)} THEN 1 WHEN ${isAmong(NO_WORDS)} THEN 0 END`;
}

function measureSql({ kind, minVotes, classes = [] }: Labelling, sql: Dialect): string {
  if (kind === 'upvotes') return 'helpfulVotes';
  if (kind === 'relative') return 'nullif(placeAmongPeers, 5e-1)';
  if (kind === 'ratio')
    return `CASE WHEN totalVotes >= ${minVotes} THEN CAST(helpfulVotes AS DOUBLE) / totalVotes END`;
  if (kind === 'number') return numberSql(TARGET);
  if (classes.join() === NO_AND_YES.join()) return flagSql(TARGET, sql);
  const cases = classes.map((name, bucket) => `WHEN ${sql.literal(name)} THEN ${bucket}`);
  return `CASE ${TARGET} ${cases.join(' ')} END`;
}

/** SQL for what is measured of a review, and for its bucket. Both are null where it has no label. */
export function labelSql(labelling: Labelling, sql: Dialect): Record<'measure' | 'bucket', string> {
  const { kind, splits } = labelling;
  const measure = `(${measureSql(labelling, sql)})`;
  if (kind === 'class') return { measure, bucket: measure };
  const edges = splits.slice(1, kind === 'upvotes' ? undefined : -1);
  // In exponent form the edge is a double, and not a decimal.
  const cases = edges.map(
    (edge, bucket) => `WHEN ${measure} < ${edge.toExponential()} THEN ${bucket}`,
  );
  return {
    measure,
    bucket: `CASE ${cases.join(' ')} WHEN ${measure} IS NOT NULL THEN ${edges.length} END`,
  };
}

/**
 * A review's peers are ten of its product's from the same year, next to it by date. Its place among
 * them is from 0 to 1 by upvotes, with ties at their middle, so that one half says nothing.
 */
function withPeers(from: string): string {
  const peers = 'PARTITION BY productId, year(date), batch';
  return `(SELECT *, (rank() OVER (${peers} ORDER BY helpfulVotes) - 1 + count(*) OVER (${peers}, helpfulVotes) / 2e0) / count(*) OVER (${peers}) AS placeAmongPeers
    FROM (SELECT *, floor((rank() OVER (PARTITION BY productId, year(date) ORDER BY date) - 1) / ${PEERS}) AS batch
      FROM (SELECT * FROM ${from}) AS given WHERE productId IS NOT NULL AND date IS NOT NULL AND helpfulVotes IS NOT NULL) AS batched) AS placed`;
}

/** A query for the rows that have a label, with their `measure` and `bucket`. */
export function labelledRows(from: string, labelling: Labelling, sql: Dialect): string {
  const { measure, bucket } = labelSql(labelling, sql);
  return `SELECT * FROM (SELECT *, ${measure} AS measure, ${bucket} AS bucket FROM ${labelling.kind === 'relative' ? withPeers(from) : from}) AS bucketed WHERE bucket IS NOT NULL`;
}

/** SQL for a flag: 1, 0, a share between them, or null. */
export function shareSql(value: string, sql: Dialect): string {
  const number = numberSql(value);
  return `coalesce(CASE WHEN ${number} BETWEEN 0 AND 1 THEN ${number} END, ${flagSql(value, sql)})`;
}

/** Each flag under its extra's name. */
export function flagColumns(labelling: Labelling, sql: Dialect): Record<string, string> {
  const fields = extraFields(targetExtras(labelling)).slice(1);
  return Object.fromEntries(fields.map((field) => [field, shareSql(field, sql)]));
}

/** What a scan must have, and must check, to label reviews. */
export type LabelNeeds = Required<Omit<Needs, 'readsAll'>>;

export function labelNeeds(
  labelling: Pick<Labelling, 'target' | 'flags'>,
  own: readonly Extra[] = [],
): LabelNeeds {
  const extras = [...targetExtras(labelling), ...own];
  return labelling.target !== undefined
    ? { required: ['text'], checked: [], extras }
    : { required: ['text', 'helpfulVotes'], checked: ['helpfulVotes', 'totalVotes'], extras };
}
