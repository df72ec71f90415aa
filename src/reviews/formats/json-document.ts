import { isObject } from '../../common/objects.js';
import { MALFORMED, MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord, RecordParser } from '../records.js';
import { objectRecord } from './json-lines.js';

/** Records are the objects at the top, those in the outermost lists, or the values of keys this deep. */
export type RecordPlace = 'top' | 'list' | { keyedAt: number };

const LONGEST_KEY = 200;

const STRING_STOP = /["\\\n]/g;

/**
 * Cuts a JSON text of any size into its records, so that only one is in memory at a time and
 * a broken one doesn't take its neighbours with it.
 */
export class JsonDocumentParser implements RecordParser {
  private out: RawRecord[] = [];
  private line = 1;
  /** The brackets that are open, outermost first. */
  private readonly open: string[] = [];
  private previous = '';
  /** The last string outside a record, which is the key of a keyed one or of its list. */
  private key = '';
  private isBareList = false;
  private inString = false;
  private escaped = false;
  /** The record being gathered; `from` is its start in the current piece of text. */
  private record?: { line: number; depth: number; earlier: string; from: number };

  constructor(private readonly place: RecordPlace) {}

  push(text: string): RawRecord[] {
    this.out = [];
    for (let at = 0; at < text.length; at++) {
      if (this.inString) at = this.skipString(text, at);
      else if (text[at] === '\n') this.line++;
      else if (text[at] > ' ') this.token(text, at);
    }
    if (this.record) {
      this.record.earlier += text.slice(this.record.from);
      this.record.from = 0;
      if (this.record.earlier.length > MAX_RECORD_BYTES) throw new RecordTooLong(this.record.line);
    }
    return this.out;
  }

  end(): RawRecord[] {
    if (!this.record && this.open.length === 0) return [];
    const { line, earlier } = this.record ?? { line: this.line, earlier: '' };
    return [{ line, source: earlier, problem: MALFORMED.cutOff }];
  }

  /** Returns the position of the last character consumed. */
  private skipString(text: string, from: number): number {
    let at = from;
    if (!this.escaped) {
      STRING_STOP.lastIndex = from;
      at = STRING_STOP.exec(text)?.index ?? text.length;
    }
    if (!this.record && this.key.length < LONGEST_KEY) this.key += text.slice(from, at);
    // A JSON string can't span lines, so a missing quote does no harm past its own.
    if (text[at] === '\n') this.line++;
    if (text[at] === '\n' || (text[at] === '"' && !this.escaped)) {
      this.inString = false;
      this.previous = text[at];
    }
    this.escaped = text[at] === '\\' && !this.escaped;
    return at;
  }

  private token(text: string, at: number): void {
    const char = text[at];
    if (this.previous === '"' && !',:]}'.includes(char) && char !== '"' && this.record) {
      // The quote didn't end a value, so it was a stray one or opened the next string.
      this.inString = true;
      this.escaped = char === '\\';
      this.previous = char;
      return;
    }
    if (this.record && this.endsBefore(char, this.record.depth)) this.finish(text, at);
    if (!this.record && this.isRecordPlace(char) && !',]}'.includes(char)) {
      this.record = { line: this.line, depth: this.open.length, earlier: '', from: at };
    }
    if (char === '"' && !this.record) this.key = '';
    if (char === '}' && !this.record && this.open.length === 0 && typeof this.place === 'object')
      this.out.push({ line: this.line, source: char, problem: MALFORMED.json });
    if (this.previous === '') this.isBareList = char === '[';
    this.previous = char;
    if (char === '"') this.inString = true;
    else if (char === '{' || char === '[') this.open.push(char);
    else if (char === '}' || char === ']') this.close(text, at);
    if (this.open.length > MAX_RECORD_BYTES) throw new RecordTooLong(this.line);
  }

  private endsBefore(char: string, depth: number): boolean {
    const inner = this.open.length - depth;
    if (inner === 0) return char === ',' || char === ']' || char === '{';
    // A brace where a key belongs opens the next record: this one lost its end.
    return char === '{' && this.previous !== ':' && this.open.at(-1) === '{';
  }

  private close(text: string, at: number): void {
    const floor = this.record?.depth ?? 0;
    const opener = text[at] === '}' ? '{' : '[';
    // A brace also closes the lists left open inside it; a stray closer closes nothing.
    if (opener === '{') {
      const within = this.open.length - floor;
      if (this.record && within > 1 && this.open.at(-1) === '[') this.open.pop();
    }
    if (this.open.length > floor && this.open.at(-1) === opener) this.open.pop();
    else return;
    if (this.record && this.open.length === floor) this.finish(text, at + 1);
  }

  private isRecordPlace(char: string): boolean {
    if (typeof this.place === 'object') return this.isKeyedPlace(char, this.place.keyedAt);
    // What follows a list that has closed is either another list, or stray and so a record.
    if (this.open.length === 0) return this.place === 'top' || (this.isBareList && char !== '[');
    return this.place === 'list' && this.open.at(-1) === '[';
  }

  /** Whatever follows the end of the whole is stray, and so a record that will be rejected. */
  private isKeyedPlace(char: string, depth: number): boolean {
    if (this.open.length === 0) return this.previous !== '';
    const isKey = char === ':' || '{,'.includes(this.previous);
    const isValue = depth === 1 && !isKey;
    return (
      this.open.length === depth &&
      this.open.at(-1) === '{' &&
      (isValue || char === '{' || char === '[')
    );
  }

  private finish(text: string, end: number): void {
    if (!this.record) return;
    const { line, depth, earlier, from } = this.record;
    this.record = undefined;
    this.open.length = depth;
    const source = (earlier + text.slice(from, end)).trimEnd();
    if (source.length > MAX_RECORD_BYTES) throw new RecordTooLong(line);
    // A wrapper's own lists, of tags say, hold no records.
    if (source.startsWith('{') || depth <= 1 || this.isBareList)
      this.out.push(this.withKey(objectRecord(source, line)));
  }

  /** A keyed record's key is its id. A list's key is its product's, if it looks like an id. */
  private withKey(record: RawRecord): RawRecord {
    const name =
      typeof this.place === 'object' ? 'review_key' : /\d/.test(this.key) && 'product_key';
    if (name && isObject(record.value)) record.value[name] ??= this.key;
    return record;
  }
}
