import { combine } from '../murmur.as';

declare const table: StaticArray<i32>;
declare const words: StaticArray<i32>;
declare const startsClause: StaticArray<u8>;
declare const amounts: StaticArray<i32>;
declare const newWords: StaticArray<i32>;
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
  for (let at = 0; at < count; at++)
    fetched |= table[homeOf(0, words[at])] | table[homeOf(words[at - 1], words[at])];
  sizes[2] = fetched;
  sizes[1] = 0;
  for (let at = from; at < count; at++) {
    if (addTerm(0, words[at], stamp, isOnce)) newWords[sizes[1]++] = at;
    if (!startsClause[at]) addTerm(words[at - 1], words[at], stamp, isOnce);
  }
}

export function addOthers(count: i32): void {
  const end = count * (COUNTS + width);
  let fetched = 0;
  for (let at = 0; at < end; at += COUNTS + width)
    fetched |= table[homeOf(others[at], others[at + 1])];
  sizes[2] = fetched;
  for (let at = 0; at < end; at += COUNTS + width) {
    const entry = entryOf(others[at], others[at + 1]);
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

/** Returns whether the term is new. @inline */
function addTerm(first: i32, second: i32, stamp: i32, isOnce: i32): bool {
  const entry = entryOf(first, second);
  const last = table[entry + 2];
  table[entry + 2] = stamp;
  if (!isOnce || last != stamp) add(entry, amounts, 0);
  return last == 0;
}

/** @inline */
function add(entry: i32, from: StaticArray<i32>, at: i32): void {
  const sums = width - hasBits;
  for (let cell = 0; cell < sums; cell++) table[entry + COUNTS + cell] += from[at + cell];
  if (hasBits) table[entry + COUNTS + sums] |= from[at + sums];
}

/** @inline */
function homeOf(first: i32, second: i32): i32 {
  return (combine(first, second) & (places - 1)) * (COUNTS + width);
}

/** @inline */
function entryOf(first: i32, second: i32): i32 {
  let at = homeOf(first, second);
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
