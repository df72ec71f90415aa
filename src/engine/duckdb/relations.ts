import { resolve } from 'node:path';
import type { InputField } from '../../reviews/aliases.js';
import type { LineLayout } from '../../reviews/detect.js';
import type { MappedColumn, Mapping } from '../../reviews/mapping.js';
import { duckdbDialect } from '../dialect.js';
import { rawTypeOf } from '../review-sql.js';
import type { RawRelation, RawValue } from '../review-sql.js';

const SQL_TYPES = { text: 'VARCHAR', number: 'DOUBLE', numbers: 'DOUBLE[]' };
const AS_GIVEN = "compression = 'uncompressed', hive_partitioning = false";

/** A path that DuckDB takes for one local file, whatever characters it has. */
export function pathLiteral(path: string): string {
  return duckdbDialect.literal(resolve(path).replace(/[*?[]/g, '[$&]'));
}

function identifier(name: string | number): string {
  return `"${String(name).replaceAll('"', '""')}"`;
}

export function mappedColumns(mapping: Mapping): [InputField, MappedColumn][] {
  return Object.entries(mapping) as [InputField, MappedColumn][];
}

function valuesOf(
  mapping: Mapping,
  value: (column: MappedColumn, field: InputField) => RawValue,
): RawRelation['values'] {
  return Object.fromEntries(
    mappedColumns(mapping).map(([field, column]) => [field, value(column, field)]),
  );
}

function struct(types: Map<string, string>): string {
  return `{${[...types].map(([name, type]) => `${duckdbDialect.literal(name)}: '${type}'`).join(', ')}}`;
}

function readJson(path: string, types: Map<string, string>, options = ''): string {
  return `read_json(${pathLiteral(path)}, format = 'newline_delimited', columns = ${struct(types)}, ${options}${AS_GIVEN})`;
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
      values: valuesOf(mapping, (column) => ({ sql: `c${column.path[0]}`, type: 'text' })),
      isTable: true,
    };
  }
  const types = new Map<string, RawValue['type']>();
  for (const [field, column] of mappedColumns(mapping)) {
    if (types.get(column.name) !== 'text') types.set(column.name, rawTypeOf(field, column));
  }
  return {
    from: readJson(path, new Map([...types].map(([name, type]) => [name, SQL_TYPES[type]]))),
    values: valuesOf(mapping, ({ name }) => ({
      sql: identifier(name),
      type: types.get(name) ?? 'text',
    })),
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
  const limit = `maximum_object_size = ${Math.max(1 << 22, longestLine * 3)}, `;
  return {
    from: readJson(path, types.set('problem', 'INT'), limit),
    values: valuesOf(mapping, (_, field) => ({ sql: field, type: 'text' })),
    problem: 'problem',
    isTable,
  };
}

export function readParquet(path: string, hasRowNumbers = false): string {
  const options = `hive_partitioning = false, binary_as_string = true, file_row_number = ${String(hasRowNumbers)}`;
  return `read_parquet(${pathLiteral(path)}, ${options})`;
}

export function parquetRelation(from: string, mapping: Mapping): RawRelation {
  const values = valuesOf(mapping, (column, field) => {
    const type = rawTypeOf(field, column);
    return { sql: `CAST(${column.path.map(identifier).join('.')} AS ${SQL_TYPES[type]})`, type };
  });
  return { from, values, isTable: false };
}
