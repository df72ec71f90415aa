// Words are too irregular for a processor to predict. So one pass finds their edges as bit masks,
// and another hashes them four at a time, both with hardly a branch.
import * as Byte from '../bytes.as';
import * as murmur from '../murmur.as';
import { addressOf, anyOf, equalTo, setVector, vectorAt, within } from '../vectors.as';

declare const text: StaticArray<u8>;
declare const starts: StaticArray<i32>;
declare const ends: StaticArray<i32>;
declare const hashes: StaticArray<i32>;
declare const startsClause: StaticArray<u8>;
declare const isUnicode: i32;

const GIVEN_UP = -1;
const BEYOND_ASCII = -2;
const LONGEST_IN_A_LANE = 12;

export function findWords(length: i32, refusesMarkup: i32): i32 {
  let count = findEdges(length, refusesMarkup);
  if (count == BEYOND_ASCII && isUnicode) count = findEdges(simplified(length), refusesMarkup);
  if (count < 0) return GIVEN_UP;
  hashWords(count);
  return count;
}

function findEdges(length: i32, refusesMarkup: i32): i32 {
  for (let at = 0; at < 80; at += 16) setVector(text, length + at, i8x16.splat(0));
  let started = 0;
  let ended = 0;
  let wasLetter: u64 = 0;
  let wasWord: u64 = 0;
  let isClauseDue: u64 = 1;
  for (let base = 0; base <= length; base += 64) {
    let letters: u64 = 0;
    let apostrophes: u64 = 0;
    let marks: u64 = 0;
    for (let part = 0; part < 64; part += 16) {
      const given = vectorAt(text, base + part);
      if (isBeyond(given)) return BEYOND_ASCII;
      if (refusesMarkup && v128.any_true(markupIn(given))) return GIVEN_UP;
      const capitals = within(given, Byte.UPPER_A, Byte.UPPER_Z);
      const lower = v128.or(given, v128.and(capitals, i8x16.splat(Byte.LOWER_CASE as i8)));
      setVector(text, base + part, lower);
      letters |= bitsOf(lettersIn(lower), part);
      apostrophes |= bitsOf(equalTo(lower, Byte.APOSTROPHE), part);
      marks |= bitsOf(clauseMarksIn(lower), part);
    }
    const isNextLetter = isLetter(text[base + 64]) as u64;
    const inner =
      apostrophes & ((letters << 1) | wasLetter) & ((letters >> 1) | (isNextLetter << 63));
    const words = isUnicode ? letters | inner : letters;
    const follows = (words << 1) | wasWord;
    // Added to a gap's run of ones, a mark carries over into the first bit of the next word.
    const carried = ~words + marks;
    const clauses = carried + isClauseDue;
    isClauseDue = ((carried < marks) as u64) | ((clauses < carried) as u64);
    for (let left = words & ~follows; left; left &= left - 1) {
      starts[started] = base + (ctz(left) as i32);
      startsClause[started++] = ((clauses >> ctz(left)) & 1) as u8;
    }
    for (let left = follows & ~words; left; left &= left - 1)
      ends[ended++] = base + (ctz(left) as i32);
    wasLetter = letters >> 63;
    wasWord = words >> 63;
  }
  return started;
}

/** İ and the Kelvin sign end in these two bytes. They alone have a lower case in ASCII. @inline */
function isBeyond(bytes: v128): bool {
  if (i8x16.bitmask(bytes) == 0) return false;
  return isUnicode != 0 || v128.any_true(v128.or(equalTo(bytes, 0xaa), equalTo(bytes, 0xb0)));
}

/** @inline */
function bitsOf(marked: v128, shift: i32): u64 {
  return (i8x16.bitmask(marked) as u64) << (shift as u64);
}

/** @inline */
function lettersIn(lower: v128): v128 {
  const plain = v128.or(within(lower, Byte.A, Byte.Z), within(lower, Byte.ZERO, Byte.NINE));
  return isUnicode ? plain : v128.or(plain, equalTo(lower, Byte.UNDERSCORE));
}

/** @inline */
function isLetter(byte: i32): bool {
  return (u32((byte | Byte.LOWER_CASE) - Byte.A) < 26) | (u32(byte - Byte.ZERO) < 10);
}

