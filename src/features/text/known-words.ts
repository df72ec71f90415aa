import type { WordTable } from '../../math/word-table.js';

/** Hash slots are shared by known and unknown words, so whole hashes are kept for this. */
export const PROBES = 32;
const FEWEST_SIGHTINGS = 2;

/** Notes words from all through a text. The places left over stay 0. */
export function takeProbes(
  { hashes, count }: { hashes: ArrayLike<number>; count: number },
  probes: Int32Array,
  row: number,
): void {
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

/** Whether at least this share of a row's words are known. False if it has none. */
export function knowsEnough(
  known: WordTable,
  probes: Int32Array,
  row: number,
  share: number,
): boolean {
  const first = row * PROBES;
  let words = PROBES;
  while (words > 0 && probes[first + words - 1] === 0) words--;
  // A look-up misses the processor's cache, so they stop once there are enough.
  for (let at = 0, hits = 0; at < words; at++) {
    hits += known.get(probes[first + at]);
    if (hits / words >= share) return true;
  }
  return false;
}
