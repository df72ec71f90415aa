import { mappedColumns } from '../../reviews/mapping.js';
import { MALFORMED } from '../../reviews/records.js';
import { BLANK_ROW, mappedValues, rawTypeOf, rejectCode } from '../review-sql.js';
import type { RawRelation } from '../review-sql.js';
import { identifier, sparkDialect } from './dialect.js';
import type { ClusterSource } from './sources.js';

/** The `reject` of an empty line or a header. It has a line number, but is no record. */
export const NO_RECORD = -2;

const SQL_TYPES = { text: 'STRING', number: 'DOUBLE', numbers: 'ARRAY<DOUBLE>' };
const PLACE = 'input_file_name() AS file, input_file_block_start() AS block';

/** Every line or row of a source, with its `file`, the `block` that Spark cut it into, and its `record`. */
export function rawRelation(source: ClusterSource): RawRelation {
  const { view, layout, mapping } = source;
  const kept = { file: 'file', block: 'block', record: 'line' };
  if (layout.kind === 'parquet') {
    const values = mappedValues(mapping, (column, field) => {
      const type = rawTypeOf(field, column);
      return {
        sql: `CAST(given.${column.path.map(identifier).join('.')} AS ${SQL_TYPES[type]})`,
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

function jsonRelation({ mapping }: ClusterSource, lines: string): RawRelation {
  const names = [...new Set(mappedColumns(mapping).map(([, { name }]) => name)), '_broken'];
  const schema = sparkDialect.literal(names.map((name) => `${identifier(name)} STRING`).join(', '));
  // Trimming copies the line, so it comes after a test that settles the usual case.
  // from_json stops at the end of the first object, whatever follows it.
  const hasMore = `(NOT (endswith(line, '}') OR endswith(btrim(line, ' \\t'), '}')) OR ((contains(line, '}{') OR contains(line, '} {')) AND json_array_length(concat('[', line, ']')) IS NULL))`;
  return {
    from: `(SELECT *, from_json(line, ${schema}, map('columnNameOfCorruptRecord', '_broken')) AS given FROM ${lines}) AS objects`,
    values: mappedValues(mapping, ({ name }) => ({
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
  { mapping }: ClusterSource,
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
    values: mappedValues(mapping, ({ path }) => ({ sql: cell(path[0]), type: 'text' })),
    problem: `CASE WHEN line = '' ${header === undefined ? '' : `OR (block = 0 AND line = ${sparkDialect.literal(header)})`} THEN ${NO_RECORD}
      WHEN ${fits} THEN NULL
      WHEN btrim(line, concat(' ', ${mark})) = '' THEN ${BLANK_ROW}
      ELSE ${rejectCode(MALFORMED.fieldCount)} END`,
    isTable: true,
  };
}
