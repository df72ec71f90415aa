import { writeFile } from 'node:fs/promises';
import { accessing } from '../../system/file-error.js';
import { duckdbDialect } from '../dialect.js';
import { withDuckDb } from '../open.js';

export const LIST_TYPE = 'DOUBLE[]';

export function structType(names: readonly string[]): string {
  return `STRUCT(${names.map((name) => `${duckdbDialect.identifier(name)} DOUBLE`).join(', ')})`;
}

/** Saves chunks of JSON Lines as a Parquet file with these columns. */
export function saveAsParquet(
  chunks: AsyncIterable<string> | Iterable<string>,
  path: string,
  columns: [name: string, type: string][],
): Promise<void> {
  return withDuckDb({ threads: 1 }, async (engine) => {
    const lines = engine.workingFolder.newPath();
    await accessing('write', lines, () => writeFile(lines, chunks));
    const { dialect } = engine;
    const types = columns.map(([name, type]) => `${name}: ${dialect.literal(type)}`);
    await engine.save(
      `SELECT * FROM read_json(${dialect.literal(lines)}, format = 'newline_delimited', columns = {${types.join(', ')}})`,
      path,
      'parquet',
    );
  });
}
