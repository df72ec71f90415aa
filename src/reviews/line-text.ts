import { closeSync, openSync, readSync } from 'node:fs';
import { HelpfulError } from '../errors.js';
import type { LineLayout } from './detect.js';
import { objectRecord } from './formats/json-lines.js';
import { finderFor } from './plain/finder.js';
import type { Finder } from './plain/finder.js';
import { isString, unescaped } from './plain/json-members.js';
import { textAt } from './records.js';

/** A file that an engine has scanned without fault, and where the text is on each of its lines. */
export interface TextFile {
  path: string;
  layout: LineLayout;
  /** A top-level JSON key, or the position of a TSV cell. */
  field: string | number;
}

/**
 * Fetches the text of chosen lines as UTF-8, straight from the file. Training needs only a
 * sample of a large file's texts, and this is cheaper than a second scan.
 */
export class LineTextReader {
  private readonly opened = new Map<TextFile, { descriptor: number; finder: Finder }>();
  private buffer = Buffer.allocUnsafe(1 << 16);

  /** The result is overwritten by the next call. */
  read(file: TextFile, start: number, length: number): Uint8Array {
    const { path, layout, field } = file;
    if (length > this.buffer.length) this.buffer = Buffer.allocUnsafe(2 * length);
    let opened = this.opened.get(file);
    if (!opened) {
      opened = { descriptor: openSync(path, 'r'), finder: finderFor(layout, [field]) };
      this.opened.set(file, opened);
    }
    if (readSync(opened.descriptor, this.buffer, 0, length, start) < length) {
      throw new HelpfulError(`${path} changed while it was being read.`, 'Run this again.');
    }
    return textOnLine(this.buffer.subarray(0, length), opened.finder, file);
  }

  close(): void {
    for (const { descriptor } of this.opened.values()) closeSync(descriptor);
    this.opened.clear();
  }
}

function textOnLine(line: Buffer, finder: Finder, { path, layout, field }: TextFile): Uint8Array {
  const isUsual = finder.find(line, 0, line.length);
  const { 0: start, 1: end } = finder.spans;
  if (layout.kind === 'tsv') return line.subarray(start, end);
  if (isUsual && isString(line, start)) return unescaped(line.subarray(start + 1, end - 1));
  return Buffer.from(
    textAt(unusualRecord(line.toString(), path), { name: String(field), path: [field] }) ?? '',
  );
}

/** The engine has accepted this line, which it does even if a short one is nested too deep for us. */
function unusualRecord(line: string, path: string): unknown {
  try {
    return objectRecord(line, 0).value ?? JSON.parse(line);
  } catch {
    throw new HelpfulError(
      `${path} has a line whose text cannot be found again: ${line.slice(0, 60)}…`,
      'If the file did not change while it was being read, mend or remove that line.',
    );
  }
}
