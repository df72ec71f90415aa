import { slotKernel } from '../../kernels/text/slots.js';
import type { SlotKernel } from '../../kernels/text/slots.js';
import type { SparseMatrix } from '../../math/matrix.js';

const FIRST_TERMS = 1 << 15;
const FIRST_ENTRIES = 1 << 18;
/** A row's terms seldom collide among this many places, which still fit the fastest cache. */
const FEWEST_PLACES = 1 << 12;

/** Counts each row's terms by hash slot, as entries in order of first use. */
export class RowCounter {
  /** How many entries the finished rows have. */
  used = 0;
  private terms = 0;
  private kernel: SlotKernel;

  constructor(private readonly slots: number) {
    this.kernel = slotKernel(slots, FIRST_TERMS, FIRST_ENTRIES);
  }

  get entries(): Pick<SparseMatrix, 'width' | 'columns' | 'values'> {
    return { width: this.slots, columns: this.kernel.columns, values: this.kernel.values };
  }

  clear(): void {
    this.used = this.terms = 0;
    this.kernel.places.fill(0);
  }

  /** Adds terms to the row. */
  add(hashes: ArrayLike<number>): void {
    this.reserve(this.terms + hashes.length);
    this.kernel.hashes.set(hashes, this.terms);
    this.terms += hashes.length;
  }

  endRow(): void {
    const places = Math.max(FEWEST_PLACES, powerOfTwoFrom(2 * this.terms));
    this.used = this.kernel.countSlots(this.terms, this.used, places - 1);
    this.terms = 0;
  }

  private reserve(terms: number): void {
    const { hashes, columns, values } = this.kernel;
    if (terms <= hashes.length && this.used + terms <= values.length) return;
    const mostTerms = Math.max(hashes.length, powerOfTwoFrom(terms));
    this.kernel = slotKernel(this.slots, mostTerms, 2 * (this.used + mostTerms));
    this.kernel.hashes.set(hashes);
    this.kernel.columns.set(columns.subarray(0, this.used));
    this.kernel.values.set(values.subarray(0, this.used));
  }
}

function powerOfTwoFrom(least: number): number {
  return least <= 1 ? 1 : 1 << (32 - Math.clz32(least - 1));
}
