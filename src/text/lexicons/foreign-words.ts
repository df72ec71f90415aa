import { hashWord } from '../../math/murmur.js';
import type { Word } from '../tokenizer.js';

/** `stopword`'s codes for languages in the Latin alphabet. Latin is left out: placeholder text is in it. */
const LANGUAGES =
  'afr cat ces dan deu est eus fin fra gle glg hrv hun ind ita lav lit msa nld nob pol por ron slk slv spa swa swe tgl tur vie'.split(
    ' ',
  );
/** In running text, a language's function words make up a third or more. */
const FOREIGN_SHARE = 0.2;

/** For each language: the hashes of its function words, less those that English has too. */
export async function listForeignWords(): Promise<Int32Array[]> {
  const lists = (await import('stopword')) as unknown as Record<string, string[]>;
  const isTelling = (word: string): boolean => word.length > 1 && !lists.eng.includes(word);
  return LANGUAGES.map((code) =>
    Int32Array.from(lists[code].filter(isTelling), (word) => hashWord(word)).sort(),
  );
}

/** Whether words that are not English are of another language, as opposed to gibberish. */
export function isAnotherLanguage(
  words: readonly Word[],
  foreignWords: readonly Int32Array[],
): boolean {
  const lettered = words.map(({ word }) => word).filter((word) => /\p{L}/u.test(word));
  const inOtherScripts = lettered.filter((word) => /[^\P{L}\p{sc=Latin}]/u.test(word));
  if (inOtherScripts.length > lettered.length / 2) return true;
  const hashes = [...new Set(lettered)].map((word) => hashWord(word));
  // One word can be chance.
  const enough = Math.max(1, FOREIGN_SHARE * hashes.length);
  return foreignWords.some((list) => hashes.filter((hash) => list.includes(hash)).length > enough);
}
