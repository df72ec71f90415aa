import { combine } from '../math/murmur.js';
import type { Term } from './terms.js';

const SALT = 3;
/** Scripts with no spaces between words, and Korean, whose words take endless endings. */
const DENSE_SCRIPT =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/gu;

/** Whether spaces say too little about where this text's words are. */
export function hasFewWordBreaks(text: string): boolean {
  return (text.match(DENSE_SCRIPT)?.length ?? 0) > text.length / 4;
}

/** Visits each run of up to `longest` characters, lower-cased, with any gap as one space. */
export function eachRun(
  text: string,
  longest: number,
  visit: (hash: number, start: number, end: number, length: number) => void,
): void {
  const characters = Array.from(text.matchAll(/\s+|[^]/gu), ({ 0: found, index }) => ({
    code: found.trim().toLowerCase().codePointAt(0) ?? 32,
    start: index,
    end: index + found.length,
  }));
  characters.forEach(({ start }, first) => {
    let hash = SALT;
    for (let last = first; last < Math.min(first + longest, characters.length); last++)
      visit(
        (hash = combine(hash, characters[last].code)),
        start,
        characters[last].end,
        last - first + 1,
      );
  });
}

export function characterTerms(text: string, longest: number): Term[] {
  const terms: Term[] = [];
  eachRun(text, longest, (hash, start, end) =>
    terms.push({ hash, start, end, word: text.slice(start, end).toLowerCase() }),
  );
  return terms;
}