/** @inline */
function clauseMarksIn(bytes: v128): v128 {
  return anyOf(
    anyOf(equalTo(bytes, Byte.STOP), equalTo(bytes, Byte.COMMA), equalTo(bytes, Byte.NEWLINE)),
    v128.or(equalTo(bytes, Byte.EXCLAMATION), equalTo(bytes, Byte.QUESTION)),
    within(bytes, Byte.COLON, Byte.SEMICOLON),
  );
}

/** @inline */
function markupIn(bytes: v128): v128 {
  return anyOf(
    equalTo(bytes, Byte.AMPERSAND),
    equalTo(bytes, Byte.LESS_THAN),
    within(bytes, Byte.OPEN_BRACKET, Byte.BACKSLASH),
  );
}

/** Turns ’ into ', and the dashes, quotes and dots up to U+2027 into spaces. Returns the length. */
function simplified(length: i32): i32 {
  let kept = 0;
  for (let at = 0; at < length; at++) {
    let byte: i32 = text[at];
    if (byte == 0xe2 && at + 2 < length && text[at + 1] == 0x80 && text[at + 2] <= 0xa7) {
      at += 2;
      byte = text[at] == 0x99 ? Byte.APOSTROPHE : Byte.SPACE;
    }
    text[kept++] = byte as u8;
  }
  return kept;
}

function hashWords(count: i32): void {
  setVector(starts, count, i32x4.splat(0));
  setVector(ends, count, i32x4.splat(0));
  for (let word = 0; word < count; word += 4) {
    const lengths = i32x4.sub(vectorAt(ends, word), vectorAt(starts, word));
    const a = wordAt(word);
    const b = wordAt(word + 1);
    const c = wordAt(word + 2);
    const d = wordAt(word + 3);
    // Transposed, so that a vector has the same block of all four words.
    const lowAb = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
    const lowCd = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
    const highAb = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
    const highCd = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
    let lanes = i32x4.splat(murmur.SEED);
    lanes = mixed(lanes, v128.shuffle<i64>(lowAb, lowCd, 0, 2), lengths, 4);
    lanes = mixed(lanes, v128.shuffle<i64>(lowAb, lowCd, 1, 3), lengths, 8);
    lanes = mixed(lanes, v128.shuffle<i64>(highAb, highCd, 0, 2), lengths, 12);
    setVector(hashes, word, finished(v128.xor(lanes, lengths)));
    const tooLong = i32x4.gt_s(lengths, i32x4.splat(LONGEST_IN_A_LANE));
    for (let left = i32x4.bitmask(tooLong); left; left &= left - 1) hashLong(word + ctz(left));
  }
}

/** A word's first bytes, and then zeros. @inline */
function wordAt(word: i32): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const inside = i8x16.lt_s(places, i8x16.splat((ends[word] - starts[word]) as i8));
  return v128.and(vectorAt(text, starts[word]), inside);
}

/** A block that a word does not fill is its tail, and one of zeros changes nothing. @inline */
function mixed(lanes: v128, blocks: v128, lengths: v128, upTo: i32): v128 {
  const scrambled = times(rotated(times(blocks, murmur.SCRAMBLER_1), 15), murmur.SCRAMBLER_2);
  const withTail = v128.xor(lanes, scrambled);
  const withBlock = i32x4.add(times(rotated(withTail, 13), 5), i32x4.splat(murmur.MIX_OFFSET));
  return v128.bitselect(withBlock, withTail, i32x4.gt_s(lengths, i32x4.splat(upTo - 1)));
}

/** @inline */
function finished(lanes: v128): v128 {
  const once = times(v128.xor(lanes, i32x4.shr_u(lanes, 16)), murmur.FINISHER_1);
  const twice = times(v128.xor(once, i32x4.shr_u(once, 13)), murmur.FINISHER_2);
  return v128.xor(twice, i32x4.shr_u(twice, 16));
}

/** @inline */
function times(lanes: v128, factor: i32): v128 {
  return i32x4.mul(lanes, i32x4.splat(factor));
}

/** @inline */
function rotated(lanes: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(lanes, bits), i32x4.shr_u(lanes, 32 - bits));
}

/** @inline */
function hashLong(word: i32): void {
  const length = ends[word] - starts[word];
  let hash = murmur.SEED;
  let at = starts[word];
  for (; at + 4 <= ends[word]; at += 4)
    hash = murmur.mixBlock(hash, load<i32>(addressOf(text, at)));
  const tail = load<i32>(addressOf(text, at)) & ~(-1 << (8 * (length & 3)));
  hashes[word] = murmur.finishHash(hash, tail, length);
}
