import { lexiconKernel } from '../kernels/text/lexicon.js';
import type { LexiconKernel } from '../kernels/text/lexicon.js';
import type { Tokens } from './tokenizer.js';
import { WordTable } from '../math/word-table.js';

const FIRST_WORDS = 1 << 12;

/** Words with small scores, to be found among a text's tokens. Each result lasts until the next. */
export class WordList {
  private readonly table: WordTable;
  private kernel: LexiconKernel;

  constructor(entries: Iterable<readonly [word: string, score: number]>) {
    this.table = WordTable.of([...entries]);
    this.kernel = lexiconKernel(FIRST_WORDS, this.table);
  }

  /** The sum of the positive scores, and then that of the negative ones without its sign. */
  sumScores(tokens: Tokens): Int32Array {
    const kernel = this.load(tokens);
    kernel.sumScores(tokens.count);
    return kernel.sums;
  }

  removeFrom(tokens: Tokens): Tokens {
    const kernel = this.load(tokens);
    return {
      hashes: kernel.words,
      startsClause: kernel.startsClause,
      count: kernel.dropListed(tokens.count),
    };
  }

  private load({ hashes, startsClause, count }: Tokens): LexiconKernel {
    if (count > this.kernel.words.length) this.kernel = lexiconKernel(2 * count, this.table);
    this.kernel.words.set(hashes.subarray(0, count));
    this.kernel.startsClause.set(startsClause.subarray(0, count));
    return this.kernel;
  }
}
