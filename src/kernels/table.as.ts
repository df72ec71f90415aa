// A table of words by hash: see word-table.ts.
declare const keys: StaticArray<i32>;
declare const listed: StaticArray<i8>;
declare const bits: i32;
declare const multiplier: i32;

/** @inline */
export function lookUp(word: i32): i32 {
  const first = word & ((1 << bits) - 1);
  const second = (word * multiplier) >>> (32 - bits);
  return (
    (i32(listed[first]) & -i32(keys[first] == word)) |
    (i32(listed[second]) & -i32(keys[second] == word))
  );
}
