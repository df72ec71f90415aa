import type { Dialect } from './dialect.js';

/**
 * SQL for a key that repeats of one review share: the same reviewer and text, whichever product
 * or edition it is listed under. Without a reviewer, the date and title stand in; without a
 * text, the id. It is null where nothing tells reviews apart.
 */
export function repeatKey(sql: Dialect): string {
  return `CASE
    WHEN text <> '' AND reviewerId IS NOT NULL THEN ${sql.fingerprint('reviewerId', 'text')}
    WHEN text <> '' THEN ${sql.fingerprint('date', 'title', 'text')}
    WHEN id IS NOT NULL THEN ${sql.fingerprint('id', 'productId', 'reviewerId')}
    WHEN reviewerId IS NOT NULL THEN ${sql.fingerprint('reviewerId', 'productId', 'date', 'title')} END`;
}
