import { MAX_NESTING } from '../records.js';

export class TooDeep extends SyntaxError {}

const CONSTANTS = new Map<string, boolean | null>([
  ['True', true],
  ['true', true],
  ['False', false],
  ['false', false],
  ['None', null],
  ['null', null],
]);
const ESCAPES = new Map(
  Object.entries({ n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', v: '\v', a: '\x07', '\n': '' }),
);
const HEX_DIGITS = new Map(Object.entries({ x: 2, u: 4, U: 8 }));
const SPACE = /\s*/y;
const NUMBER = /[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?L?/y;
/** As Python and DuckDB write them. */
const NOT_FINITE = /-?(?:inf(?:inity)?|nan)/iy;
const WORD = /[A-Za-z]+/y;
const OPENING_QUOTE = /[ub]?['"]/y;
const OCTAL = /[0-7]{1,3}/y;
const PLAIN_RUN = /[^'"\\]*/y;

/**
 * Parses a Python literal, as `repr` writes it, or JSON. Nothing is evaluated. Integers too
 * large for a double stay text, since they are ids.
 */
export function parseLiteral(text: string): unknown {
  const parser = new LiteralParser(text);
  const value = parser.value(1);
  if (parser.peek() !== '') parser.fail();
  return value;
}

class LiteralParser {
  private at = 0;

  constructor(private readonly text: string) {}

  value(depth: number): unknown {
    const first = this.peek();
    if ('{[('.includes(first) && depth > MAX_NESTING) throw new TooDeep();
    if (first === '{') return Object.fromEntries(this.items('}', () => this.entry(depth + 1)));
    if (first === '[') return this.items(']', () => this.value(depth + 1));
    if (first === '(') return this.items(')', () => this.value(depth + 1));
    const quote = this.match(OPENING_QUOTE);
    if (quote) return this.string(quote.slice(-1));
    const number = this.match(NUMBER).replace('L', '');
    if (number) return /^\d{16,}$/.test(number) ? number : Number(number);
    const notFinite = this.match(NOT_FINITE);
    if (notFinite) return /nan/i.test(notFinite) ? null : notFinite;
    const constant = CONSTANTS.get(this.match(WORD));
    return constant === undefined ? this.fail() : constant;
  }

  peek(): string {
    this.match(SPACE);
    return this.text.charAt(this.at);
  }

  fail(): never {
    throw new SyntaxError(`Unexpected text at position ${this.at}`);
  }

  private items<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    this.at++;
    while (this.peek() !== closer) {
      items.push(item());
      if (this.peek() === ',') this.at++;
      else if (this.peek() !== closer) this.fail();
    }
    this.at++;
    return items;
  }

  private entry(depth: number): [string, unknown] {
    const key = this.value(depth);
    if ((typeof key !== 'string' && typeof key !== 'number') || this.peek() !== ':') this.fail();
    this.at++;
    return [String(key), this.value(depth)];
  }

  private string(quote: string): string {
    let result = '';
    for (;;) {
      result += this.match(PLAIN_RUN);
      const next = this.text.charAt(this.at++);
      if (next === quote) return result;
      if (next === '') this.fail();
      result += next === '\\' ? this.escape() : next;
    }
  }

  private escape(): string {
    const octal = this.match(OCTAL);
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    const letter = this.text.charAt(this.at++);
    const digits = HEX_DIGITS.get(letter);
    if (digits === undefined) {
      return ESCAPES.get(letter) ?? (`'"\\/`.includes(letter) ? letter : `\\${letter}`);
    }
    const hex = this.text.slice(this.at, (this.at += digits));
    if (!/^[\da-f]+$/i.test(hex) || parseInt(hex, 16) > 0x10ffff) this.fail();
    return String.fromCodePoint(parseInt(hex, 16));
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.at += found.length;
    return found;
  }
}
