import type { Field } from '../reviews/review.js';
import type { Dialect } from './dialect.js';
import type { Engine } from './engine.js';

/**
 * SQL for a key that repeats of one review share: the same reviewer and text, whichever product
 * or edition it is listed under. Without a reviewer, the date and title stand in; without a
 * text, the id. It is null where nothing tells reviews apart.
 */
export function repeatKey(sql: Dialect): string {
  const hasText = `${sql.byteLength('text')} > 0`;
  return `CASE
    WHEN ${hasText} AND reviewerId IS NOT NULL THEN ${sql.fingerprint('reviewerId', 'text')}
    WHEN ${hasText} THEN ${sql.fingerprint('date', 'title', 'text')}
    WHEN id IS NOT NULL THEN ${sql.fingerprint('id', 'productId', 'reviewerId')}
    WHEN reviewerId IS NOT NULL THEN ${sql.fingerprint('reviewerId', 'productId', 'date', 'title')} END`;
}

/** A query for these rows less their repeats. The copy with the most votes stays. */
export async function withoutRepeats(
  engine: Engine,
  rows: string,
  fields: readonly Field[],
): Promise<string> {
  const tieBreaks = [
    'totalVotes',
    'helpfulVotes',
    ...fields.filter((field) => field !== 'text'),
  ].map((field) => `${field} DESC NULLS LAST`);
  // Only the few repeated keys are sorted.
  await engine.keep(
    'repeats',
    `SELECT position FROM (
      SELECT position, row_number() OVER (PARTITION BY repeatKey ORDER BY ${tieBreaks.join(', ')}) AS copy
      FROM (${rows}) AS given
      WHERE repeatKey IN (SELECT repeatKey FROM (${rows}) AS given GROUP BY repeatKey HAVING count(*) > 1)
    ) AS copies WHERE copy > 1`,
  );
  return `SELECT * FROM (${rows}) AS given ANTI JOIN repeats USING (position)`;
}
