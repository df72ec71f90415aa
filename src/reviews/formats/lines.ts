import { MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord, RecordParser } from '../records.js';

/** A format that is read a line at a time. Finished records are pushed to `out`. */
export interface LineReader {
  line(text: string, number: number, out: RawRecord[]): void;
  end?(out: RawRecord[]): void;
  /** Whether a record may start on this line. By default, one may on any. */
  mayStartAt?(number: number): boolean;
}

/** A parser that can take turns with a faster reader of the same lines. */
export interface LineParser extends RecordParser {
  /** The number of the line that comes next. Whoever reads lines in its place moves it on. */
  nextLine: number;
  isBetweenRecords(): boolean;
}

/** Feeds whole lines to `reader`. Only LF and CRLF end a line: U+2028 is text. */
export function lineParser(reader: LineReader): LineParser {
  let unfinished = '';
  const feed = (text: string, out: RawRecord[]): void => {
    if (text.length > MAX_RECORD_BYTES) throw new RecordTooLong(parser.nextLine);
    reader.line(text.endsWith('\r') ? text.slice(0, -1) : text, parser.nextLine++, out);
  };
  const parser: LineParser = {
    nextLine: 1,
    isBetweenRecords: () => unfinished === '' && (reader.mayStartAt?.(parser.nextLine) ?? true),
    push(text) {
      const out: RawRecord[] = [];
      const lines = text.split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      for (const line of lines) feed(line, out);
      if (unfinished.length > MAX_RECORD_BYTES) throw new RecordTooLong(parser.nextLine);
      return out;
    },
    end() {
      const out: RawRecord[] = [];
      if (unfinished !== '') feed(unfinished, out);
      reader.end?.(out);
      return out;
    },
  };
  return parser;
}

export function isBlank(text: string): boolean {
  return !/[^ \t\r]/.test(text);
}

export function plainTextParser(): RecordParser {
  return lineParser({
    line(text, line, out) {
      if (!isBlank(text)) out.push({ line, source: text, value: [text] });
    },
  });
}

export function parseAll(parser: RecordParser, text: string): RawRecord[] {
  return [...parser.push(text), ...parser.end()];
}

export const FASTTEXT_LINE = /^((?:__label__\S+\s+)+)(.*)$/s;

/** fastText's lines give two cells: the labels, and the text. */
export function fastTextParser(): RecordParser {
  return lineParser({
    line(source, line, out) {
      const [, labels, text] = FASTTEXT_LINE.exec(`${source} `) ?? ['', '', source];
      if (!isBlank(source))
        out.push({ line, source, value: [labels.replaceAll('__label__', '').trim(), text.trim()] });
    },
  });
}
