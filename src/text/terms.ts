import { memoized } from '../specialize.js';
import { combine } from './murmur.js';
import type { Tokenizer, Word } from './tokenizer.js';
import { wordTable } from './word-table.js';
import type { WordTable } from './word-table.js';

export const NEGATIONS =
  `not no never nor cannot without hardly don't doesn't didn't isn't wasn't aren't
  weren't won't wouldn't can't couldn't shouldn't haven't hasn't dont doesnt didnt isnt wasnt
  wont cant`.split(/\s+/);

/** A negation reaches this many words, within its clause. */
export const NEGATED_WORDS = 3;
const CODES = { stop: 1, negation: 2, negatedWords: NEGATED_WORDS, negatedSalt: 1, titleSalt: 2 };

/** Told the tokens that a term spans: its last, how many it has, and whether it is negated. */
type Trace = (last: number, words: number, isNegated: boolean) => void;

export interface TermRules {
  stopWords: readonly string[];
  /** The longest phrase, in words. */
  ngrams: number;
  /** Keep negations though they are stop words, and tell "not ... good" from "good". */
  negation: boolean;
}

/** A word or phrase, and where it is in the text. */
export interface Term extends Word {
  hash: number;
}

/** Turns tokens into the hashes of words and phrases. A phrase stays within its clause. */
export class TermHasher {
  /** After `hash`: the hash of each term. */
  hashes = new Int32Array(1 << 15);
  count = 0;
  private readonly kinds: WordTable;
  private readonly kernel = memoized(termKernel);

  constructor(private readonly rules: TermRules) {
    const negations = rules.negation ? NEGATIONS : [];
    this.kinds = wordTable([
      ...rules.stopWords
        .filter((word) => !negations.includes(word))
        .map((word) => [word, CODES.stop] as const),
      ...negations.map((word) => [word, CODES.negation] as const),
    ]);
  }

  /** A title's terms come twice: as they would in a body, and as the title's own. */
  hash(tokens: Tokenizer, isTitle: boolean, trace?: Trace): void {
    const { ngrams } = this.rules;
    const most = 2 * ngrams * tokens.count + 1;
    if (this.hashes.length < most) this.hashes = new Int32Array(2 * most);
    const hashTerms = this.kernel(
      tokens.hashes,
      tokens.startsClause,
      this.hashes,
      this.kinds,
      ngrams,
      combine,
      CODES,
    );
    this.count = hashTerms(tokens.count, isTitle, trace);
  }

  append(more: readonly number[]): void {
    const { hashes, count } = this;
    if (hashes.length < count + more.length)
      (this.hashes = new Int32Array(2 * (count + more.length))).set(hashes);
    this.hashes.set(more, count);
    this.count += more.length;
  }

  /** The same terms as `hash`, slowly, with their words. A negated word reads "not … good". */
  terms(tokens: Tokenizer, text: string, isTitle: boolean): Term[] {
    const words = tokens.words(text);
    const kept: Word[] = [];
    const found: Word[] = [];
    tokens.take(words, text);
    this.hash(tokens, isTitle, (last, length, isNegated) => {
      if (length === 1) kept.push(words[last]);
      const span = kept.slice(-length);
      const word = `${isNegated ? 'not … ' : ''}${span.map((each) => each.word).join(' ')}`;
      found.push({ word, start: span[0].start, end: words[last].end });
    });
    return Array.from(this.hashes.subarray(0, this.count), (hash, at) => ({
      ...found[at % found.length],
      hash,
    }));
  }
}

function termKernel(
  tokens: Int32Array,
  startsClause: Uint8Array,
  terms: Int32Array,
  kindOf: WordTable,
  ngrams: number,
  join: typeof combine,
  codes: typeof CODES,
): (count: number, isTitle: boolean, trace?: Trace) => number {
  const { stop, negation, negatedWords, negatedSalt, titleSalt } = codes;
  return (tokenCount, isTitle, trace) => {
    let count = 0;
    let run = 0;
    let negated = 0;
    let previous = 0;
    let previousPair = 0;
    for (let token = 0; token < tokenCount; token++) {
      const word = tokens[token];
      const kind = kindOf(word);
      const isKept = +(kind !== stop);
      // Masks stand in for branches: stop words and clause starts come too irregularly to predict.
      run &= startsClause[token] - 1;
      negated &= startsClause[token] - 1;
      terms[count] = negated > 0 ? join(word, negatedSalt) : word;
      count += isKept;
      if (trace && isKept) trace(token, 1, negated > 0);
      negated = kind === negation ? negatedWords : negated - isKept;
      if (ngrams === 1 || !isKept) continue;
      const pair = join(previous, word);
      terms[count] = pair;
      count += +(++run >= 2);
      if (trace && run >= 2) trace(token, 2, false);
      if (ngrams >= 3 && run >= 3) {
        terms[count++] = join(previousPair, word);
        trace?.(token, 3, false);
      }
      previous = word;
      previousPair = pair;
    }
    if (!isTitle) return count;
    for (let term = 0; term < count; term++) terms[count + term] = join(terms[term], titleSalt);
    return 2 * count;
  };
}
