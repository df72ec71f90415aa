// MurmurHash3 x86_32, as in math/murmur.ts.

export const SEED = 42;
export const SCRAMBLER_1: i32 = 0xcc9e2d51;
export const SCRAMBLER_2: i32 = 0x1b873593;
export const MIX_OFFSET: i32 = 0xe6546b64;
export const FINISHER_1: i32 = 0x85ebca6b;
export const FINISHER_2: i32 = 0xc2b2ae35;

/** @inline */
function scramble(block: i32): i32 {
  return rotl<i32>(block * SCRAMBLER_1, 15) * SCRAMBLER_2;
}

/** @inline */
export function mixBlock(hash: i32, block: i32): i32 {
  return rotl<i32>(hash ^ scramble(block), 13) * 5 + MIX_OFFSET;
}

/** @inline */
export function finishHash(hash: i32, tail: i32, length: i32): i32 {
  let result = hash ^ scramble(tail) ^ length;
  result = (result ^ (result >>> 16)) * FINISHER_1;
  result = (result ^ (result >>> 13)) * FINISHER_2;
  return result ^ (result >>> 16);
}

/** @inline */
export function combine(first: i32, second: i32): i32 {
  return finishHash(mixBlock(first, second), 0, 4);
}
