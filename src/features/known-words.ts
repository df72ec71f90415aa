import type { Tokenizer } from '../text/tokenizer.js';
import type { WordTable } from '../text/word-table.js';

/** Hash slots are shared by known and unknown words, so whole hashes are kept for this. */
export const PROBES = 32;
const FEWEST_SIGHTINGS = 2;

/** Notes words from all through a text. The places left over stay 0. */
export function takeProbes({ hashes, count }: Tokenizer, probes: Int32Array, row: number): void {
  const step = Math.max(1, count / PROBES);
  for (let probe = 0; probe < PROBES && probe < count; probe++)
    probes[row * PROBES + probe] = hashes[(probe * step) | 0];
}

export function fitKnownWords(probes: Int32Array): Int32Array {
  const sorted = probes.slice().sort();
  return sorted.filter(
    (hash, at) =>
      hash !== 0 && hash !== sorted[at - 1] && hash === sorted[at + FEWEST_SIGHTINGS - 1],
  );
}

/** The share of a row's words that are known; 0 if it has none. */
export function knownShare(known: WordTable, probes: Int32Array, row: number): number {
  let [words, hits] = [0, 0];
  for (let at = row * PROBES; words < PROBES && probes[at] !== 0; at++, words++)
    hits += known(probes[at]);
  return hits / Math.max(1, words);
}
