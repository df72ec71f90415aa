import { resolve } from 'node:path';
import type { LineLayout } from '../../reviews/detect.js';
import { mappedColumns } from '../../reviews/mapping.js';
import type { Mapping } from '../../reviews/mapping.js';
import { MAX_RECORD_BYTES } from '../../reviews/records.js';
import { duckdbDialect, identifier } from '../dialect.js';
import { mappedValues, rawTypeOf } from '../review-sql.js';
import type { RawRelation, RawValue } from '../review-sql.js';

const SQL_TYPES = { text: 'VARCHAR', number: 'DOUBLE', numbers: 'DOUBLE[]' };
const AS_GIVEN = "compression = 'uncompressed', hive_partitioning = false";

/** A path that DuckDB takes for one local file, whatever characters it has. */
function pathLiteral(path: string): string {
  return duckdbDialect.literal(resolve(path).replace(/[*?[]/g, '[$&]'));
}

function struct(types: Map<string, string>): string {
  return `{${[...types].map(([name, type]) => `${duckdbDialect.literal(name)}: '${type}'`).join(', ')}}`;
}

function readJson(path: string, types: Map<string, string>, longestLine: number): string {
  return `read_json(${pathLiteral(path)}, format = 'newline_delimited', columns = ${struct(types)}, maximum_object_size = ${longestLine}, ${AS_GIVEN})`;
}

/** Whether DuckDB can find every mapped column on a line by itself. */
export function isDirectlyReadable(mapping: Mapping): boolean {
  const names = new Set(mappedColumns(mapping).map(([, { name }]) => name));
  const caseless = new Set([...names].map((name) => name.toLowerCase()));
  return (
    caseless.size === names.size &&
    !names.has('') &&
    mappedColumns(mapping).every(([, { path }]) => path.length === 1)
  );
}

/** A scan that fails on any line that it can't take apart, rather than skip it. */
export function linesRelation(
  path: string,
  layout: LineLayout,
  mapping: Mapping,
  firstLine: number,
): RawRelation {
  if (layout.kind === 'tsv') {
    const types = new Map(
      Array.from({ length: layout.width }, (_, cell) => [`c${cell}`, 'VARCHAR']),
    );
    return {
      from: `read_csv(${pathLiteral(path)}, auto_detect = false, delim = '\t', quote = '', escape = '',
        header = ${String(firstLine < layout.firstDataLine)}, columns = ${struct(types)}, ${AS_GIVEN})`,
      values: mappedValues(mapping, (column) => ({ sql: `c${column.path[0]}`, type: 'text' })),
      isTable: true,
    };
  }
  const types = new Map<string, RawValue['type']>();
  for (const [field, column] of mappedColumns(mapping)) {
    if (types.get(column.name) !== 'text') types.set(column.name, rawTypeOf(field, column));
  }
  return {
    from: readJson(
      path,
      new Map([...types].map(([name, type]) => [name, SQL_TYPES[type]])),
      MAX_RECORD_BYTES,
    ),
    values: mappedValues(mapping, ({ name }) => ({
      sql: identifier(name),
      type: types.get(name) ?? 'text',
    })),
    // DuckDB's own limit is looser than ours. The error hands the lines to our parser.
    problem:
      mapping.text &&
      `CASE WHEN strlen(${identifier(mapping.text.name)}) > ${MAX_RECORD_BYTES} THEN error('too long') END`,
    isTable: false,
  };
}

/** The JSON Lines that parsed records are handed over in: each mapped field as text. */
export function parsedRelation(
  path: string,
  mapping: Mapping,
  isTable: boolean,
  longestLine: number,
): RawRelation {
  const types = new Map<string, string>(
    mappedColumns(mapping).map(([field]) => [field, 'VARCHAR']),
  );
  return {
    from: readJson(path, types.set('problem', 'INT'), Math.max(MAX_RECORD_BYTES, longestLine * 3)),
    values: mappedValues(mapping, (_, field) => ({ sql: field, type: 'text' })),
    problem: 'problem',
    isTable,
  };
}

export function readParquet(path: string, hasRowNumbers = false): string {
  const options = `hive_partitioning = false, file_row_number = ${String(hasRowNumbers)}`;
  return `read_parquet(${pathLiteral(path)}, ${options})`;
}

export function parquetRelation(from: string, mapping: Mapping): RawRelation {
  const values = mappedValues(mapping, (column, field) => {
    const type = rawTypeOf(field, column);
    const value = column.path.map(identifier).join('.');
    const cast = `CAST(${value} AS ${SQL_TYPES[type]})`;
    if (type !== 'text') return { sql: cast, type };
    // Old writers keep text as bytes. Only mapped columns are decoded: the rest may be images.
    const decoded = `decode(CAST(${cast} AS BLOB))`;
    return { sql: `CASE WHEN typeof(${value}) = 'BLOB' THEN ${decoded} ELSE ${cast} END`, type };
  });
  return { from, values, isTable: false };
}
