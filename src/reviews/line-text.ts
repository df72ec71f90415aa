import { closeSync, openSync, readSync } from 'node:fs';
import { HelpfulError } from '../errors.js';
import { objectRecord } from './formats/json-lines.js';
import { textAt } from './records.js';

/** A file that an engine has scanned without fault, and where the text is on each of its lines. */
export interface TextFile {
  path: string;
  /** A top-level JSON key, or the position of a TSV cell. */
  field: string | number;
}

const [TAB, NEWLINE, RETURN, QUOTE, BACKSLASH, COLON] = Buffer.from('\t\n\r"\\:');
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, COMMA] = Buffer.from('{}[],');
const LETTER_U = 0x75;
const UNESCAPED = new Map(
  Object.entries({ n: 10, t: 9, r: 13, b: 8, f: 12 }).map(([letter, byte]) => [
    letter.charCodeAt(0),
    byte,
  ]),
);

/**
 * Fetches the text of chosen lines as UTF-8, straight from the file. Training needs only a
 * sample of a large file's texts, and this is cheaper than a second scan.
 */
export class LineTextReader {
  private readonly descriptors = new Map<string, number>();
  private buffer = Buffer.allocUnsafe(1 << 16);

  /** The result is overwritten by the next call. */
  read({ path, field }: TextFile, start: number, length: number): Uint8Array {
    if (length > this.buffer.length) this.buffer = Buffer.allocUnsafe(2 * length);
    let descriptor = this.descriptors.get(path);
    if (descriptor === undefined) this.descriptors.set(path, (descriptor = openSync(path, 'r')));
    if (readSync(descriptor, this.buffer, 0, length, start) < length) {
      throw new HelpfulError(`${path} changed while it was being read.`, 'Run this again.');
    }
    return textOnLine(this.buffer.subarray(0, length), field);
  }

  close(): void {
    for (const descriptor of this.descriptors.values()) closeSync(descriptor);
    this.descriptors.clear();
  }
}

let lastKey = { field: '', bytes: Buffer.from('""') };

/** The text on a line that an engine has found sound. A JSON line is overwritten. */
export function textOnLine(line: Buffer, field: TextFile['field']): Uint8Array {
  if (typeof field === 'number') return cellAt(line, field);
  if (lastKey.field !== field) lastKey = { field, bytes: Buffer.from(JSON.stringify(field)) };
  return jsonText(line, lastKey.bytes, field);
}

function cellAt(line: Buffer, index: number): Uint8Array {
  let start = 0;
  for (let cell = 0; cell < index; cell++) start = line.indexOf(TAB, start) + 1;
  let end = line.indexOf(TAB, start);
  if (end < 0)
    for (end = line.length; line[end - 1] === NEWLINE || line[end - 1] === RETURN;) end--;
  return line.subarray(start, end);
}

/** The string under `key` in a line of valid JSON. */
function jsonText(line: Buffer, key: Buffer, field: string): Uint8Array {
  let depth = 0;
  let isKey = false;
  for (let at = 0; at < line.length; at++) {
    const byte = line[at];
    if (byte === QUOTE) {
      if (isKey && depth === 1 && isAt(line, at, key)) {
        for (at += key.length; line[at] === COLON || line[at] <= 32;) at++;
        if (line[at] === QUOTE) return unescapeString(line, at + 1);
        break;
      }
      for (at++; at < line.length && line[at] !== QUOTE; at++) if (line[at] === BACKSLASH) at++;
      isKey = false;
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) isKey = ++depth === 1;
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
    else if (byte === COMMA) isKey = true;
  }
  return unusualText(line, field);
}

function isAt(line: Buffer, at: number, key: Buffer): boolean {
  for (let index = 0; index < key.length; index++)
    if (line[at + index] !== key[index]) return false;
  return true;
}

/** The key is absent or written with escapes, or its value is not a string. */
function unusualText(line: Buffer, field: string): Uint8Array {
  const { value } = objectRecord(line.toString(), 0);
  return Buffer.from(textAt(value, { name: field, path: [field] }) ?? '');
}

/** Decodes in place: a character is never longer than its escape. */
function unescapeString(line: Buffer, start: number): Uint8Array {
  const quote = line.indexOf(QUOTE, start);
  let at = line.indexOf(BACKSLASH, start);
  if (at < 0 || at > quote) return line.subarray(start, quote);
  let end = at;
  while (at < line.length && line[at] !== QUOTE) {
    if (line[at] !== BACKSLASH) line[end++] = line[at++];
    else if (line[at + 1] !== LETTER_U) {
      line[end++] = UNESCAPED.get(line[at + 1]) ?? line[at + 1];
      at += 2;
    } else {
      let text = '';
      for (; line[at] === BACKSLASH && line[at + 1] === LETTER_U; at += 6) {
        text += String.fromCharCode(parseInt(line.toString('latin1', at + 2, at + 6), 16));
      }
      end += line.write(text, end);
    }
  }
  return line.subarray(start, end);
}
