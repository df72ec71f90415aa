import { mappedColumns } from '../../reviews/fields/mapping.js';
import type { MappedField } from '../../reviews/fields/mapping.js';
import type { MappedColumn } from '../../reviews/fields/judge.js';
import { MALFORMED } from '../../reviews/records.js';
import { BLANK_ROW, mappedValues, rawTypeOf, rejectCode } from '../review-sql.js';
import type { RawRelation, RawValue } from '../raw-relation.js';
import { identifier, sparkDialect } from './dialect.js';
import { keySql } from './partitions.js';
import type { ClusterSource } from './sources.js';

/** The `reject` of an empty line or a header. It has a line number, but is no record. */
export const NO_RECORD = -2;

const SQL_TYPES = { text: 'STRING', number: 'DOUBLE', numbers: 'ARRAY<DOUBLE>' };
const PLACE = 'input_file_name() AS file, input_file_block_start() AS block';

/** Every line or row of a source, with its `file`, the `block` that Spark cut it into, and its `record`. */
export function rawRelation(source: ClusterSource): RawRelation {
  const { view, layout } = source;
  const kept = { file: 'file', block: 'block', record: 'line' };
  if (layout.kind === 'parquet') {
    const values = valuesOf(source, (column, field) => {
      const type = rawTypeOf(field, column);
      const value = `given.${column.path.map(identifier).join('.')}`;
      const isTime = field === 'date' && type !== 'numbers';
      return {
        sql: `CAST(${isTime ? withoutNanoseconds(value) : value} AS ${SQL_TYPES[type]})`,
        type,
      };
    });
    return {
      from: `(SELECT struct(*) AS given, ${PLACE} FROM ${view}) AS rows`,
      values,
      isTable: false,
      kept: { ...kept, record: 'to_json(given)' },
    };
  }
  const lines = `(SELECT CASE WHEN endswith(value, '\\r') THEN left(value, length(value) - 1) ELSE value END AS line, ${PLACE} FROM ${view}) AS lines`;
  return {
    ...(layout.kind === 'table'
      ? tableRelation(source, layout, lines)
      : jsonRelation(source, lines)),
    kept,
  };
}

/** Each field comes from the file's folder if it is a partition key, and else from `inFile`. */
function valuesOf(
  { mapping, keys }: ClusterSource,
  inFile: (column: MappedColumn, field: MappedField) => RawValue,
): RawRelation['values'] {
  return mappedValues(mapping, (column, field) => {
    const key = keys.find(({ name }) => name === column.name);
    return key ? { sql: keySql(key, 'file'), type: 'text' } : inFile(column, field);
  });
}

/** Cuts nanoseconds to seconds. As a double, the last instant of a day would round to the next. */
function withoutNanoseconds(value: string): string {
  const text = `CAST(${value} AS STRING)`;
  return `CASE WHEN typeof(${value}) = 'bigint' AND length(${text}) >= 18 THEN left(${text}, length(${text}) - 9) ELSE ${text} END`;
}

function jsonRelation(source: ClusterSource, lines: string): RawRelation {
  const names = [...new Set(mappedColumns(source.mapping).map(([, { name }]) => name)), '_broken'];
  const schema = sparkDialect.literal(names.map((name) => `${identifier(name)} STRING`).join(', '));
  // Trimming copies the line, so it comes after a test that settles the usual case.
  // from_json stops at the end of the first object, whatever follows it.
  const hasMore = `(NOT (endswith(line, '}') OR endswith(btrim(line, ' \\t'), '}')) OR ((contains(line, '}{') OR contains(line, '} {')) AND json_array_length(concat('[', line, ']')) IS NULL))`;
  return {
    from: `(SELECT *, from_json(line, ${schema}, map('columnNameOfCorruptRecord', '_broken')) AS given FROM ${lines}) AS objects`,
    values: valuesOf(source, ({ name }) => ({
      sql: `given.${identifier(name)}`,
      type: 'text',
    })),
    problem: `CASE WHEN NOT startswith(line, '{') AND btrim(line, ' \\t') = '' THEN ${NO_RECORD}
      WHEN given._broken IS NULL AND NOT ${hasMore} THEN NULL
      WHEN NOT startswith(ltrim(line), '{') AND try_parse_json(line) IS NOT NULL THEN ${rejectCode(MALFORMED.notReview)}
      ELSE ${rejectCode(MALFORMED.json)} END`,
    isTable: false,
  };
}

function tableRelation(
  source: ClusterSource,
  layout: Extract<ClusterSource['layout'], { kind: 'table' }>,
  lines: string,
): RawRelation {
  const { delimiter, width, header } = layout;
  const mark = sparkDialect.literal(delimiter);
  const cell = (at: string | number): string =>
    delimiter === ',' ? `btrim(get(cells, ${at}), '"')` : `get(cells, ${at})`;
  const fits = `size(cells) = ${width} OR (size(cells) > ${width} AND trim(array_join(slice(cells, ${width + 1}, size(cells)), '')) = '')`;
  return {
    from: `(SELECT *, split(line, ${mark}) AS cells FROM ${lines}) AS split`,
    values: valuesOf(source, ({ path }) => ({ sql: cell(path[0]), type: 'text' })),
    problem: `CASE WHEN line = '' ${header === undefined ? '' : `OR (block = 0 AND line = ${sparkDialect.literal(header)})`} THEN ${NO_RECORD}
      WHEN ${fits} THEN NULL
      WHEN btrim(line, concat(' ', ${mark})) = '' THEN ${BLANK_ROW}
      ELSE ${rejectCode(MALFORMED.fieldCount)} END`,
    isTable: true,
  };
}
