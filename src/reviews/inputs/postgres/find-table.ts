import { HelpfulError, UsageError } from '../../../common/errors.js';
import type { Connection } from './connect.js';

interface Table {
  schema: string;
  name: string;
  /** Whether the search path finds it without its schema. */
  isVisible: boolean;
  /** Quoted by the server, so safe to put in SQL. */
  sql: string;
  /** The shortest way to write it. */
  label: string;
}

const MOST_LISTED = 30;

/** Tables, partitioned and foreign tables, and both kinds of view. */
const TABLES = `SELECT nspname AS schema, relname AS name, pg_table_is_visible(c.oid) AS "isVisible",
    format('%I.%I', nspname, relname) AS sql, c.oid::regclass::text AS label
  FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND nspname !~ '^pg_' AND nspname <> 'information_schema'
  ORDER BY 3 DESC, 1, 2`;

/** A name is taken as it is spelt, since a shell drops quotes, and failing that as SQL reads it. */
export async function findTable(connection: Connection, wanted?: string): Promise<Table> {
  const { rows: tables } = await connection.client.query<Table>(TABLES);
  if (!wanted) {
    throw new UsageError(
      `Give --table NAME, to say what to read from ${connection.name}.`,
      listOf(tables),
    );
  }
  const named = (text: string): Table | undefined =>
    tables.find(({ name, isVisible }) => isVisible && name === text) ??
    tables.find(({ schema, name }) => `${schema}.${name}` === text);
  const table = named(wanted) ?? named(asSqlReadsIt(wanted));
  if (table) return table;
  throw new HelpfulError(`${connection.name} has no table or view ${wanted}.`, listOf(tables));
}

function asSqlReadsIt(name: string): string {
  return name.replace(/"((?:[^"]|"")*)"|[^"]+/g, (bare, quoted?: string) =>
    quoted === undefined ? bare.toLowerCase() : quoted.replaceAll('""', '"'),
  );
}

function listOf(tables: readonly Table[]): string {
  if (tables.length === 0) return 'It has no tables. Check the name of the database.';
  const labels = tables.slice(0, MOST_LISTED).map(({ label }) => label);
  const rest = tables.length > MOST_LISTED ? ` and ${tables.length - MOST_LISTED} more` : '';
  return `Choose from: ${labels.join(', ')}${rest}.`;
}
