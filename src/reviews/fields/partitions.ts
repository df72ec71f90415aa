import { percentDecode } from '../inputs/percent-decode.js';
import type { Column } from '../records.js';

/** How Hive and Spark, and how DuckDB, name the folder of the rows that have no value. */
export const MISSING_KEYS = ['__HIVE_DEFAULT_PARTITION__', 'NULL'];

/** The value in a folder's name, which is key=value. */
export function partitionValue(folder: string): string | null {
  const written = folder.slice(folder.indexOf('=') + 1);
  return MISSING_KEYS.includes(written) ? null : percentDecode(written);
}

/** The columns that a path such as reviews/year=2015/part-0.parquet gives each of its rows. */
export function partitionColumns(path: string): Column[] {
  return path
    .split(/[\\/]/)
    .slice(0, -1)
    .filter((folder) => folder.indexOf('=') > 0)
    .map((folder) => {
      const name = percentDecode(folder.split('=')[0]);
      return { name, path: [name], constant: partitionValue(folder) };
    });
}
