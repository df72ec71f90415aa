// A small table finds a slot's entry, since a count for every slot would miss the processor's cache.

declare const hashes: StaticArray<i32>;
declare const columns: StaticArray<u32>;
declare const values: StaticArray<f32>;
/** For each place: where an entry ends. One from an earlier row leaves the place free. */
declare const places: StaticArray<i32>;
declare const slots: i32;

export function countSlots(count: i32, rowStart: i32, mask: i32): i32 {
  const isPowerOfTwo = (slots & (slots - 1)) == 0;
  let used = rowStart;
  for (let term = 0; term < count; term++) {
    const remainder = isPowerOfTwo ? hashes[term] & (slots - 1) : hashes[term] % slots;
    const slot = remainder + ((remainder >> 31) & slots);
    let place = slot & mask;
    let entry = places[place] - 1;
    // Both are tested at once: apart, the first would be a coin toss for the processor.
    while (((entry >= rowStart) as i32) & ((columns[entry] != slot) as i32)) {
      place = (place + 1) & mask;
      entry = places[place] - 1;
    }
    const isNew = (entry < rowStart) as i32;
    values[used] = 0;
    entry += (used - entry) & -isNew;
    used += isNew;
    columns[entry] = slot;
    values[entry] += 1;
    places[place] = entry + 1;
  }
  return used;
}
