import { rm } from 'node:fs/promises';
import { wholeLines } from '../../reviews/bytes/line-chunks.js';
import { CHUNK_BYTES, readBytes } from '../../reviews/bytes/stream.js';
import type { PackedChunk, PackedRows } from '../../reviews/packed-chunk.js';
import { PlainReader } from '../../reviews/plain/plain-reader.js';
import type { PlainField } from '../../reviews/plain/plain-reader.js';
import { plainRuns } from '../../reviews/plain/runs.js';
import { refuseIfMisread } from '../../reviews/rejects.js';
import type { Tally } from '../../reviews/rejects.js';
import type { Source } from '../../reviews/source.js';
import { countRows, selectList } from '../engine.js';
import type { ScanRequest } from '../engine.js';
import { reviewSql } from '../review-sql.js';
import type { DuckDbEngine } from './engine.js';
import { PART_BYTES } from './parts.js';
import type { Part } from './parts.js';

/**
 * Hands over the accepted rows in input order and in constant memory. A row has the requested
 * columns, and `row`: its number among the rows of all the files.
 */
export class ReviewStream {
  private before = 0;

  constructor(
    private readonly engine: DuckDbEngine,
    private readonly request: ScanRequest,
    private readonly tally: Tally,
  ) {}

  rows(files: readonly string[]): AsyncGenerator<PackedRows> {
    return this.each(files, (source) => this.query(source));
  }

  /** For a request of just these fields. Lines that spell them plainly never reach DuckDB. */
  chunks(files: readonly string[], fields: readonly PlainField[]): AsyncGenerator<PackedChunk> {
    return this.each(files, (source) => this.plainOrQueried(source, fields));
  }

  private async *each<T>(
    files: readonly string[],
    read: (source: Source) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    yield* this.engine.reader.eachSource(files, this.request, read);
    await this.engine.rejects.publish();
    refuseIfMisread(this.tally.counts());
  }

  private async *plainOrQueried(
    source: Source,
    fields: readonly PlainField[],
  ): AsyncGenerator<PackedChunk> {
    const { access } = source;
    const reader = access.kind === 'lines' && PlainReader.of(source, access.layout, fields);
    if (!reader) {
      yield* this.query(source);
      return;
    }
    for await (const run of plainRuns(access.lines(CHUNK_BYTES), reader, PART_BYTES)) {
      if ('firstLine' in run) {
        yield* this.query(
          source,
          this.engine.partitioner(source).chunkPart(access, run.lines, run.firstLine),
        );
        continue;
      }
      const firstRow = this.before + 1;
      this.before += run.reviews;
      this.tally.addRead(run.reviews);
      yield { ...run, firstRow };
    }
  }

  private async *query(
    source: Source,
    parts = this.engine.partitioner(source).parts(true),
  ): AsyncGenerator<PackedRows> {
    for await (const path of this.engine.reader.eachPart(parts, (part) =>
      this.write(source, part),
    )) {
      for await (const rows of wholeLines(readBytes(path), CHUNK_BYTES)) yield { rows };
      await rm(path);
    }
  }

  /** Writes a part's accepted rows to a working file, and returns its path. */
  private async write(source: Source, part: Part): Promise<string> {
    const { engine, request } = this;
    await engine.keep(
      'part',
      `SELECT ${selectList(request.columns(source, false))}, reject
      FROM (${reviewSql(part.relation, source, request.checked, engine.dialect)})`,
    );
    const count = await countRows(engine, 'SELECT * FROM part');
    await engine.rejects.account(
      { table: 'part', first: 0, count },
      part,
      source.summary.file,
      this.tally,
    );
    const path = engine.scratch.newPath();
    await engine.copy(
      `SELECT * EXCLUDE (reject), rowid + ${this.before + 1} AS row FROM part WHERE reject IS NULL`,
      path,
      'json',
    );
    this.before += count;
    return path;
  }
}
