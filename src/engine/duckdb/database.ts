import { explainFileError } from '../../system/file-error.js';
import type {
  DuckDBMaterializedResult,
  DuckDBPreparedStatement,
  DuckDBValue,
} from '@duckdb/node-api';
import { HelpfulError, messageOf, UsageError } from '../../common/errors.js';
import type { CellBatch, CellColumn } from '../../reviews/cells/batch.js';
import { usableCores, usableMemory } from '../../system/limits.js';
import type { Columns, EngineOptions, Value } from '../engine.js';
import type { Connected } from './connect.js';

const MEGABYTE = 1e6;
const SMALLEST_MEMORY = 200 * MEGABYTE;
/** The rest of the cap is for Node, and for what DuckDB holds outside its own limit. */
const QUERIES_SHARE = 0.5;
/** What a thread needs for its reading buffers and its share of a sort. */
const MEMORY_A_THREAD = 128 * MEGABYTE;
const PLAIN_TYPES = /^(VARCHAR|DOUBLE|INTEGER|TINYINT|BOOLEAN)$/;

/** What a statement reads from `cells()`. */
export interface Cells {
  columns: readonly CellColumn[];
  batches: readonly CellBatch[];
}

/** An in-memory DuckDB that spills to a working folder and never touches the network. */
export class Database {
  private readonly memory: number;
  private starting?: Promise<Connected>;
  private started?: Connected;
  private running?: Promise<unknown>;
  private isClosed = false;
  /** The statements over one file's cells, which are run again for each of its parts. */
  private readonly prepared = new Map<string, DuckDBPreparedStatement>();
  private columns?: Cells['columns'];
  private readonly threads: number;

  constructor(
    options: EngineOptions,
    private readonly spillFolder: string,
  ) {
    const cap = options.memory ? parseMemory(options.memory) : defaultMemory();
    this.memory = Math.max(SMALLEST_MEMORY, cap * QUERIES_SHARE);
    this.threads = Math.min(
      options.threads ?? usableCores(),
      Math.floor(this.memory / MEMORY_A_THREAD),
    );
  }

  /** Returns the number of rows that the statement wrote. */
  async run(statement: string, cells?: Cells): Promise<number> {
    return (await this.execute(statement, cells)).rowsChanged;
  }

  async *batches(query: string, cells?: Cells): AsyncGenerator<Columns> {
    // A streamed result would end early, with no error, if the query failed part-way.
    const result = await this.execute(query, cells);
    try {
      const names = result.columnNames();
      const isPlain = names.map((_, index) =>
        PLAIN_TYPES.test(result.columnType(index).toString()),
      );
      for await (const chunk of result) {
        const columns = names.map((name, index) => {
          const values = chunk.getColumnValues(index);
          return [name, isPlain[index] ? (values as Value[]) : values.map(plainValue)] as const;
        });
        yield Object.fromEntries(columns);
      }
    } catch (error) {
      throw explain(error, this.spillFolder);
    }
  }

  /** `cells()` is read by one thread, and any other would only spin while it waits for that one. */
  async *onOneThread<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    await this.run('SET threads = 1');
    yield* items;
    await this.run(`SET threads = ${this.threads}`);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.starting?.catch(() => undefined);
    // An aborted job's statement must end before its connection does.
    this.started?.connection.interrupt();
    await this.running?.catch(() => undefined);
    this.forgetStatements();
    this.started?.connection.closeSync();
    this.started?.instance.closeSync();
  }

  private execute(sql: string, given?: Cells): Promise<DuckDBMaterializedResult> {
    if (this.isClosed) throw new Error('The database is closed.');
    return (this.running = this.send(sql, given));
  }

  private async send(sql: string, given?: Cells): Promise<DuckDBMaterializedResult> {
    try {
      const { connection, cells } = await (this.starting ??= this.start());
      if (!given) return await connection.run(sql);
      const { columns, batches } = given;
      cells.offer(columns, batches);
      if (columns !== this.columns) this.forgetStatements();
      this.columns = columns;
      const statement = this.prepared.get(sql) ?? (await connection.prepare(sql));
      this.prepared.set(sql, statement);
      return await statement.run();
    } catch (error) {
      throw explain(error, this.spillFolder);
    }
  }

  private forgetStatements(): void {
    for (const statement of this.prepared.values()) statement.destroySync();
    this.prepared.clear();
  }

  private async start(): Promise<Connected> {
    const { threads, memory } = this;
    const { connect } = await import('./connect.js');
    this.started = await connect({
      threads: String(threads),
      memory_limit: `${Math.floor(memory / MEGABYTE)}MB`,
      temp_directory: this.spillFolder,
      // A checkpoint would compress tables that are about to be read once and dropped.
      checkpoint_threshold: '1000TB',
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    // That optimizer turns an IN list into a join, after which rows no longer keep their order.
    await this.started.connection.run(
      "SET disabled_optimizers = 'in_clause'; SET TimeZone = 'UTC'",
    );
    return this.started;
  }
}

function plainValue(value: DuckDBValue): Value {
  if (typeof value === 'bigint') return Number(value);
  if (typeof value !== 'object' || value === null) return value;
  return 'toDouble' in value ? value.toDouble() : value.toString();
}

/** Half of what there is, but up to 2 GB where that is little. */
function defaultMemory(): number {
  const usable = usableMemory();
  return Math.max(Math.min(2000 * MEGABYTE, usable), usable / 2);
}

function parseMemory(text: string): number {
  const size = /^(\d+(?:\.\d+)?)\s*([MG])i?B?$/i.exec(text.trim());
  const bytes = size ? Number(size[1]) * MEGABYTE * (size[2].toUpperCase() === 'G' ? 1000 : 1) : 0;
  if (bytes >= SMALLEST_MEMORY) return bytes;
  throw new UsageError(
    `--memory ${text} is not a size of 200MB or more.`,
    'Give one such as 500MB or 4GB.',
  );
}

const SYSTEM_ERRORS = {
  ENOSPC: /No space left|max_temp_directory_size/i,
  EDQUOT: /Disk quota/i,
  EFBIG: /File too large/i,
};

function explain(error: unknown, spillFolder: string): unknown {
  const message = messageOf(error);
  const code = Object.entries(SYSTEM_ERRORS).find(([, pattern]) => pattern.test(message))?.[0];
  if (code) {
    const failure = Object.assign(new Error(message), { code });
    const isSpill = message.includes(spillFolder) || message.includes('max_temp_directory_size');
    // Otherwise it is an output, whose path its writer knows.
    return isSpill
      ? explainFileError(failure, 'write', `working files to ${spillFolder} (TMPDIR)`)
      : failure;
  }
  if (message.includes('Out of Memory')) {
    return new HelpfulError('A query ran out of memory.', 'Raise --memory, or lower --threads.', {
      cause: error,
    });
  }
  return error;
}
