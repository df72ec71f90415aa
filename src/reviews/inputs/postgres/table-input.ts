import { to as copyTo } from 'pg-copy-streams';
import { HelpfulError, messageOf } from '../../../common/errors.js';
import type { Bytes } from '../../bytes/stream.js';
import type { Input } from '../input.js';
import { connect } from './connect.js';
import { findTable } from './find-table.js';

/** The last two keep the rows in one order from scan to scan, as a file's are. */
const BEGIN_READING = `BEGIN READ ONLY; SET LOCAL TIME ZONE 'UTC';
  SET LOCAL synchronize_seqscans = off; SET LOCAL max_parallel_workers_per_gather = 0`;

/** A table or a view, as JSON Lines. No connection is held between reads. */
export async function tableInput(url: string, wanted?: string): Promise<Input> {
  const connection = await connect(url);
  try {
    const { sql, label } = await findTable(connection, wanted);
    const name = `${label} in ${connection.name}`;
    return { name, category: null, isRepeatable: true, open: () => readRows(url, sql, name) };
  } catch (error) {
    throw explain(error, connection.name);
  } finally {
    await connection.client.end();
  }
}

async function* readRows(url: string, table: string, name: string): Bytes {
  const { client } = await connect(url);
  try {
    await client.query(BEGIN_READING);
    const rows = client.query(copyTo(copyAsJsonLines(table)));
    // Hanging up half-way fails the COPY, when nobody is listening any more.
    rows.on('error', () => undefined);
    let isEmpty = true;
    for await (const chunk of rows as Bytes) {
      isEmpty = false;
      yield chunk;
    }
    if (isEmpty) throw new HelpfulError(`${name} has no rows.`, 'Fill it, or name another table.');
  } catch (error) {
    throw explain(error, name);
  } finally {
    await client.end();
  }
}

/**
 * COPY's text format would double each backslash. CSV leaves a value alone if it has no delimiter,
 * quote or line break: JSON escapes control characters, but a json column keeps its own layout.
 */
function copyAsJsonLines(table: string): string {
  const line = String.raw`replace(replace(row_to_json(t.*)::text, E'\n', ' '), E'\r', ' ')`;
  return String.raw`COPY (SELECT ${line} FROM ${table} AS t) TO STDOUT (FORMAT csv, DELIMITER E'\x01', QUOTE E'\x02')`;
}

function explain(error: unknown, name: string): HelpfulError {
  if (error instanceof HelpfulError) return error;
  return new HelpfulError(
    `Cannot read ${name}: ${messageOf(error)}.`,
    'Check that the user may SELECT from it, and that the server is still running.',
  );
}
