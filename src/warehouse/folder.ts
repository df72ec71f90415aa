import type { Dialect } from '../engine/dialect.js';
import { countRows } from '../engine/engine.js';
import type { Engine, ScannedSource, TableFormat } from '../engine/engine.js';
import { fieldsIn } from '../reviews/source.js';
import { COMMON_ENTITIES, MARKUP } from '../text/markup.js';
import type { TableCounts } from './postgres.js';
import { SCHEMA } from './tables.js';
import type { TableName } from './tables.js';

const TEXT_COLUMNS = /id$|Id$|title$|Title$|Name$|^text$|^category$|^product_parent$/;

/** Writes the four tables and the cleaned reviews, one file each. */
export async function writeFolder(
  engine: Engine,
  queries: Record<TableName, string>,
  sources: readonly ScannedSource[],
  folder: string,
  format: TableFormat,
): Promise<TableCounts[]> {
  const { dialect } = engine;
  const fields = fieldsIn(sources);
  const cleaned = fields.map((field) =>
    field === 'text' || field === 'title' ? `${cleanSql(field, dialect)} AS ${field}` : field,
  );
  const tables = [
    ...Object.entries(queries).map(([table, query]) => ({
      table,
      query: `${query} ORDER BY 1`,
      columns: Object.keys(SCHEMA[table as TableName]),
    })),
    { table: 'reviews', query: `SELECT ${cleaned.join(', ')} FROM reviews`, columns: fields },
  ];
  const counts: TableCounts[] = [];
  const files: Record<string, string> = {};
  for (const { table, query, columns } of tables) {
    const rows = await countRows(engine, query);
    const values = columns.map((column) =>
      format === 'csv' && TEXT_COLUMNS.test(column)
        ? `${inertSql(column, dialect)} AS ${column}`
        : column,
    );
    files[`${table}.${format}`] = `SELECT ${values.join(', ')} FROM (${query}) AS whole`;
    counts.push({ table, rows, added: rows });
  }
  await engine.saveAll(folder, files, format);
  return counts;
}

/** What cleanMarkup does, but only for the entities that reviews often have. */
function cleanSql(column: string, sql: Dialect): string {
  const bare = MARKUP.reduce(
    (text, { pattern, by }) =>
      sql.replace(text, `${pattern.ignoreCase ? '(?i)' : ''}${pattern.source}`, by),
    column,
  );
  const decoded = Object.entries(COMMON_ENTITIES).reduce(
    (text, [entity, char]) => `replace(${text}, ${sql.literal(entity)}, ${sql.literal(char)})`,
    bare,
  );
  return `CASE WHEN ${sql.matches(column, '[<&\\\\]|\\[\\[')} THEN ${decoded} ELSE ${column} END`;
}

/** A leading apostrophe stops a spreadsheet from taking the text for a formula. */
function inertSql(column: string, sql: Dialect): string {
  const text = sql.replace(
    `CAST(${column} AS STRING)`,
    '[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\x7f]',
    '\uFFFD',
  );
  return `CASE WHEN ${sql.matches(text, '^\\s*[=+\\-@]')} THEN concat(${sql.literal("'")}, ${text}) ELSE ${text} END`;
}
