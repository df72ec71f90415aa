import { appendFile } from 'node:fs/promises';
import { accessing } from '../../system/file-error.js';
import type { WorkingFolder } from '../../system/temporary.js';
import { ESCAPED } from '../../kernels/reading/cells.js';
import type { Escapes } from '../../kernels/reading/cells.js';
import { cellAt } from './batch.js';
import type { CellBatch } from './batch.js';
import type { TextFile, TextSpan } from './text-reader.js';

interface Run {
  first: number;
  /** For a text as it stands, and for one with escapes. */
  files: [TextFile, TextFile];
  offset: number;
  spans: Int32Array;
}

/**
 * Where each review's text is, so that no text is held until the sample is known. Those of a
 * plain file stay in it. Those of a packed or dirty one go to a working file, if they may be needed.
 */
export class TextIndex {
  private readonly runs: Run[] = [];
  private readonly files = new Map<string, TextFile>();
  private spill?: { path: string; bytes: number };
  private buffer = new Uint8Array(0);
  private writing?: Promise<void>;

  constructor(private readonly workingFolder: WorkingFolder) {}

  /** `first` is the position of the batches' first row, from which `neededRows` are counted. */
  async add(
    batches: readonly CellBatch[],
    first: number,
    escapes: Escapes,
    neededRows: () => Promise<number[]>,
  ): Promise<void> {
    const needed = batches.every(({ written }) => written) ? [] : await neededRows();
    await this.finish();
    const spill = (this.spill ??= { path: this.workingFolder.newPath(), bytes: 0 });
    let [before, next, used] = [0, 0, 0];
    for (const batch of batches) {
      const { rows, written } = batch;
      const spans = written?.textSpans.slice() ?? new Int32Array(2 * rows);
      const { path, offset } = written ?? { path: spill.path, offset: spill.bytes };
      for (; needed[next] < before + rows; next++) {
        if (written) continue;
        const text = cellAt(batch, 0, needed[next] - before);
        spans[2 * (needed[next] - before)] = used;
        spans[2 * (needed[next] - before) + 1] = text.length;
        this.reserve(used + text.length).set(text, used);
        used += text.length;
      }
      this.runs.push({
        first: first + before,
        files: [this.file(path, 'none'), this.file(path, escapes)],
        offset,
        spans,
      });
      before += rows;
    }
    if (used === 0) return;
    this.writing = accessing('write', spill.path, () =>
      appendFile(spill.path, this.buffer.subarray(0, used)),
    );
    // It goes on beside the next query, and its failure is met in `finish`.
    this.writing.catch(() => undefined);
    spill.bytes += used;
  }

  /** Waits until every text that was added can be read. */
  async finish(): Promise<void> {
    await this.writing;
  }

  find(position: number): TextSpan | undefined {
    const { runs } = this;
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (runs[middle].first <= position) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return undefined;
    const { first, files, offset, spans } = runs[low - 1];
    const at = 2 * (position - first);
    if (at >= spans.length || spans[at + 1] <= 0) return undefined;
    const isEscaped = spans[at + 1] >= ESCAPED;
    return {
      file: files[Number(isEscaped)],
      start: offset + spans[at],
      length: spans[at + 1] & ~ESCAPED,
    };
  }

  private file(path: string, escapes: Escapes): TextFile {
    const file = this.files.get(`${escapes} ${path}`) ?? { path, escapes };
    this.files.set(`${escapes} ${path}`, file);
    return file;
  }

  private reserve(bytes: number): Uint8Array {
    const { buffer } = this;
    if (bytes > buffer.length) (this.buffer = new Uint8Array(2 * bytes)).set(buffer);
    return this.buffer;
  }
}
