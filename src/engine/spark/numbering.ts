import { publicUrl } from '../../reviews/inputs/public-url.js';
import { LINES_SHOWN, REASONS } from '../../reviews/rejects.js';
import type { RejectedRow } from '../../reviews/rejects.js';
import { rowsOf } from '../engine.js';
import type { Engine } from '../engine.js';
import { NO_RECORD } from './relations.js';
import type { ClusterSource } from './sources.js';

/**
 * Spark cuts a file into blocks and gives consecutive ids within each. These queries add the
 * sizes of the blocks before, so that rows are numbered as in one pass, with no shuffle of rows.
 * Each gives the rows with their `number`, from 1 in each group of `restart`.
 */
function numbered(rows: string, id: string, restart: string): string {
  const blocks = `SELECT source, file, block, min(${id}) AS firstId, count(*) AS total FROM ${rows} GROUP BY source, file, block`;
  const offsets = `SELECT source, file, block, sum(total) OVER (PARTITION BY ${restart} ORDER BY source, file, block) - total - firstId + 1 AS shift FROM (${blocks}) AS blocks`;
  return `SELECT /*+ BROADCAST(offsets) */ *, ${id} + shift AS number FROM ${rows} JOIN (${offsets}) AS offsets USING (source, file, block)`;
}

/** A query for the accepted rows of a scan, with `number`: each one's place among all the records. */
export function numberedRecords(table: string): string {
  const records = `(SELECT *, monotonically_increasing_id() AS recordId FROM ${table} WHERE NOT reject <=> ${NO_RECORD}) AS records`;
  return `SELECT * FROM (${numbered(records, 'recordId', '1 = 1')}) AS numbered WHERE reject IS NULL`;
}

/** The rejected rows in order, with their lines: all of them, or the first few for each reason. */
export async function findRejected(
  engine: Engine,
  table: string,
  sources: ClusterSource[],
  wantsAll: boolean,
): Promise<RejectedRow[]> {
  const rows = await rowsOf<{
    source: number;
    file: string;
    number: number;
    reject: number;
    record: string;
  }>(
    engine,
    `SELECT source, file, number, reject, record FROM (
      SELECT *, row_number() OVER (PARTITION BY reject ORDER BY source, file, number) AS place
      FROM (${numbered(table, 'position', 'source, file')}) AS numbered WHERE reject >= 0
    ) AS ranked ${wantsAll ? '' : `WHERE place <= ${LINES_SHOWN}`} ORDER BY source, file, number`,
  );
  return rows.map(({ source, file, number, reject, record }) => ({
    file:
      sources[source].isPartitioned || /\/part-\d[^/]*$/.test(file)
        ? publicUrl(decodeURI(file).replace(/^file:\/*/, '/'))
        : sources[source].summary.file,
    line: number,
    reason: REASONS[reject],
    record,
  }));
}
