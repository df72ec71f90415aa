import { slots as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

export interface SlotKernel {
  hashes: Int32Array;
  /** The entries of all the rows so far. */
  columns: Uint32Array;
  values: Float32Array;
  /** Working space, which must be zeroed when the rows start again from 0. */
  places: Int32Array;
  /** Adds a row, and returns its end. `mask` + 1 is a power of two above its number of entries. */
  countSlots(count: number, rowStart: number, mask: number): number;
}

/** The non-negative remainder of a signed hash, as in Spark. */
export function slotOf(hash: number, slots: number): number {
  return ((hash % slots) + slots) % slots;
}

/** Counts a row's terms by hash slot, as entries in order of first use. `terms` is a power of two. */
export function slotKernel(slots: number, terms: number, entries: number): SlotKernel {
  const layout = {
    hashes: ['i32', terms],
    columns: ['u32', entries],
    values: ['f32', entries],
    places: ['i32', 2 * terms],
    slots,
  } as const;
  return startKernel(binary, layout, ({ hashes, columns, values }) => ({
    countSlots(count: number, rowStart: number): number {
      const counts = new Map<number, number>();
      for (const hash of hashes.subarray(0, count))
        counts.set(slotOf(hash, slots), (counts.get(slotOf(hash, slots)) ?? 0) + 1);
      columns.set([...counts.keys()], rowStart);
      values.set([...counts.values()], rowStart);
      return rowStart + counts.size;
    },
  }));
}
