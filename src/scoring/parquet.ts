import { writeFile } from 'node:fs/promises';
import { withDuckDb } from '../engine/open.js';
import { accessing } from '../files/file-error.js';
import { sqlColumns } from './columns.js';
import type { RowShape } from './columns.js';

/** Saves JSON Lines of scores or predictions as a Parquet file. */
export function saveAsParquet(
  chunks: AsyncIterable<string> | Iterable<string>,
  path: string,
  shape: RowShape,
): Promise<void> {
  return withDuckDb({ threads: 1 }, async (engine) => {
    const lines = engine.scratch.newPath();
    await accessing('write', lines, () => writeFile(lines, chunks));
    const { dialect } = engine;
    const struct = (names: readonly string[]): string =>
      `STRUCT(${names.map((name) => `${dialect.identifier(name)} DOUBLE`).join(', ')})`;
    const columns = sqlColumns(shape, 'DOUBLE[]', struct).map(
      ([name, type]) => `${name}: ${dialect.literal(type)}`,
    );
    await engine.save(
      `SELECT * FROM read_json(${dialect.literal(lines)}, format = 'newline_delimited', columns = {${columns.join(', ')}})`,
      path,
      'parquet',
    );
  });
}
