import type { Dialect } from './dialect.js';
import type { Engine } from './engine.js';

const COMMONPLACE_BYTES = 60;

/**
 * SQL for a key that repeats of one review share: the same reviewer and text, whichever product
 * or edition it is listed under. Without a reviewer's id, the name, date and title stand in,
 * and with none of those a text must be too long for two people to have written. Else it is the id.
 * It is null where nothing tells reviews apart.
 */
export function repeatKey(sql: Dialect): string {
  const hasText = `${sql.byteLength('text')} > 0`;
  return `CASE
    WHEN ${hasText} AND reviewerId IS NOT NULL THEN ${sql.fingerprint('reviewerId', 'text')}
    WHEN ${hasText} AND reviewerName IS NOT NULL THEN ${sql.fingerprint('date', 'title', 'text', 'reviewerName')}
    WHEN ${hasText} AND (date IS NOT NULL OR ${sql.byteLength('text')} > ${COMMONPLACE_BYTES}) THEN ${sql.fingerprint('date', 'title', 'text')}
    WHEN id IS NOT NULL THEN ${sql.fingerprint('id', 'productId', 'reviewerId')}
    WHEN reviewerId IS NOT NULL THEN ${sql.fingerprint('reviewerId', 'productId', 'date', 'title')} END`;
}

/** A query for the `position` of every row but one with each key. The one with most votes stays. */
export function repeatedPositions(rows: string, key: string, fields: readonly string[]): string {
  const tieBreaks = [
    'totalVotes',
    'helpfulVotes',
    ...fields.filter((field) => field !== 'text'),
  ].map((field) => `${field} DESC NULLS LAST`);
  // Only the few repeated keys are sorted.
  return `SELECT position FROM (
    SELECT position, row_number() OVER (PARTITION BY ${key} ORDER BY ${tieBreaks.join(', ')}) AS copy
    FROM (${rows}) AS given
    WHERE ${key} IN (SELECT ${key} FROM (${rows}) AS given GROUP BY ${key} HAVING count(*) > 1)
  ) AS copies WHERE copy > 1`;
}

/** A query for these rows less their repeats. It holds until this is next called. */
export async function withoutRepeats(
  engine: Engine,
  rows: string,
  fields: readonly string[],
): Promise<string> {
  await engine.keep('repeats', repeatedPositions(rows, 'repeatKey', fields));
  return `SELECT * FROM (${rows}) AS given ANTI JOIN repeats USING (position)`;
}

/** One Set holds only 2^24 keys. */
const SETS = 16;

/** Lets the first of each repeat key through, in a stream. */
export class RepeatFilter {
  private readonly seen = Array.from({ length: SETS }, () => new Set<number>());

  isNew(key: number | null): boolean {
    if (key === null) return true;
    const keys = this.seen[Math.floor((key / 2 ** 64) * SETS) % SETS];
    return keys.size < keys.add(key).size;
  }
}
