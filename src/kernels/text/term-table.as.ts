import { combine } from '../murmur.as';
import { setVector, vectorAt } from '../vectors.as';

declare const table: StaticArray<i32>;
declare const words: StaticArray<i32>;
declare const startsClause: StaticArray<u8>;
declare const amounts: StaticArray<i32>;
declare const newWords: StaticArray<i32>;
declare const homes: StaticArray<i32>;
declare const others: StaticArray<i32>;
/** Terms in the table, and then words in `newWords`. */
declare const sizes: StaticArray<i32>;
declare const places: i32;
declare const width: i32;
declare const hasBits: i32;

const COUNTS = 3;

export function addText(from: i32, count: i32, stamp: i32, isOnce: i32): void {
  // Reads that wait for nothing fetch many places from memory at once.
  let fetched = 0;
  for (let at = 0; at < count; at++) {
    homes[2 * at] = homeOf(0, words[at]);
    homes[2 * at + 1] = homeOf(words[at - 1] & (i32(startsClause[at]) - 1), words[at]);
  }
  for (let at = 0; at < 2 * count; at++) fetched |= fetch(homes[at]);
  sizes[2] = fetched;
  sizes[1] = 0;
  for (let at = from; at < count; at++) {
    if (addTerm(homes[2 * at], 0, words[at], stamp, isOnce)) newWords[sizes[1]++] = at;
    if (!startsClause[at]) addTerm(homes[2 * at + 1], words[at - 1], words[at], stamp, isOnce);
  }
}

export function addOthers(count: i32): void {
  const stride = COUNTS + width;
  let fetched = 0;
  for (let other = 0; other < count; other++)
    homes[other] = homeOf(others[other * stride], others[other * stride + 1]);
  for (let other = 0; other < count; other++) fetched |= fetch(homes[other]);
  sizes[2] = fetched;
  for (let other = 0, at = 0; other < count; other++, at += stride) {
    const entry = entryOf(homes[other], others[at], others[at + 1]);
    table[entry + 2] = others[at + 2];
    add(entry, others, at + COUNTS);
  }
}

export function takeEntries(firstPlace: i32, count: i32): i32 {
  const stride = COUNTS + width;
  let taken = 0;
  for (let at = firstPlace * stride; at < (firstPlace + count) * stride; at += stride) {
    if (table[at + 2] == 0) continue;
    for (let cell = 0; cell < stride; cell++) {
      others[taken * stride + cell] = table[at + cell];
      table[at + cell] = 0;
    }
    taken++;
  }
  sizes[0] -= taken;
  return taken;
}

/** Reads both ends of an entry, which may lie in two lines of the cache. @inline */
function fetch(entry: i32): i32 {
  return table[entry] | table[entry + COUNTS + width - 1];
}

/** Returns whether the term is new. @inline */
function addTerm(home: i32, first: i32, second: i32, stamp: i32, isOnce: i32): bool {
  const entry = entryOf(home, first, second);
  const last = table[entry + 2];
  table[entry + 2] = stamp;
  if (!isOnce || last != stamp) add(entry, amounts, 0);
  return last == 0;
}

/** @inline */
function add(entry: i32, from: StaticArray<i32>, at: i32): void {
  const sums = width - hasBits;
  let cell = 0;
  for (; cell + 4 <= sums; cell += 4)
    setVector(
      table,
      entry + COUNTS + cell,
      i32x4.add(vectorAt(table, entry + COUNTS + cell), vectorAt(from, at + cell)),
    );
  for (; cell < sums; cell++) table[entry + COUNTS + cell] += from[at + cell];
  if (hasBits) table[entry + COUNTS + sums] |= from[at + sums];
}

/** @inline */
function homeOf(first: i32, second: i32): i32 {
  return (combine(first, second) & (places - 1)) * (COUNTS + width);
}

/** @inline */
function entryOf(home: i32, first: i32, second: i32): i32 {
  let at = home;
  while (table[at + 2] != 0 && (table[at] ^ first) | (table[at + 1] ^ second)) {
    at += COUNTS + width;
    if (at == places * (COUNTS + width)) at = 0;
  }
  if (table[at + 2] == 0) {
    table[at] = first;
    table[at + 1] = second;
    sizes[0]++;
  }
  return at;
}
