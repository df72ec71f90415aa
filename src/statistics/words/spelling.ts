import { readFile } from 'node:fs/promises';
import { isFunctionWord } from '../../text/lexicons/function-words.js';
import { loadPolarities } from '../../text/lexicons/polarity-lexicon.js';
import { cleanMarkup } from '../../text/markup.js';
import { Tokenizer } from '../../text/tokenizer.js';
import { textOf } from '../../text/utf8.js';
import { WordList } from '../../text/word-list.js';
import type { TermUses } from './term-lists.js';

export interface Correction {
  from: string;
  to: string;
  uses: number;
}

/** Shorter words have too many neighbours to guess among. */
const CORRECTABLE = /^[a-z]{5,20}$/;
/** A name that is merely near a word is seldom this much rarer than it. */
const TIMES_COMMONER = 10;
/** In a shorter word, only a slip of the commonest kinds is believed. */
const LONG_WORD = 7;
const ALIKE = [/^[aeiouy]+$/, /^[cskz]+$/];
const NOT_A_SLIP = Infinity;

/** A word that has a capital inside a sentence in this share of its uses is a name. */
const NAME_SHARE = 0.25;
/** The dictionary leaves out rude words. Most are in the sentiment lexicon, and these are not. */
const RUDE_WORDS = `bloody boner bugger butt crap dyke fanny feces homo horny kinky lust nipple piss poop prick
  pube rectum retard screw semen shag snatch spunk tosser wank whore`;
const ENDINGS = ['', 's', 'd', 'ed', 'ing', 'y'];

/** Counts the words that have a capital although a sentence is under way. */
export function countCapitals(text: string, counts: Map<string, number>): void {
  for (const [, word] of text.matchAll(/[a-z,] (?=([A-Z][a-z]{4,}))/g)) {
    const key = word.toLowerCase();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
}

async function loadEnglish(): Promise<(word: string) => boolean> {
  const { default: path } = await import('word-list');
  const words = new Set((await readFile(path, 'latin1')).split('\n'));
  for (const word of RUDE_WORDS.split(/\s+/))
    for (const ending of ENDINGS) words.add(word + ending);
  for (const [word] of await loadPolarities()) words.add(word);
  return (word) => words.has(word) || (word.includes("'") && isFunctionWord(word));
}

const withOneLess = (word: string): string[] =>
  Array.from({ length: word.length - 1 }, (_, at) => word.slice(0, at + 1) + word.slice(at + 2));

/** How unlikely it is that one word was typed for the other, by a single edit. 0 is the likeliest. */
function costOf(typed: string, meant: string): number {
  let at = 0;
  while (at < typed.length && typed[at] === meant[at]) at++;
  const areSameAfter = (inTyped: number, inMeant: number): boolean =>
    typed.slice(at + inTyped) === meant.slice(at + inMeant);
  const unusual = typed.length >= LONG_WORD ? 2 : NOT_A_SLIP;
  if (typed[at] === meant[at + 1] && typed[at + 1] === meant[at] && areSameAfter(2, 2)) return 1;
  if (areSameAfter(0, 1)) return meant[at] === "'" || meant[at] === meant[at - 1] ? 0 : 1;
  if (areSameAfter(1, 0)) return typed[at] === typed[at - 1] ? 0 : typed[at] === 'e' ? 1 : unusual;
  if (!areSameAfter(1, 1)) return NOT_A_SLIP;
  return ALIKE.some((letters) => letters.test(typed[at] + meant[at])) ? 1.5 : unusual;
}

/**
 * Pairs each word that is neither English nor a name with a far commoner English one that is an edit away, and
 * has its first letter. Neighbours are found by the deletions that they share, as in SymSpell.
 */
export async function findCorrections(
  words: TermUses[],
  capitals: ReadonlyMap<string, number>,
): Promise<Correction[]> {
  const isEnglish = await loadEnglish();
  const commonestFirst = words.toSorted((a, b) => b.uses - a.uses || (a.term < b.term ? -1 : 1));
  const targets = new Map<string, TermUses[]>();
  for (const word of commonestFirst) {
    if (word.uses < TIMES_COMMONER || !isEnglish(word.term)) continue;
    for (const key of [word.term, ...withOneLess(word.term)])
      if (!targets.get(key)?.push(word)) targets.set(key, [word]);
  }
  return commonestFirst.flatMap(({ term, uses }) => {
    if (
      !CORRECTABLE.test(term) ||
      isEnglish(term) ||
      (capitals.get(term) ?? 0) >= NAME_SHARE * uses
    )
      return [];
    const likeliest = [term, ...withOneLess(term)]
      .flatMap((key) => targets.get(key) ?? [])
      .map((other) => ({ ...other, cost: costOf(term, other.term) }))
      .filter(
        ({ cost, uses: own }) =>
          cost < NOT_A_SLIP && own >= (cost === 0 ? 1 : TIMES_COMMONER) * uses,
      )
      .sort((a, b) => a.cost - b.cost || b.uses - a.uses || (a.term < b.term ? -1 : 1))
      .at(0);
    return likeliest ? { from: term, to: likeliest.term, uses } : [];
  });
}

export class Corrector {
  private readonly tokenizer = new Tokenizer({ tokenizer: 'unicode', segments: true });
  private readonly misspelt: WordList;
  private readonly corrections: Map<string, string>;

  constructor(corrections: readonly Correction[]) {
    this.corrections = new Map(corrections.map(({ from, to }) => [from, to]));
    this.misspelt = new WordList(corrections.map(({ from }) => [from, 1]));
  }

  /** Undefined if there is nothing to correct. */
  correct(given: string | Uint8Array): string | undefined {
    this.tokenizer.tokenize(given, true);
    if (this.misspelt.sumScores(this.tokenizer)[0] === 0) return undefined;
    return cleanMarkup(textOf(given)).replace(
      /[\p{L}\p{N}]+(?:['’][\p{L}\p{N}]+)*/gu,
      (word) => this.corrections.get(word.toLowerCase()) ?? word,
    );
  }
}
