import { resolve } from 'node:path';
import { numbersFor } from '../../reviews/cells/batch.js';
import type { CellColumn } from '../../reviews/cells/batch.js';
import type { Mapping } from '../../reviews/fields/mapping.js';
import { duckdbDialect, identifier } from '../dialect.js';
import { mappedValues, rawTypeOf } from '../review-sql.js';
import type { RawRelation } from '../raw-relation.js';

const SQL_TYPES = { text: 'VARCHAR', number: 'DOUBLE', numbers: 'DOUBLE[]' };

/** A path that DuckDB takes for one local file, whatever characters it has. */
function pathLiteral(path: string): string {
  return duckdbDialect.literal(resolve(path).replace(/[*?[]/g, '[$&]'));
}

/** The rows of `cells()`. A partition's field has no column there, and is filled in later. */
export function cellRelation(
  mapping: Mapping,
  columns: readonly CellColumn[],
  areAllPlain: readonly boolean[],
): RawRelation {
  const values = mappedValues(mapping, (column, field) => {
    const at = columns.findIndex(({ fields }) => fields.includes(field));
    const numbers = numbersFor(field, column);
    const which = numbers === 2 && field !== 'helpfulVotes' ? 1 : 0;
    const isPlain = numbers > 0 && numbers === columns[at]?.numbers;
    return {
      sql: `text${at}`,
      type: 'text',
      plain: isPlain
        ? { sql: `nullif(number${at}_${which}, CAST('NaN' AS DOUBLE))`, isAll: areAllPlain[at] }
        : undefined,
    };
  });
  const isTable = columns.some(({ column }) => typeof column.path[0] === 'number');
  return { from: 'cells()', values, problem: 'nullif(problem, -1)', isTable };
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
