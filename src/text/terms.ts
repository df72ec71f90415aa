import { findTerms, NEGATION, STOP_WORD, termKernel } from '../kernels/text/terms.js';
import type { TermKernel } from '../kernels/text/terms.js';
import type { Tokenizer, Word } from './tokenizer.js';
import { WordTable } from '../math/word-table.js';

export const NEGATIONS =
  `not no never nor cannot without hardly don't doesn't didn't isn't wasn't aren't
  weren't won't wouldn't can't couldn't shouldn't haven't hasn't dont doesnt didnt isnt wasnt
  wont cant`.split(/\s+/);

const FIRST_WORDS = 1 << 12;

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
  private readonly kinds: WordTable;
  private kernel: TermKernel;

  constructor(private readonly rules: TermRules) {
    const negations = rules.negation ? NEGATIONS : [];
    this.kinds = WordTable.of([
      ...rules.stopWords
        .filter((word) => !negations.includes(word))
        .map((word) => [word, STOP_WORD] as const),
      ...negations.map((word) => [word, NEGATION] as const),
    ]);
    this.kernel = termKernel(FIRST_WORDS, this.kinds, rules.ngrams);
  }

  /** The next call overwrites the result. */
  hash({ hashes, startsClause, count }: Tokenizer, isTitle: boolean): Int32Array {
    if (count > this.kernel.words.length)
      this.kernel = termKernel(2 * count, this.kinds, this.rules.ngrams);
    const { kernel } = this;
    kernel.words.set(hashes.subarray(0, count));
    kernel.startsClause.set(startsClause.subarray(0, count));
    return kernel.terms.subarray(0, kernel.hashTerms(count, Number(isTitle)));
  }

  /** The same terms as `hash`, slowly, with their words. A negated word reads "not … good". */
  terms(tokens: Tokenizer, text: string, isTitle: boolean): Term[] {
    const words = tokens.words(text);
    tokens.take(words, text);
    const hashes = tokens.hashes.subarray(0, tokens.count);
    return findTerms(hashes, tokens.startsClause, this.kinds, this.rules.ngrams, isTitle).map(
      (term) => {
        const span = term.words.map((at) => words[at]);
        const word = `${term.isNegated ? 'not … ' : ''}${span.map((each) => each.word).join(' ')}`;
        return { word, start: span[0].start, end: span[span.length - 1].end, hash: term.hash };
      },
    );
  }
}
