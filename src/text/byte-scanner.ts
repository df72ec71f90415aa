import { memoized } from '../specialize.js';
import { finishHash, mixBlock, SPARK_SEED } from './murmur.js';

export const CLAUSE_MARKS = '.,;:!?\n';

/** The loops read this far past the end of a text. */
const PADDING = 40;
const [LETTER, APOSTROPHE] = [1, 1 << 16];

interface Alphabet {
  /** For each two bytes: their flags, the second's one place up. Both flags mean "beyond us". */
  pairs: Int32Array;
  endsClause: Uint8Array;
  findsClauses: boolean;
}

interface Tokens {
  hashes: Int32Array;
  startsClause: Uint8Array;
}

function flagsOf(char: string, isUnicode: boolean): number {
  // İ and the Kelvin sign end in these two bytes. They alone beyond ASCII have a lower case in it.
  if ((isUnicode ? /[\x80-\xff]/ : /[\xaa\xb0]/).test(char)) return LETTER | APOSTROPHE;
  if (isUnicode && char === "'") return APOSTROPHE;
  return (isUnicode ? /[a-z\d]/i : /\w/).test(char) ? LETTER : 0;
}

function alphabetOf(isUnicode: boolean, findsClauses: boolean): Alphabet {
  const chars = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte));
  const alone = Int32Array.from(chars, (char) => flagsOf(char, isUnicode));
  const rows = new Map(
    [...new Set(alone)].map((second) => [second, alone.map((first) => first | (second << 1))]),
  );
  const pairs = new Int32Array(1 << 16);
  alone.forEach((second, byte) => pairs.set(rows.get(second) ?? [], byte << 8));
  const endsClause = Uint8Array.from(chars, (char) => Number(CLAUSE_MARKS.includes(char)));
  return { pairs, endsClause, findsClauses };
}

/**
 * The tokenizer's fast way: it hashes words as UTF-8 and builds no strings. Words are too
 * irregular for a processor to predict, so one pass finds their edges as bit masks and another
 * hashes them, both with hardly a branch.
 */
export class ByteScanner {
  private bytes = new Uint8Array(0);
  private edges = new Int32Array(0);
  private readonly alphabet: Alphabet;
  private readonly edgeFinder = memoized(edgeKernel);
  private readonly hasher = memoized(hashKernel);

  constructor(isUnicode: boolean, findsClauses: boolean) {
    this.alphabet = alphabetOf(isUnicode, findsClauses);
  }

  /** Returns the number of words, or -1 if a character is beyond it. */
  scan(text: Uint8Array, { hashes, startsClause }: Tokens): number {
    if (text.length + PADDING > this.bytes.length) {
      this.bytes = new Uint8Array(Math.max(1 << 16, 2 * text.length + PADDING));
      this.edges = new Int32Array(this.bytes.length);
    }
    const { bytes, edges, alphabet } = this;
    bytes.set(text);
    const found = this.edgeFinder(bytes, edges, alphabet)(text.length);
    if (found < 0) return -1;
    this.hasher(bytes, edges, hashes, startsClause, alphabet, MURMUR)(found >> 1);
    return found >> 1;
  }
}

/** Lists where words start and end, and returns how many edges that is, or -1. */
function edgeKernel(
  bytes: Uint8Array,
  edges: Int32Array,
  { pairs }: Alphabet,
): (length: number) => number {
  const halves = new Uint16Array(bytes.buffer);
  const view = new DataView(bytes.buffer);
  const flagsAt = (half: number): number =>
    pairs[halves[half]] |
    (pairs[halves[half + 1]] << 2) |
    (pairs[halves[half + 2]] << 4) |
    (pairs[halves[half + 3]] << 6) |
    (pairs[halves[half + 4]] << 8) |
    (pairs[halves[half + 5]] << 10) |
    (pairs[halves[half + 6]] << 12) |
    (pairs[halves[half + 7]] << 14);
  return (length) => {
    for (let at = length; at < length + 36; at += 4) view.setInt32(at, 0);
    let count = 0;
    let wasLetter = 0;
    let wasWord = 0;
    for (let base = 0; base <= length; base += 32) {
      const low = flagsAt(base >> 1);
      const high = flagsAt((base >> 1) + 8);
      const letters = (low & 0xffff) | (high << 16);
      const apostrophes = (low >>> 16) | (high & ~0xffff);
      if ((letters & apostrophes) !== 0) return -1;
      const before = (letters << 1) | wasLetter;
      const after = (letters >>> 1) | (pairs[bytes[base + 32]] << 31);
      const words = letters | (apostrophes & before & after);
      for (let left = words ^ ((words << 1) | wasWord); left !== 0; left &= (left - 1) | 0)
        edges[count++] = base + 31 - Math.clz32(left & ((0 - left) | 0));
      wasLetter = letters >>> 31;
      wasWord = words >>> 31;
    }
    return count;
  };
}

const MURMUR = { seed: SPARK_SEED, mixBlock, finishHash };

function hashKernel(
  bytes: Uint8Array,
  edges: Int32Array,
  hashes: Int32Array,
  startsClause: Uint8Array,
  { endsClause, findsClauses }: Alphabet,
  murmur: typeof MURMUR,
): (count: number) => void {
  const { seed, mixBlock, finishHash } = murmur;
  const view = new DataView(bytes.buffer);
  // Sets bit 5 in each byte up to Z. Digits and the apostrophe have it already.
  const lowerAt = (at: number): number => {
    const four = view.getInt32(at, true);
    return four | ((~(four + 0x25252525) & 0x80808080) >>> 2);
  };
  return (count) => {
    let previousEnd = 0;
    for (let word = 0; word < count; word++) {
      const start = edges[2 * word];
      const end = edges[2 * word + 1];
      const length = (end - start) | 0;
      // The first block is always mixed in, and a mask undoes that for a short word.
      let hash = seed ^ ((seed ^ mixBlock(seed, lowerAt(start))) & ((3 - length) >> 31));
      const tailAt = (start + (length & ~3)) | 0;
      for (let at = (start + 4) | 0; at < tailAt; at += 4) hash = mixBlock(hash, lowerAt(at));
      hashes[word] = finishHash(hash, lowerAt(tailAt) & ~(-1 << (length << 3)), length);
      if (!findsClauses) continue;
      let isNewClause =
        word === 0 ? 1 : endsClause[bytes[previousEnd]] | endsClause[bytes[start - 1]];
      for (let at = previousEnd + 1; at < start - 1; at++) isNewClause |= endsClause[bytes[at]];
      startsClause[word] = isNewClause;
      previousEnd = end;
    }
  };
}
