import { writeFile } from 'node:fs/promises';
import { withDuckDb } from '../engine/open.js';
import { accessing } from '../files/file-error.js';

const SCORE_COLUMNS =
  "id: 'VARCHAR', productId: 'VARCHAR', bucket: 'INT', label: 'VARCHAR', probabilities: 'DOUBLE[]', score: 'DOUBLE', warning: 'VARCHAR'";
const VOTE_COLUMNS =
  "actual: 'INT', actualLabel: 'VARCHAR', helpfulVotes: 'INT', totalVotes: 'INT'";

/** Saves JSON Lines of scores, or with `hasVotes` of predictions, as a Parquet file. */
export function saveAsParquet(
  chunks: AsyncIterable<string> | Iterable<string>,
  path: string,
  hasVotes: boolean,
): Promise<void> {
  return withDuckDb({ threads: 1 }, async (engine) => {
    const lines = engine.scratch.newPath();
    await accessing('write', lines, () => writeFile(lines, chunks));
    const columns = `{${SCORE_COLUMNS}${hasVotes ? `, ${VOTE_COLUMNS}` : ''}}`;
    await engine.save(
      `SELECT * FROM read_json(${engine.dialect.literal(lines)}, format = 'newline_delimited', columns = ${columns})`,
      path,
      'parquet',
    );
  });
}
