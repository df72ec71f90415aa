import { memoized } from '../specialize.js';
import { emptySparse } from './matrix.js';
import type { SparseMatrix } from './matrix.js';

const FIRST_ENTRIES = 1 << 18;
const FIRST_PLACES = 1 << 12;

/** The non-negative remainder of a signed hash, as in Spark. */
export function slotOf(hash: number, size: number): number {
  const remainder = (hash % size) | 0;
  return remainder + ((remainder >> 31) & size);
}

/**
 * Counts each row's terms by hash slot, as entries in order of first use. A small table finds a
 * slot's entry, since an array with a count for every slot would miss the processor's cache.
 */
export class RowCounter {
  entries: SparseMatrix;
  used = 0;
  private rowStart = 0;
  /** For each place: where an entry ends. One from an earlier row leaves the place free. */
  private places = new Uint32Array(FIRST_PLACES);
  private readonly kernel = memoized(countKernel);

  constructor(private readonly slots: number) {
    this.entries = emptySparse(0, slots, FIRST_ENTRIES, false);
  }

  clear(): void {
    this.used = 0;
    this.places.fill(0);
  }

  startRow(): void {
    this.rowStart = this.used;
  }

  /** Adds the first `count` hashes to the row. */
  add(hashes: Int32Array, count: number): void {
    this.reserveEntries(this.used + count);
    this.reservePlaces(2 * Math.min(this.slots, this.used - this.rowStart + count));
    const { columns, values } = this.entries;
    const add = this.kernel(hashes, this.places, columns, values, this.slots, slotOf);
    this.used = add(count, this.rowStart, this.used);
  }

  private reserveEntries(size: number): void {
    if (size <= this.entries.values.length) return;
    const larger = emptySparse(0, this.slots, 2 * size, false);
    larger.columns.set(this.entries.columns);
    larger.values.set(this.entries.values);
    this.entries = larger;
  }

  private reservePlaces(size: number): void {
    if (size <= this.places.length) return;
    const places = (this.places = new Uint32Array(2 ** Math.ceil(Math.log2(size))));
    for (let entry = this.rowStart; entry < this.used; entry++) {
      let place = this.entries.columns[entry] % places.length;
      while (places[place] !== 0) place = (place + 1) % places.length;
      places[place] = entry + 1;
    }
  }
}

function countKernel(
  hashes: Int32Array,
  places: Uint32Array,
  columns: SparseMatrix['columns'],
  values: Float32Array,
  slots: number,
  slotFor: typeof slotOf,
): (count: number, rowStart: number, used: number) => number {
  const mask = places.length - 1;
  return (count, rowStart, used) => {
    for (let term = 0; term < count; term++) {
      const slot = slotFor(hashes[term], slots);
      let place = slot & mask;
      while (places[place] > rowStart && columns[places[place] - 1] !== slot)
        place = (place + 1) & mask;
      if (places[place] > rowStart) values[places[place] - 1]++;
      else {
        columns[used] = slot;
        values[used] = 1;
        places[place] = ++used;
      }
    }
    return used;
  };
}
