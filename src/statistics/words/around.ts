import { UsageError } from '../../common/errors.js';
import { cleanMarkup } from '../../text/markup.js';
import { sentencesOf } from '../../text/sentences.js';
import { Tokenizer } from '../../text/tokenizer.js';
import type { Tokens, Word } from '../../text/tokenizer.js';
import { textOf } from '../../text/utf8.js';
import type { TermUses } from './term-lists.js';

/** One review's uses of the phrase. */
export interface Sighting {
  group: number;
  before: string[];
  after: string[];
  /** The sentence of its first use. */
  example: string;
}

export interface PhraseContext {
  /** The reviews that use the phrase, and their share of the group. */
  reviews: number;
  share: number;
  /** The two words on each side of it. The empty term is the edge of its sentence. */
  before: TermUses[];
  after: TermUses[];
  examples: string[];
}

const CONTEXT_WORDS = 2;
const EXAMPLE_REACH = 90;
const EXAMPLES = 3;

/** Finds a phrase in reviews, whatever its case and the punctuation between its words. */
export class ContextFinder {
  private readonly tokenizer = new Tokenizer({ tokenizer: 'unicode', segments: true });
  private readonly phrase: string[];
  private readonly hashes: Int32Array;

  constructor(phrase: string) {
    this.phrase = this.tokenizer.words(phrase).map(({ word }) => word);
    if (this.phrase.length === 0)
      throw new UsageError(`There is no word in "${phrase}".`, 'Give --around a word or a phrase.');
    this.tokenizer.tokenize(phrase);
    this.hashes = this.tokenizer.hashes.slice(0, this.tokenizer.count);
  }

  /** The `tokens` are the text's. Most texts are ruled out by those alone. */
  find(tokens: Tokens, given: string | Uint8Array, group: number): Sighting | undefined {
    if (!this.isAmong(tokens)) return undefined;
    const text = cleanMarkup(textOf(given));
    const sighting: Sighting = { group, before: [], after: [], example: '' };
    for (const span of sentencesOf(text)) {
      const sentence = text.slice(...span);
      const words = this.tokenizer.words(sentence);
      words.forEach((first, at) => {
        if (!this.phrase.every((word, next) => words.at(at + next)?.word === word)) return;
        const end = at + this.phrase.length;
        sighting.before.push(joined(words.slice(Math.max(0, at - CONTEXT_WORDS), at)));
        sighting.after.push(joined(words.slice(end, end + CONTEXT_WORDS)));
        sighting.example ||= shortened(sentence, words, first.start, words[end - 1].end);
      });
    }
    return sighting.before.length > 0 ? sighting : undefined;
  }

  private isAmong({ hashes, count }: Tokens): boolean {
    for (let at = 0; at + this.hashes.length <= count; at++)
      if (
        hashes[at] === this.hashes[0] &&
        this.hashes.every((hash, next) => hashes[at + next] === hash)
      )
        return true;
    return false;
  }
}

const joined = (words: Word[]): string => words.map(({ word }) => word).join(' ');

function shortened(sentence: string, words: Word[], start: number, end: number): string {
  const near = words.filter(
    (word) => word.start >= start - EXAMPLE_REACH && word.end <= end + EXAMPLE_REACH,
  );
  const [first, last] = [near[0], near[near.length - 1]];
  const [isCutBefore, isCutAfter] = [first !== words[0], last !== words.at(-1)];
  const kept = sentence.slice(isCutBefore ? first.start : 0, isCutAfter ? last.end : last.end + 3);
  return `${isCutBefore ? '…' : ''}${kept.trim()}${isCutAfter ? '…' : ''}`;
}

/** Sums up the sightings in one group of reviews. */
export class ContextTally {
  private reviews = 0;
  private readonly before = new Map<string, number>();
  private readonly after = new Map<string, number>();
  /** By the words after the phrase. */
  private readonly examples = new Map<string, string>();

  add(sighting: Sighting): void {
    this.reviews++;
    for (const side of ['before', 'after'] as const)
      for (const term of sighting[side]) this[side].set(term, (this[side].get(term) ?? 0) + 1);
    if (!this.examples.has(sighting.after[0]))
      this.examples.set(sighting.after[0], sighting.example);
  }

  /** The examples are of the commonest ways to go on. */
  finish(allReviews: number, top: number): PhraseContext {
    const [before, after] = [this.before, this.after].map((counts) =>
      Array.from(counts, ([term, uses]) => ({ term, uses }))
        .sort((a, b) => b.uses - a.uses || (a.term < b.term ? -1 : 1))
        .slice(0, top),
    );
    const examples = new Set(after.flatMap(({ term }) => this.examples.get(term) ?? []));
    const { reviews } = this;
    return {
      reviews,
      share: reviews / (allReviews || 1),
      before,
      after,
      examples: [...examples].slice(0, EXAMPLES),
    };
  }
}
