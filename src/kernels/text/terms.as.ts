import { combine } from '../murmur.as';
import { lookUp } from '../table.as';

declare const words: StaticArray<i32>;
declare const startsClause: StaticArray<u8>;
declare const terms: StaticArray<i32>;
declare const kinds: StaticArray<i8>;
declare const ngrams: i32;

const STOP_WORD = 1;
const NEGATION = 2;
const NEGATED_WORDS = 3;
const NEGATED_SALT = 1;
const TITLE_SALT = 2;

/** Masks stand in for branches: stop words and clause starts come too irregularly to predict. */
export function hashTerms(wordCount: i32, isTitle: i32): i32 {
  for (let at = 0; at < wordCount; at++) kinds[at] = i8(lookUp(words[at]));
  let count = 0;
  let run = 0;
  let negated = 0;
  let previous = 0;
  let previousPair = 0;
  for (let at = 0; at < wordCount; at++) {
    const word = words[at];
    const kind = i32(kinds[at]);
    const isKept = (kind != STOP_WORD) as i32;
    const goesOn = (startsClause[at] as i32) - 1;
    negated &= goesOn;
    terms[count] = negated > 0 ? combine(word, NEGATED_SALT) : word;
    count += isKept;
    negated = kind == NEGATION ? NEGATED_WORDS : negated - isKept;
    if (ngrams == 1) continue;
    run &= goesOn;
    if (!isKept) continue;
    const pair = combine(previous, word);
    terms[count] = pair;
    count += (++run >= 2) as i32;
    if (ngrams == 3 && run >= 3) terms[count++] = combine(previousPair, word);
    previous = word;
    previousPair = pair;
  }
  if (!isTitle) return count;
  for (let term = 0; term < count; term++) terms[count + term] = combine(terms[term], TITLE_SALT);
  return 2 * count;
}
