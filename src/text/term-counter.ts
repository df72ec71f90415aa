import { cleanMarkup } from './markup.js';
import { combine } from './murmur.js';
import { Tokenizer } from './tokenizer.js';
import { Utf8Buffer } from './utf8.js';

export interface TermCount {
  term: string;
  isPhrase: boolean;
  /** By group, and then any sums. */
  counts: number[];
}

const FIRST_CAPACITY = 1 << 18;
/** When this many places are half full, the rarest terms are forgotten to make room. */
const MOST_CAPACITY = 1 << 23;

/** Counts words and two-word phrases in groups of texts, by hash, in bounded memory. */
export class TermCounter {
  /** After `add`, it holds that text's tokens. */
  readonly tokenizer = new Tokenizer({ tokenizer: 'unicode', segments: true });
  private readonly utf8 = new Utf8Buffer();
  private readonly words = new Map<number, string>();
  /** For each place: two word hashes (the first is 0 for a word), the last text, and the counts. */
  private table: Int32Array;
  private readonly stride: number;
  private size = 0;
  private texts = 0;
  private lacksNames = false;

  /** With `oncePerText`, it counts texts rather than uses. Each term also has `sums` running sums. */
  constructor(
    private readonly groups: number,
    private readonly oncePerText: boolean,
    sums = 0,
  ) {
    this.stride = 3 + groups + sums;
    this.table = new Int32Array(FIRST_CAPACITY * this.stride);
  }

  /** `amounts` are whole numbers, added to the sums of each term. The last is a set of bits instead. */
  add(raw: string, group: number, amounts: readonly number[] = []): void {
    const { tokenizer } = this;
    const text = cleanMarkup(raw);
    tokenizer.tokenize(this.utf8.encode(text), text);
    const { hashes, startsClause, count } = tokenizer;
    this.texts++;
    for (let token = 0; token < count; token++) {
      this.count(0, hashes[token], group, amounts);
      if (startsClause[token] === 0) this.count(hashes[token - 1], hashes[token], group, amounts);
    }
    // Strings are built only for a text that has a new word.
    if (this.lacksNames)
      tokenizer.words(text).forEach(({ word }, token) => this.name(hashes[token], word));
    this.lacksNames = false;
  }

  *terms(leastCount = 1): Generator<TermCount> {
    const { table, stride, words } = this;
    for (let at = 0; at < table.length; at += stride) {
      if (table[at + 2] === 0 || this.totalAt(table, at) < leastCount) continue;
      const last = words.get(table[at + 1]) ?? '';
      const isPhrase = table[at] !== 0;
      yield {
        term: isPhrase ? `${words.get(table[at]) ?? ''} ${last}` : last,
        isPhrase,
        counts: [...table.subarray(at + 3, at + stride)],
      };
    }
  }

  private name(hash: number, word: string): void {
    // A slice of a string keeps the whole text alive, and a joined copy does not.
    if (!this.words.has(hash))
      this.words.set(hash, word.length < 13 ? word : word.split('').join(''));
  }

  private count(first: number, second: number, group: number, amounts: readonly number[]): void {
    if (2 * this.size * this.stride >= this.table.length) this.makeRoom();
    const { table } = this;
    const at = this.placeOf(first, second);
    if (table[at + 2] === 0) {
      table[at] = first;
      table[at + 1] = second;
      this.size++;
      this.lacksNames ||= first === 0;
    } else if (this.oncePerText && table[at + 2] === this.texts) return;
    table[at + 2] = this.texts;
    table[at + 3 + group]++;
    const last = amounts.length - 1;
    for (let sum = 0; sum < last; sum++) table[at + 3 + this.groups + sum] += amounts[sum];
    if (last >= 0) table[at + 3 + this.groups + last] |= amounts[last];
  }

  private placeOf(first: number, second: number): number {
    const { table, stride } = this;
    let at = (combine(first, second) & (table.length / stride - 1)) * stride;
    while (table[at + 2] !== 0 && (table[at] !== first || table[at + 1] !== second))
      at = (at + stride) % table.length;
    return at;
  }

  private makeRoom(): void {
    const { table: old, stride } = this;
    const capacity = Math.min(MOST_CAPACITY, (2 * old.length) / stride);
    for (let rarest = old.length === capacity * stride ? 1 : 0; ; rarest++) {
      this.table = new Int32Array(capacity * stride);
      this.size = 0;
      for (let at = 0; at < old.length; at += stride) {
        if (this.totalAt(old, at) <= rarest) continue;
        this.table.set(old.subarray(at, at + stride), this.placeOf(old[at], old[at + 1]));
        this.size++;
      }
      if (this.size <= 0.35 * capacity) return;
    }
  }

  private totalAt(table: Int32Array, at: number): number {
    let total = 0;
    for (let cell = at + 3; cell < at + 3 + this.groups; cell++) total += table[cell];
    return total;
  }
}
