import type { Column } from '../records.js';

export const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** A folder's key or value. One with a broken escape is taken as it is written. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The columns that a path such as reviews/year=2015/part-0.parquet gives each of its rows. */
export function partitionColumns(path: string): Column[] {
  return path
    .split(/[\\/]/)
    .slice(0, -1)
    .flatMap((folder) => {
      const [name, value] = /^([^=]+)=(.*)$/.exec(folder)?.slice(1).map(decoded) ?? [];
      return name ? { name, path: [name], constant: value === HIVE_NULL ? null : value } : [];
    });
}
