import type { DuckDBConnection, DuckDBInstance, DuckDBValue } from '@duckdb/node-api';
import { HelpfulError, messageOf, UsageError } from '../../errors.js';
import { usableCores, usableMemory } from '../../system/limits.js';
import type { Columns, EngineOptions, Value } from '../engine.js';

const MEGABYTE = 1e6;
const SMALLEST_MEMORY = 200 * MEGABYTE;
/** The rest of the cap is for Node, and for what DuckDB holds outside its own limit. */
const QUERIES_SHARE = 0.5;
/** What a thread needs for its reading buffers and its share of a sort. */
const MEMORY_A_THREAD = 128 * MEGABYTE;
const PLAIN_TYPES = /^(VARCHAR|DOUBLE|INTEGER|TINYINT|BOOLEAN)$/;

interface Started {
  instance: DuckDBInstance;
  connection: DuckDBConnection;
}

/**
 * An in-memory DuckDB that spills to a scratch folder and never touches the network. It starts
 * with its first statement, which a job on plain lines never sends.
 */
export class Database {
  private readonly memory: number;
  private starting?: Promise<Started>;
  private started?: Started;

  constructor(
    private readonly options: EngineOptions,
    private readonly spillFolder: () => string,
  ) {
    const cap = options.memory ? parseMemory(options.memory) : defaultMemory();
    this.memory = Math.max(SMALLEST_MEMORY, cap * QUERIES_SHARE);
  }

  /** Returns the number of rows that the statement wrote. */
  async run(statement: string): Promise<number> {
    try {
      return (await (await this.connect()).run(statement)).rowsChanged;
    } catch (error) {
      throw explain(error);
    }
  }

  /** The share of the running statement that is done, where DuckDB can tell. */
  get progress(): number | undefined {
    const percentage = this.started?.connection.progress.percentage ?? -1;
    return percentage < 0 ? undefined : percentage / 100;
  }

  async *batches(query: string): AsyncGenerator<Columns> {
    try {
      // A streamed result would end early, with no error, if the query failed part-way.
      const result = await (await this.connect()).run(query);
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
      throw explain(error);
    }
  }

  async close(): Promise<void> {
    await this.starting?.catch(() => undefined);
    this.started?.connection.closeSync();
    this.started?.instance.closeSync();
  }

  private async connect(): Promise<DuckDBConnection> {
    return (await (this.starting ??= this.start())).connection;
  }

  private async start(): Promise<Started> {
    const { options, memory } = this;
    const { DuckDBInstance } = await import('@duckdb/node-api');
    const threads = Math.min(
      options.threads ?? usableCores(),
      Math.floor(memory / MEMORY_A_THREAD),
    );
    const instance = await DuckDBInstance.create(':memory:', {
      threads: String(threads),
      memory_limit: `${Math.floor(memory / MEGABYTE)}MB`,
      temp_directory: this.spillFolder(),
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    const connection = await instance.connect();
    this.started = { instance, connection };
    // That optimizer turns an IN list into a join, after which rows no longer keep their order.
    await connection.run("SET disabled_optimizers = 'in_clause'; SET TimeZone = 'UTC'");
    // Tracking progress costs time, so it is done only for someone who is watching.
    if (options.onProgress)
      await connection.run('SET enable_progress_bar = true; SET enable_progress_bar_print = false');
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

function explain(error: unknown): unknown {
  const message = messageOf(error);
  if (/No space left|Disk quota|File too large|max_temp_directory_size/i.test(message)) {
    const fix = 'Free some space. Working files go to the folder that TMPDIR names.';
    return new HelpfulError('The disk is full.', fix, { cause: error });
  }
  if (message.includes('Out of Memory')) {
    return new HelpfulError('A query ran out of memory.', 'Raise --memory, or lower --threads.', {
      cause: error,
    });
  }
  return error;
}
