import { closeSync, openSync, readSync } from 'node:fs';
import { HelpfulError } from '../../common/errors.js';
import { explainFileError } from '../../system/file-error.js';
import { cellKernel } from '../../kernels/reading/cells.js';
import type { CellKernel, Escapes } from '../../kernels/reading/cells.js';
import { textOf } from '../../text/utf8.js';

export interface TextFile {
  path: string;
  escapes: Escapes;
}

export interface TextSpan {
  file: TextFile;
  start: number;
  length: number;
}

const FEWEST_BYTES = 1 << 16;
const kernels = new Map<Escapes, CellKernel>();

/** Fetches texts as UTF-8. Training needs only a sample of them, and this beats a second scan. */
export class TextReader {
  private readonly descriptors = new Map<string, number>();

  /** The result is overwritten by the next call. */
  read({ path, escapes }: TextFile, start: number, length: number): Uint8Array {
    let kernel = kernels.get(escapes);
    if (!kernel || kernel.bytes.length < length)
      kernels.set(escapes, (kernel = cellKernel(Math.max(FEWEST_BYTES, 2 * length), { escapes })));
    if (readSync(this.open(path), kernel.bytes, 0, length, start) < length)
      throw new HelpfulError(`${path} changed while it was being read.`, 'Run this again.');
    return escapes === 'none'
      ? kernel.bytes.subarray(0, length)
      : kernel.decoded.subarray(0, kernel.unescape(0, length, 0));
  }

  close(): void {
    for (const descriptor of this.descriptors.values()) closeSync(descriptor);
    this.descriptors.clear();
  }

  private open(path: string): number {
    try {
      const descriptor = this.descriptors.get(path) ?? openSync(path, 'r');
      this.descriptors.set(path, descriptor);
      return descriptor;
    } catch (error) {
      throw explainFileError(error, 'read', path);
    }
  }
}

export function readText(path: string, start: number, length: number): string {
  const reader = new TextReader();
  try {
    return textOf(reader.read({ path, escapes: 'none' }, start, length));
  } finally {
    reader.close();
  }
}
