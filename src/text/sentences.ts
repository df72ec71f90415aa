import type { Tokenizer } from './tokenizer.js';

export type Span = [start: number, end: number];

/** What lies between sentences. People often leave out the space, as in "It works.But it rattles". */
const GAP = /(?<=[.!?]["')]?)\s+|(?<=\p{Ll}{2}[.!?])(?=\p{Lu})|(?<=[。！？])|\n\s*/gu;
const FEWEST_REPEATED_WORDS = 3;

export function sentencesOf(text: string): Span[] {
  const spans: Span[] = [];
  let start = 0;
  for (const { 0: gap, index } of text.matchAll(GAP)) {
    if (index > start) spans.push([start, index]);
    start = index + gap.length;
  }
  return start < text.length ? [...spans, [start, text.length]] : spans;
}

/** Turns each sentence that has come before into spaces, so that the rest keep their positions. */
export function blankRepeats(text: string): string {
  const seen = new Set<string>();
  let [kept, copied] = ['', 0];
  for (const [start, end] of sentencesOf(text)) {
    const words = text
      .slice(start, end)
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, '');
    if (seen.size < seen.add(words).size) continue;
    kept += text.slice(copied, start) + ' '.repeat(end - start);
    copied = end;
  }
  return kept + text.slice(copied);
}

/** Tells from a text's tokens whether it repeats itself, far more cheaply than `blankRepeats`. */
export class RepeatDetector {
  /** An open table of the text's clauses, by hash. 0 is an empty place. */
  private clauses = new Int32Array(0);

  hasRepeats({ hashes, startsClause, count }: Tokenizer): boolean {
    const mask = -1 >>> Math.clz32(2 * count + 1);
    if (this.clauses.length <= mask) this.clauses = new Int32Array(mask + 1);
    const clauses = this.clauses.fill(0, 0, mask + 1);
    let repeated = 0;
    for (let start = 0, end = 0; start < count; start = end) {
      let hash = 0;
      do hash = (Math.imul(hash, 31) + hashes[end++]) | 0;
      while (end < count && startsClause[end] === 0);
      let place = (hash >> 1) & mask;
      while (clauses[place] !== 0 && clauses[place] !== (hash | 1)) place = (place + 1) & mask;
      if (clauses[place] !== 0) repeated += end - start;
      clauses[place] = hash | 1;
    }
    return repeated >= FEWEST_REPEATED_WORDS;
  }
}
