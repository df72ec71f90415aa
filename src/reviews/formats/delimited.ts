import { MALFORMED, MAX_RECORD_BYTES } from '../records.js';
import type { RawRecord } from '../records.js';
import { isBlank, lineParser } from './lines.js';
import type { LineParser, LineReader } from './lines.js';

export interface TableDialect {
  delimiter: string;
  /** How a quote is written in a quoted cell: `""`, `\"` (Spark, R), or no cell is quoted. */
  quoting: 'doubled' | 'backslash' | 'none';
}

export interface TableShape extends TableDialect {
  /** Cells in a row. Absent while the table is being recognised, when any number will do. */
  width?: number;
  /** The lines before this one are a title and the header. */
  firstDataLine?: number;
}

/** A row so far. `open` is the text of a quoted cell that goes on in the next line. */
interface Row {
  cells: string[];
  open?: string;
}

interface Line {
  text: string;
  number: number;
}

export function delimitedParser(shape: TableShape): LineParser {
  return lineParser(new TableReader(shape));
}

/** Unlike CSV libraries, it gives back the good rows that an unclosed quote swallowed. */
class TableReader implements LineReader {
  private pending: Line[] = [];
  private pendingLength = 0;
  private row: Row = { cells: [] };

  constructor(private readonly shape: TableShape) {}

  line(text: string, number: number, out: RawRecord[]): void {
    if (number >= (this.shape.firstDataLine ?? 0)) this.read([{ text, number }], out);
  }

  end(out: RawRecord[]): void {
    while (this.pending.length > 0) this.read(this.abandon(out, true), out);
  }

  mayStartAt(number: number): boolean {
    return this.pending.length === 0 && number >= (this.shape.firstDataLine ?? 0);
  }

  private read(lines: Line[], out: RawRecord[]): void {
    const stack = lines.reverse();
    for (let line = stack.pop(); line; line = stack.pop()) {
      if (this.pending.length === 0 && isBlank(line.text)) continue;
      this.pending.push(line);
      this.pendingLength += line.text.length + 1;
      const isSound = this.split(line.text, this.row);
      const isOpen = this.row.open !== undefined;
      const mayGoOn =
        this.pendingLength <= MAX_RECORD_BYTES &&
        this.row.cells.length < (this.shape.width ?? Infinity);
      if (isSound && isOpen && mayGoOn) continue;
      if (isSound && !isOpen && this.row.cells.every(isBlank)) this.takePending();
      else if (isSound && !isOpen && this.fits(this.row.cells)) {
        const value = this.row.cells;
        out.push({ ...recordOf(this.takePending()), value });
      } else for (const again of this.abandon(out, false).reverse()) stack.push(again);
    }
  }

  /** Settles the lines that did not make a row, and returns those to be read afresh. */
  private abandon(out: RawRecord[], isAtEnd: boolean): Line[] {
    const isOpen = this.row.open !== undefined;
    const lines = this.takePending();
    const literal = lines[0].text.split(this.shape.delimiter);
    const nextRow = lines.findIndex((line, index) => index > 0 && this.standsAlone(line.text));
    const isCutOff = isAtEnd && nextRow < 0;
    if (!isCutOff && this.fits(literal) && hasOnlyStrayQuotes(literal)) {
      out.push({ ...recordOf(lines.slice(0, 1)), value: literal });
      return lines.slice(1);
    }
    const end = nextRow < 0 ? lines.length : nextRow;
    const unclosed = isCutOff ? MALFORMED.cutOff : MALFORMED.quote;
    const problem = isOpen || nextRow > 0 ? unclosed : MALFORMED.fieldCount;
    out.push({ ...recordOf(lines.slice(0, end)), problem });
    return lines.slice(end);
  }

  private standsAlone(text: string): boolean {
    const row: Row = { cells: [] };
    if (this.shape.width === undefined || isBlank(text)) return false;
    if (!this.split(text, row)) return this.fits(text.split(this.shape.delimiter));
    return row.open === undefined
      ? this.fits(row.cells)
      : row.cells.length === this.shape.width - 1;
  }

  private fits(cells: string[]): boolean {
    const { width = cells.length } = this.shape;
    return cells.length === width || (cells.length > width && cells.slice(width).every(isBlank));
  }

  private takePending(): Line[] {
    const lines = this.pending;
    this.pending = [];
    this.pendingLength = 0;
    this.row = { cells: [] };
    return lines;
  }

  /** Adds a line's cells to `row`. False if text follows a closing quote. */
  private split(text: string, row: Row): boolean {
    const { delimiter, quoting } = this.shape;
    if (quoting === 'none' || (row.open === undefined && !text.includes('"'))) {
      row.cells = text.split(delimiter);
      return true;
    }
    let at = 0;
    if (row.open !== undefined) row.open += '\n';
    for (;;) {
      if (row.open === undefined) {
        const quoteAt = text[at] === ' ' && text[at + 1] === '"' ? at + 1 : at;
        if (text[quoteAt] !== '"') {
          const end = text.indexOf(delimiter, at);
          row.cells.push(text.slice(at, end < 0 ? undefined : end));
          if (end < 0) return true;
          at = end + 1;
          continue;
        }
        row.open = '';
        at = quoteAt + 1;
      }
      const close = quoting === 'doubled' ? closingQuote(text, at) : unescapedQuote(text, at);
      const inner = text.slice(at, close < 0 ? undefined : close);
      row.open +=
        quoting === 'doubled' ? inner.replaceAll('""', '"') : inner.replace(/\\(["\\])/g, '$1');
      if (close < 0) return true;
      row.cells.push(row.open);
      row.open = undefined;
      for (at = close + 1; text[at] === ' ';) at++;
      if (at === text.length) return true;
      if (text[at++] !== delimiter) return false;
    }
  }
}

/** Whether the quotes are part of the text, as in `"Great" value`, and wrap no cell. */
function hasOnlyStrayQuotes(cells: string[]): boolean {
  const opening = cells.findIndex((cell) => cell.startsWith('"'));
  return !cells.slice(opening).some((cell) => cell.endsWith('"'));
}

function recordOf(lines: Line[]): RawRecord {
  const source = lines.length === 1 ? lines[0].text : lines.map(({ text }) => text).join('\n');
  return { line: lines[0].number, source };
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function unescapedQuote(text: string, from: number): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '"') return at;
  }
  return -1;
}
