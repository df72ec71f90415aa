import { HelpfulError } from '../../common/errors.js';
import { checkWritable, writeAtomically } from '../../system/atomic.js';
import { whenInterrupted } from '../../system/interruption.js';
import { toLines } from '../../common/json-lines.js';
import { publicUrl } from '../../reviews/inputs/public-url.js';
import { REASONS, refuseIfMisread, strictFailure, Tally } from '../../reviews/rejects.js';
import { rowsOf, selectList } from '../engine.js';
import type { Columns, Engine, EngineOptions, Scan, ScanRequest, TableFormat } from '../engine.js';
import { reviewSql } from '../review-sql.js';
import { parseAddress } from './address.js';
import { sparkDialect } from './dialect.js';
import { findRejected } from './numbering.js';
import { rawRelation } from './relations.js';
import { SparkError, SparkSession } from './session.js';
import { clusterPath, SourceFinder } from './sources.js';

const SETTINGS = {
  'spark.sql.session.timeZone': 'UTC',
  // Spark otherwise refuses a Parquet file with nanosecond timestamps, as pandas writes them.
  'spark.sql.legacy.parquet.nanosAsLong': 'true',
  // The SQL that reads reviews is long. These keep Spark from working through it for every query.
  'spark.sql.constraintPropagation.enabled': 'false',
  'spark.sql.legacy.storeAnalyzedPlanForView': 'true',
  'spark.sql.maxPlanStringLength': '2000',
  'spark.sql.ui.explainMode': 'simple',
};
const CSV_OPTIONS = {
  header: 'true',
  escape: '"',
  ignoreLeadingWhiteSpace: 'false',
  ignoreTrailingWhiteSpace: 'false',
};

/** Runs the same SQL on a Spark cluster. Rows stay there, and only results come back. */
export class SparkEngine implements Engine {
  readonly dialect = sparkDialect;
  private readonly finder: SourceFinder;
  private readonly kept = new Set<string>();
  private readonly rejectLines: string[] = [];
  private readonly forgetInterruption: () => void;
  private closing?: Promise<void>;

  private constructor(
    readonly session: SparkSession,
    private readonly options: EngineOptions,
  ) {
    this.finder = new SourceFinder(session, options);
    this.forgetInterruption = whenInterrupted(() => this.close());
  }

  static async open(address: string, options: EngineOptions): Promise<SparkEngine> {
    const engine = new SparkEngine(
      new SparkSession(parseAddress(address), options.onWarning),
      options,
    );
    try {
      await engine.session.connect();
      for (const [name, value] of Object.entries(SETTINGS))
        await engine.session.run(`SET ${name} = ${value}`);
      return engine;
    } catch (error) {
      await engine.close();
      throw error;
    }
  }

  /** Every line, blank or rejected too, stays cached as `${relation}_read`. */
  async scan(relation: string, files: readonly string[], request: ScanRequest): Promise<Scan> {
    const { rejects, strict, onProgress } = this.options;
    if (rejects !== undefined) await checkWritable(rejects, files);
    onProgress?.({ stage: 'Reading on the cluster' });
    const sources = await this.finder.find(files, request).catch(explainDamage);
    const selects = sources.map(
      (
        source,
        index,
      ) => `SELECT ${selectList(request.columns(source))}, ${index} AS source, reject, file, block,
        CASE WHEN reject >= 0 THEN record END AS record
      FROM (${reviewSql(rawRelation(source), source, request.checked, this.dialect)}) AS given`,
    );
    const table = `${relation}_read`;
    await this.keep(
      table,
      `SELECT *, monotonically_increasing_id() AS position FROM (${selects.join(' UNION ALL ')}) AS sources`,
    ).catch(explainDamage);
    await this.session.run(
      `CREATE TEMP VIEW ${relation} AS SELECT * EXCEPT (reject, file, block, record) FROM ${table} WHERE reject IS NULL`,
    );

    const groups = await rowsOf<{ source: number; reject: number | null; total: number }>(
      this,
      `SELECT source, reject, count(*) AS total FROM ${table} WHERE coalesce(reject, 0) >= 0 GROUP BY 1, 2`,
    );
    const tally = new Tally();
    for (const { reject, total } of groups) {
      tally.addRead(total);
      if (reject !== null) tally.addRejected(REASONS[reject], total);
    }
    for (const row of tally.counts().rejected > 0
      ? await findRejected(this, table, sources, rejects !== undefined)
      : []) {
      if (strict) throw strictFailure(row);
      tally.addLine(row);
      if (rejects !== undefined) this.rejectLines.push(toLines([row]));
    }
    if (rejects !== undefined) await writeAtomically(rejects, this.rejectLines);
    if (!request.readsAll) refuseIfMisread(tally.counts());
    onProgress?.({ stage: 'Working on the cluster' });
    const rowsIn = (index: number): number =>
      groups.find(({ source, reject }) => source === index && reject === null)?.total ?? 0;
    return {
      counts: tally.counts(),
      sources: sources.map((source, index) => ({ ...source, rows: rowsIn(index) })),
      findText: () => undefined,
    };
  }

  async keep(relation: string, query: string): Promise<void> {
    if (this.kept.has(relation)) await this.session.run(`DROP VIEW ${relation}`);
    this.kept.add(relation);
    await this.session.run(`CACHE TABLE ${relation} AS ${query}`);
  }

  batches(query: string): AsyncIterable<Columns> {
    return this.session.batches(query);
  }

  /** Each name becomes a folder of part files. */
  async saveAll(
    folder: string,
    queries: Record<string, string>,
    format: TableFormat,
  ): Promise<void> {
    for (const [name, query] of Object.entries(queries))
      await this.save(query, `${folder}/${name}`, format);
  }

  async save(query: string, path: string, format: TableFormat): Promise<void> {
    await this.session
      .write(query, clusterPath(path, true), format, format === 'csv' ? CSV_OPTIONS : {})
      .catch((error: unknown) => {
        if (!(error instanceof SparkError) || !error.detail.includes('PATH_ALREADY_EXISTS'))
          throw error;
        throw new HelpfulError(
          `${publicUrl(path)} exists, and Spark cannot replace it safely.`,
          'Remove it, or choose another path.',
        );
      });
  }

  close(): Promise<void> {
    return (this.closing ??= this.release());
  }

  /** The cache belongs to the whole server, so it would outlive the session. */
  private async release(): Promise<void> {
    await this.session.interrupt();
    for (const relation of [...this.kept].reverse())
      await this.session.run(`UNCACHE TABLE IF EXISTS ${relation}`).catch(() => undefined);
    await this.session.close();
    this.forgetInterruption();
  }
}

function explainDamage(error: unknown): never {
  const file =
    error instanceof SparkError
      ? /FAILED_READ_FILE.*? file (\S+?)\.?\s/.exec(error.detail)?.[1]
      : undefined;
  if (file === undefined) throw error;
  throw new HelpfulError(
    `The cluster cannot read ${publicUrl(file)} to its end.`,
    'It may be cut off or damaged. Copy it again.',
    { cause: error },
  );
}
