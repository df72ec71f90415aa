import { eachUntilAborted } from '../common/abort.js';
import { cellAt } from '../reviews/cells/batch.js';
import { refuseIfMisread } from '../reviews/rejects.js';
import type { Tally } from '../reviews/rejects.js';
import type { Source } from '../reviews/source.js';
import type { DuckDbEngine } from './duckdb/engine.js';
import { finderOf, PARQUET_GROUP_ROWS } from './duckdb/parts.js';
import type { Refused } from './duckdb/reject-log.js';
import { selectList } from './engine.js';
import type { Columns, EngineOptions, ScanRequest } from './engine.js';
import { openDuckDb } from './open.js';
import { reviewSql } from './review-sql.js';
import type { RowChunk } from './row-chunk.js';

/** The accepted rows of these files in order, a chunk at a time and in constant memory. */
export async function* streamRows(
  files: readonly string[],
  request: ScanRequest,
  options: EngineOptions,
  tally: Tally,
): AsyncGenerator<RowChunk> {
  const engine = await openDuckDb(options);
  try {
    const stream = new RowStream(engine, request, tally);
    const chunks = engine.reader.eachSource(files, request, (source) => stream.read(source));
    yield* eachUntilAborted(chunks, options.signal);
    await engine.rejects.publish();
    refuseIfMisread(tally.counts());
  } finally {
    await engine.close();
  }
}

class RowStream {
  private before = 0;

  constructor(
    private readonly engine: DuckDbEngine,
    private readonly request: ScanRequest,
    private readonly tally: Tally,
  ) {}

  async *read(source: Source): AsyncGenerator<RowChunk> {
    const { engine, request } = this;
    const { text, ...others } = request.columns(source);
    // A text goes from its batch straight to the chunk, with no string made of it on the way.
    const isTextAtHand = text === 'text' && source.access.kind === 'records';
    const columns = selectList({ ...others, ...(isTextAtHand ? {} : { text }), reject: 'reject' });
    for await (const part of engine.reader.parts(source, request, PARQUET_GROUP_ROWS)) {
      const query = `SELECT ${columns} FROM (${reviewSql(part.relation, source, request.checked, engine.dialect)})`;
      const textAt =
        isTextAtHand &&
        part.cells &&
        finderOf(part.cells.batches, (batch, row) => cellAt(batch, 0, row));
      const chunks: RowChunk[] = [];
      const refused: Refused[] = [];
      let count = 0;
      for await (const { reject, ...batch } of engine.database.batches(query, part.cells)) {
        const rows: number[] = [];
        reject.forEach((code, at) => {
          if (code === null) rows.push(count + at);
          else refused.push({ row: count + at, reject: Number(code) });
        });
        count += reject.length;
        if (rows.length === 0) continue;
        chunks.push({
          rows: rows.map((row) => this.before + row + 1),
          columns: rows.length < reject.length ? accepted(batch, reject) : batch,
          texts: textAt ? packed(rows.map(textAt)) : undefined,
        });
      }
      await engine.rejects.account(part, count, refused, source.summary.file, this.tally);
      this.before += count;
      yield* chunks;
    }
  }
}

function accepted(columns: Columns, reject: Columns[string]): Columns {
  return Object.fromEntries(
    Object.entries(columns).map(([name, values]) => [
      name,
      values.filter((_, at) => reject[at] === null),
    ]),
  );
}

function packed(texts: Uint8Array[]): RowChunk['texts'] {
  let length = 0;
  const ends = new Uint32Array(texts.map((text) => (length += text.length)));
  const bytes = Buffer.allocUnsafeSlow(length);
  texts.forEach((text, at) => bytes.set(text, ends[at] - text.length));
  return { bytes, ends };
}
