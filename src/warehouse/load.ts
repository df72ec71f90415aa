import type { TableFormat } from '../engine/engine.js';
import { clusterOf, withDuckDb, withEngine } from '../engine/open.js';
import { HelpfulError, UsageError } from '../common/errors.js';
import type { Files } from '../common/files.js';
import { isPostgresUrl } from '../reviews/inputs/postgres/url.js';
import { FIELDS } from '../common/review.js';
import { scanReviews } from '../engine/scan.js';
import type { StatisticsCounts, StatisticsOptions } from '../engine/scan.js';
import { writeFolder } from './folder.js';
import type { TableCounts } from './postgres.js';
import { findMisfits, TABLE_FIELDS, tableQueries } from './tables.js';

export interface LoadOptions extends StatisticsOptions {
  /** A postgres:// URL, or a folder. With neither, the PG* variables name the database. */
  to?: string;
  /** For a folder. `parquet` by default. */
  format?: TableFormat;
}

export interface LoadReport {
  /** The folder, or the server and database. */
  target: string;
  kind: 'postgres' | 'folder';
  data: StatisticsCounts;
  tables: TableCounts[];
}

/** Fills the four warehouse tables, in PostgreSQL or as files. */
export async function load(files: Files, options: LoadOptions = {}): Promise<LoadReport> {
  const { to } = options;
  if (
    to === undefined &&
    !['PGHOST', 'PGDATABASE', 'PGUSER', 'PGPORT', 'PGSERVICE'].some((name) => process.env[name])
  ) {
    throw new UsageError(
      'There is nowhere to load to.',
      'Give --to postgres://… or --to FOLDER, or set PGHOST and PGDATABASE.',
    );
  }
  if (to === undefined || isPostgresUrl(to)) return loadPostgres(files, options);
  // It is not repeated here, since it may hold a password.
  if (
    /\b(host|password|dbname|service)=|^(jdbc|postgres\w*):|:.*@/.test(to) ||
    (to.includes('://') && !clusterOf(options))
  ) {
    throw new UsageError(
      '--to is neither a postgres:// URL nor a folder.',
      'Write a database as postgres://user:password@host:5432/database.',
    );
  }
  return loadFolder(files, to, options);
}

async function loadPostgres(files: Files, options: LoadOptions): Promise<LoadReport> {
  if (options.format)
    throw new UsageError('--format is for a folder, not for PostgreSQL.', 'Leave it out.');
  const [{ connect }, { fillTables }] = await Promise.all([
    import('../reviews/inputs/postgres/connect.js'),
    import('./postgres.js'),
  ]);
  // First, so that a wrong password is not found only after a long read.
  const connection = await connect(options.to);
  try {
    return await withDuckDb(options, async (engine) => {
      const { data, sources } = await scanReviews(
        engine,
        files,
        { required: [], checked: TABLE_FIELDS, fields: TABLE_FIELDS },
        options,
      );
      const misfits = await findMisfits(engine, sources);
      if (misfits.length > 0) {
        throw new HelpfulError(
          `The reviews do not fit the tables, so nothing was loaded.\n${misfits.map(({ problem }) => problem).join('\n')}`,
          'The tables are made for the AWS files. With --to FOLDER, any reviews can be written.',
        );
      }
      return {
        target: connection.name,
        kind: 'postgres',
        data,
        tables: await fillTables(connection, engine, await tableQueries(engine, []), options),
      };
    });
  } finally {
    await connection.client.end();
  }
}

function loadFolder(files: Files, folder: string, options: LoadOptions): Promise<LoadReport> {
  return withEngine(options, async (engine) => {
    const { data, sources } = await scanReviews(
      engine,
      files,
      { required: [], checked: FIELDS, fields: FIELDS },
      options,
    );
    const misfits = await findMisfits(engine, sources);
    for (const { field, problem } of misfits) {
      options.onWarning?.(
        `${problem} ${field === 'id' ? 'They are left out of those two.' : 'The files keep them as they are.'}`,
      );
    }
    options.onProgress?.({ stage: `Writing ${folder}` });
    return {
      target: folder,
      kind: 'folder',
      data,
      tables: await writeFolder(
        engine,
        await tableQueries(engine, misfits),
        sources,
        folder,
        options.format ?? 'parquet',
      ),
    };
  });
}
