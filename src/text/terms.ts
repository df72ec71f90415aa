import { combine } from './murmur.js';
import type { Tokenizer, Word } from './tokenizer.js';
import { WordTable } from './word-table.js';

export const NEGATIONS =
  `not no never nor cannot without hardly don't doesn't didn't isn't wasn't aren't
  weren't won't wouldn't can't couldn't shouldn't haven't hasn't dont doesnt didnt isnt wasnt
  wont cant`.split(/\s+/);

const STOP = 1;
const NEGATION = 2;
const NEGATED_WORDS = 3;
const NEGATED_SALT = 1;
const TITLE_SALT = 2;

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
  hashes = new Int32Array(0);
  count = 0;
  private readonly kinds: WordTable;

  constructor(private readonly rules: TermRules) {
    const negations = rules.negation ? NEGATIONS : [];
    this.kinds = new WordTable([
      ...rules.stopWords
        .filter((word) => !negations.includes(word))
        .map((word) => [word, STOP] as const),
      ...negations.map((word) => [word, NEGATION] as const),
    ]);
  }

  /**
   * A title's terms differ from the same words in a body. `trace` is told the tokens that each
   * term spans: its last, how many it has, and whether it is a negated word.
   */
  hash(
    tokens: Tokenizer,
    isTitle: boolean,
    trace?: (last: number, words: number, isNegated: boolean) => void,
  ): void {
    const { ngrams } = this.rules;
    if (this.hashes.length < tokens.count * ngrams)
      this.hashes = new Int32Array(2 * tokens.count * ngrams);
    const { hashes, kinds } = this;
    let count = 0;
    let run = 0;
    let negated = 0;
    let previous = 0;
    let previousPair = 0;
    for (let token = 0; token < tokens.count; token++) {
      const word = tokens.hashes[token];
      const kind = kinds.get(word);
      if (tokens.startsClause[token] === 1) run = negated = 0;
      if (kind === STOP) continue;
      hashes[count++] = negated > 0 ? combine(word, NEGATED_SALT) : word;
      trace?.(token, 1, negated > 0);
      negated = kind === NEGATION ? NEGATED_WORDS : negated - 1;
      if (ngrams === 1) continue;
      const pair = combine(previous, word);
      if (++run >= 2) {
        hashes[count++] = pair;
        trace?.(token, 2, false);
      }
      if (run >= 3 && ngrams >= 3) {
        hashes[count++] = combine(previousPair, word);
        trace?.(token, 3, false);
      }
      previous = word;
      previousPair = pair;
    }
    if (isTitle)
      for (let term = 0; term < count; term++) hashes[term] = combine(hashes[term], TITLE_SALT);
    this.count = count;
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
    return found.map((term, index) => ({ ...term, hash: this.hashes[index] }));
  }
}
