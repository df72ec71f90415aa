import { MISSING_KEYS, partitionValue } from '../../reviews/fields/partitions.js';
import { percentDecode } from '../../reviews/inputs/percent-decode.js';
import type { Sample } from '../../reviews/records.js';
import { sparkDialect } from './dialect.js';

/** A column that is written in the names of folders, as key=value. */
export interface PartitionKey {
  name: string;
  /** 1 is a file's own folder, 2 the one above, and so on. */
  height: number;
}

/** How Spark and Dask, DuckDB and pandas name their files. Files named by hand may well differ. */
const WRITER_NAME = /\/(part[-.]\d|data_(\d+|[\da-f-]{36})\.|[\da-f]{32}(-\d+)?\.)[^/]*$/;

/** The keys between the path that was given and one of its files. */
export function keysOf(file: string, given: string): PartitionKey[] {
  const named = given.split('/');
  const keys: PartitionKey[] = [];
  for (const folder of file.split('/').slice(0, -1).reverse()) {
    if (folder.indexOf('=') < 1 || named.includes(folder)) break;
    keys.unshift({ name: percentDecode(folder.split('=')[0]), height: keys.length + 1 });
  }
  return keys;
}

export const extensionOf = (file: string): string => /\.\w+$/.exec(file)?.[0] ?? '';

/** The folder that these files are the partitions of, if they are one table. */
export function partitionedFolder(files: string[], given: string): string | undefined {
  const keys = keysOf(files[0], given);
  const folderOf = (file: string): string =>
    file
      .split('/')
      .slice(0, -keys.length - 1)
      .join('/');
  const shapeOf = (file: string): string =>
    JSON.stringify([folderOf(file), keysOf(file, given), extensionOf(file)]);
  const isOneTable =
    keys.length > 0 &&
    files.every((file) => WRITER_NAME.test(file)) &&
    new Set(files.map(shapeOf)).size === 1;
  return isOneTable ? folderOf(files[0]) : undefined;
}

/** Adds the keys that the files do not hold themselves. All are text, so an id keeps its zeros. */
export function addKeys(
  sample: Sample,
  found: PartitionKey[],
  files: string[],
): { sample: Sample; keys: PartitionKey[] } {
  const keys = found.filter(
    (key) => !sample.columns.some(({ name }) => name.toLowerCase() === key.name.toLowerCase()),
  );
  if (keys.length === 0 || sample.columns.length === 0) return { sample, keys: [] };
  const values = sample.values.map((value, row): unknown =>
    Object.assign(
      Array.isArray(value) ? [] : {},
      value,
      Object.fromEntries(keys.map((key) => [key.name, keyValue(key, files[row % files.length])])),
    ),
  );
  const columns = [...sample.columns, ...keys.map(({ name }) => ({ name, path: [name] }))];
  return { sample: { columns, values }, keys };
}

/** SQL for a key's value, from a file's URI. Spark's own discovery is not used: it garbles %C3%BC. */
export function keySql({ height }: PartitionKey, uri: string): string {
  const decode = (text: string): string => `try_url_decode(replace(${text}, '+', '%2B'))`;
  // The URI escapes the folder's name, which the writer had escaped already.
  const folder = decode(`split_part(${uri}, '/', ${-height - 1})`);
  const written = `regexp_extract(${folder}, '=(.*)', 1)`;
  return `CASE WHEN ${written} NOT IN (${MISSING_KEYS.map((word) => sparkDialect.literal(word)).join(', ')})
    THEN coalesce(${decode(written)}, ${written}) END`;
}

function keyValue({ height }: PartitionKey, file: string): string | null {
  return partitionValue(file.split('/').at(-height - 1) ?? '');
}
