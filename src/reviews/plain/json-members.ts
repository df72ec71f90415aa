import type { Finder } from './finder.js';

const [QUOTE, BACKSLASH, COLON, COMMA, LETTER_U, LETTER_E] = Buffer.from('"\\:,ue');
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('{}[]');
const [SPACE, TAB, RETURN, NEWLINE, ZERO, NINE, POINT] = Buffer.from(' \t\r\n09.');
const ESCAPED = new Uint8Array(256);
Buffer.from('"\\/bfnrt').forEach(
  (letter, at) => (ESCAPED[letter] = '"\\/\b\f\n\r\t'.charCodeAt(at)),
);
const SCALAR = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d{1,2})?)/;
const LONGEST_SCALAR = 40;
const MOST_DEPTH = 8;
/** Beyond this many bytes, a native search pays for its call. */
const SHORT_STRING = 20;
/** Every step returns the position after what it read, or this, which is past any line. */
const FAILED = 2 ** 30;

/**
 * Finds the values of some keys in a line of JSON, and builds nothing. It checks the whole line,
 * and gives up on anything unusual, so what it accepts every other reader takes the same way.
 */
export class MemberFinder implements Finder {
  readonly spans: Int32Array;
  private readonly keys: Buffer[];
  private bytes: Buffer = Buffer.alloc(0);
  private end = 0;
  private nextBackslash = -1;
  private escapes = 0;

  constructor(keys: readonly string[]) {
    this.keys = keys.map((key) => Buffer.from(key));
    this.spans = new Int32Array(2 * keys.length);
  }

  find(bytes: Buffer, start: number, end: number): boolean {
    if (bytes !== this.bytes) this.nextBackslash = -1;
    this.bytes = bytes;
    this.end = end;
    for (let at = 0; at < this.spans.length; at++) this.spans[at] = 0;
    return bytes[start] === OPEN_BRACE && this.spaces(this.items(start, 1)) === end;
  }

  private spaces(from: number): number {
    const { bytes, end } = this;
    let at = from;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte > SPACE || (byte !== SPACE && byte !== TAB && byte !== RETURN && byte !== NEWLINE))
        break;
    }
    return at;
  }

  /** An object or a list. */
  private items(opening: number, depth: number): number {
    const { bytes, end } = this;
    const isObject = bytes[opening] === OPEN_BRACE;
    const closer = isObject ? CLOSE_BRACE : CLOSE_BRACKET;
    let at = this.spaces(opening + 1);
    if (at < end && bytes[at] === closer) return at + 1;
    while (at < end && depth <= MOST_DEPTH) {
      at = this.spaces(isObject ? this.member(at, depth) : this.value(at, depth));
      if (at >= end) break;
      if (bytes[at] !== COMMA) return bytes[at] === closer ? at + 1 : FAILED;
      at = this.spaces(at + 1);
    }
    return FAILED;
  }

  private member(opening: number, depth: number): number {
    const { bytes, spans, escapes } = this;
    if (bytes[opening] !== QUOTE) return FAILED;
    const keyEnd = this.string(opening + 1);
    const colon = this.spaces(keyEnd);
    if (colon >= this.end || bytes[colon] !== COLON || this.escapes !== escapes) return FAILED;
    const start = this.spaces(colon + 1);
    const end = start < this.end ? this.value(start, depth) : FAILED;
    const key = depth === 1 ? this.keyAt(opening + 1, keyEnd - opening - 2) : -1;
    if (key < 0) return end;
    if (spans[2 * key] !== 0) return FAILED;
    spans[2 * key] = start;
    return (spans[2 * key + 1] = end);
  }

  private keyAt(start: number, length: number): number {
    const { bytes, keys } = this;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      if (key.length !== length) continue;
      let at = 0;
      while (at < length && bytes[start + at] === key[at]) at++;
      if (at === length) return index;
    }
    return -1;
  }

  private value(start: number, depth: number): number {
    const { bytes, end } = this;
    const first = bytes[start];
    if (first === QUOTE) return this.string(start + 1);
    if (first === OPEN_BRACE || first === OPEN_BRACKET) return this.items(start, depth + 1);
    const whole = first === ZERO ? start + 1 : this.digits(start);
    const at = whole < end && bytes[whole] === POINT ? this.digits(whole + 1) : whole;
    if (whole > start && at !== whole + 1 && at < end && (bytes[at] | SPACE) !== LETTER_E)
      return at;
    const scalar = SCALAR.exec(
      bytes.toString('latin1', start, Math.min(end, start + LONGEST_SCALAR)),
    );
    return scalar ? start + scalar[0].length : FAILED;
  }

  private digits(from: number): number {
    const { bytes, end } = this;
    let at = from;
    while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) at++;
    return at;
  }

  private string(from: number): number {
    const { bytes, end } = this;
    let at = from;
    for (const stop = Math.min(end, at + SHORT_STRING); at < stop && bytes[at] !== BACKSLASH; at++)
      if (bytes[at] === QUOTE) return at + 1;
    for (let quote = -1; at < end;) {
      if (quote < at) quote = bytes.indexOf(QUOTE, at);
      if (quote < 0 || quote >= end) break;
      if (this.nextBackslash < at) this.nextBackslash = bytes.indexOf(BACKSLASH, at) & (FAILED - 1);
      if (this.nextBackslash > quote) return quote + 1;
      at = this.escape(this.nextBackslash + 1);
    }
    return FAILED;
  }

  private escape(letter: number): number {
    const { bytes } = this;
    this.escapes++;
    if (bytes[letter] !== LETTER_U) return ESCAPED[bytes[letter]] > 0 ? letter + 1 : FAILED;
    return /^[\da-f]{4}$/i.test(bytes.toString('latin1', letter + 1, letter + 5))
      ? letter + 5
      : FAILED;
  }
}

export function isString(bytes: Buffer, start: number): boolean {
  return bytes[start] === QUOTE;
}

/** Decodes the inside of a sound JSON string in place: no character is longer than its escape. */
export function unescaped(text: Buffer): Buffer {
  let at = text.indexOf(BACKSLASH);
  if (at < 0) return text;
  let end = at;
  while (at < text.length) {
    if (text[at] !== BACKSLASH) text[end++] = text[at++];
    else if (text[at + 1] !== LETTER_U) {
      text[end++] = ESCAPED[text[at + 1]];
      at += 2;
    } else {
      let chars = '';
      for (; text[at] === BACKSLASH && text[at + 1] === LETTER_U; at += 6)
        chars += String.fromCharCode(parseInt(text.toString('latin1', at + 2, at + 6), 16));
      end += text.write(chars, end);
    }
  }
  return text.subarray(0, end);
}
