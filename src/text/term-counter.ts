import { NEGATING } from '../kernels/text/lexicon.js';
import { AT_ONCE, COUNTS, termTableKernel } from '../kernels/text/term-table.js';
import type { TermTableKernel } from '../kernels/text/term-table.js';
import { NEGATIONS } from './terms.js';
import { WordList } from './word-list.js';
import { Tokenizer } from './tokenizer.js';

export interface TermCount {
  term: string;
  isPhrase: boolean;
  /** By group, and then any sums. */
  counts: number[];
}

export interface Counting {
  groups: number;
  /** Running sums that each term has beside its counts. */
  sums?: number;
  /** Whether the last of the sums is a set of bits instead. */
  hasBits?: boolean;
  /** Count the texts that have a term, rather than its uses. */
  isOncePerText?: boolean;
  /** These are left out with their phrases, except that a negation may still open one. */
  stopWords?: readonly string[];
}

/** What one counter hands to another. */
export interface CountedTerms {
  entries: Int32Array;
  /** The words that it has not handed over before, by hash. */
  words: [hash: number, word: string][];
}

const FIRST_PLACES = 1 << 16;
/** When this many places are half full, the rarest terms are forgotten to make room. */
const MOST_PLACES = 1 << 23;

/** Counts words and two-word phrases in groups of texts, by hash, in bounded memory. */
export class TermCounter {
  /** After `add`, it holds that text's tokens. */
  readonly tokenizer = new Tokenizer({ tokenizer: 'unicode', segments: true });
  private readonly words = new Map<number, string>();
  private readonly stride: number;
  private readonly stopWords: WordList;
  private newWords: CountedTerms['words'] = [];
  private table: TermTableKernel;
  private texts = 0;

  constructor(private readonly counting: Counting) {
    const width = counting.groups + (counting.sums ?? 0);
    this.stride = COUNTS + width;
    this.stopWords = new WordList(
      (counting.stopWords ?? []).map((word) => [word, NEGATIONS.includes(word) ? NEGATING : 1]),
    );
    this.table = termTableKernel({
      places: FIRST_PLACES,
      width,
      hasBits: Number(counting.hasBits ?? false),
    });
  }

  /** `amounts` are whole numbers, added to the sums of each term. */
  add(text: string | Uint8Array, group: number, amounts: readonly number[] = []): void {
    const { tokenizer, counting } = this;
    tokenizer.tokenize(text, true);
    const tokens = this.stopWords.removeFrom(tokenizer);
    this.texts++;
    // Each piece of a long text after the first starts with the word before it.
    for (let first = 0, from = 0; first + from < tokens.count; first += AT_ONCE - 1, from = 1) {
      const end = Math.min(tokens.count, first + AT_ONCE);
      this.reserve(2 * (end - first));
      const { table } = this;
      table.amounts.fill(0)[group] = 1;
      for (let at = 0; at < amounts.length; at++) table.amounts[counting.groups + at] = amounts[at];
      table.words.set(tokens.hashes.subarray(first, end));
      table.startsClause.set(tokens.startsClause.subarray(first, end));
      table.addText(from, end - first, this.texts, Number(counting.isOncePerText ?? false));
      for (let at = 0; at < table.sizes[1]; at++) this.name(table.words[table.newWords[at]]);
    }
  }

  /** Hands over the counts so far, and starts again. */
  drain(): CountedTerms {
    const words = this.newWords;
    this.newWords = [];
    return { entries: this.takeEntries(), words };
  }

  merge({ entries, words }: CountedTerms): void {
    for (const [hash, word] of words) if (!this.words.has(hash)) this.words.set(hash, word);
    this.reserve(entries.length / this.stride);
    this.addEntries(entries);
  }

  /** Uses the counts up. */
  *terms(fewestUses = { word: 1, phrase: 1 }): Generator<TermCount> {
    const { stride, words } = this;
    const entries = this.takeEntries();
    for (let at = 0; at < entries.length; at += stride) {
      const isPhrase = entries[at] !== 0;
      if (this.usesAt(entries, at) < fewestUses[isPhrase ? 'phrase' : 'word']) continue;
      const last = words.get(entries[at + 1]) ?? '';
      const counts: number[] = [];
      for (let cell = COUNTS; cell < stride; cell++) counts.push(entries[at + cell]);
      yield { term: isPhrase ? `${words.get(entries[at]) ?? ''} ${last}` : last, isPhrase, counts };
    }
  }

  private name(hash: number): void {
    if (this.words.has(hash)) return;
    const word = this.tokenizer.wordAt(this.tokenizer.hashes.indexOf(hash));
    this.words.set(hash, word);
    this.newWords.push([hash, word]);
  }

  private reserve(more: number): void {
    const { places, sizes } = this.table;
    if (2 * (sizes[0] + more) <= places) return;
    const needed = 2 ** Math.ceil(Math.log2(2 * (sizes[0] + more)));
    let entries = this.takeEntries();
    for (
      let rarest = 1;
      needed > MOST_PLACES && entries.length > 0.35 * MOST_PLACES * this.stride;
      rarest++
    )
      entries = this.usedMoreThan(rarest, entries);
    if (places < MOST_PLACES)
      this.table = termTableKernel({ ...this.table, places: Math.min(MOST_PLACES, needed) });
    this.addEntries(entries);
  }

  private takeEntries(): Int32Array {
    const { table, stride } = this;
    const entries = new Int32Array(table.sizes[0] * stride);
    for (let place = 0, filled = 0; place < table.places; place += AT_ONCE) {
      const taken = table.takeEntries(place, AT_ONCE) * stride;
      entries.set(table.others.subarray(0, taken), filled);
      filled += taken;
    }
    return entries;
  }

  private addEntries(entries: Int32Array): void {
    const { table, stride } = this;
    for (let at = 0; at < entries.length; at += table.others.length) {
      const some = entries.subarray(at, at + table.others.length);
      table.others.set(some);
      table.addOthers(some.length / stride);
    }
  }

  private usedMoreThan(uses: number, entries: Int32Array): Int32Array {
    let kept = 0;
    for (let at = 0; at < entries.length; at += this.stride) {
      if (this.usesAt(entries, at) <= uses) continue;
      entries.copyWithin(kept, at, at + this.stride);
      kept += this.stride;
    }
    return entries.subarray(0, kept);
  }

  private usesAt(entries: Int32Array, at: number): number {
    let uses = 0;
    for (let group = 0; group < this.counting.groups; group++) uses += entries[at + COUNTS + group];
    return uses;
  }
}
