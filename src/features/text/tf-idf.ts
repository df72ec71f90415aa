import { tfIdfKernel } from '../../kernels/learning/tf-idf.js';
import type { TfIdfKernel, Weighting } from '../../kernels/learning/tf-idf.js';
import { eachBlock } from '../../kernels/rows.js';
import { emptyDense, isShared, rowsWhere } from '../../math/matrix.js';
import type { DenseMatrix, SparseMatrix } from '../../math/matrix.js';
import type { TermSettings } from '../settings.js';

/** The hash slots that are kept, each of which becomes a column, and their IDF. */
export interface Vocabulary {
  slots: Uint32Array;
  idf: Float32Array;
}

export const COVERAGE = ['familiar words', 'rarity of words'];
export const VARIETY = ['different terms', 'different familiar terms'];

export interface Weighted {
  terms: SparseMatrix;
  /** For each row: the share of its terms that are in the vocabulary, and their mean IDF. */
  coverage: DenseMatrix;
  /** For each row: the logarithms of its number of terms, and of those in the vocabulary. */
  variety: DenseMatrix;
}

/** In how many rows each column has an entry. */
export function rowCounts({ width, starts, ends, columns }: SparseMatrix): Uint32Array {
  const counts = new Uint32Array(width);
  for (let row = 0; row < starts.length; row++) {
    for (let at = starts[row], end = ends[row]; at < end; at++) counts[columns[at]]++;
  }
  return counts;
}

/** Give it the training rows only. */
export function fitVocabulary(
  counts: SparseMatrix,
  { minReviews, maxShare, maxTerms }: TermSettings,
): Vocabulary {
  const rows = counts.starts.length;
  const frequency = rowCounts(counts);
  const passing = rowsWhere(
    counts.width,
    (slot) => frequency[slot] >= minReviews && frequency[slot] <= maxShare * rows,
  );
  // Commonest first, which keeps the busiest weights together in the processor's cache.
  const isCut = minReviews > 0 || passing.length < counts.width || passing.length > maxTerms;
  const slots = isCut
    ? passing.sort((a, b) => frequency[b] - frequency[a] || a - b).slice(0, maxTerms)
    : passing;
  return {
    slots,
    idf: Float32Array.from(slots, (slot) => Math.log((rows + 1) / (frequency[slot] + 1))),
  };
}

export class TfIdfTransformer {
  private readonly kernel: TfIdfKernel;

  constructor({ slots, idf }: Vocabulary, settings: Pick<TermSettings, 'size' | keyof Weighting>) {
    this.kernel = tfIdfKernel(settings.size, idf.length, settings);
    this.kernel.idf.set(idf);
    const { columnOfSlot } = this.kernel;
    for (let column = 0; column < slots.length; column++) columnOfSlot[slots[column]] = column + 1;
  }

  /** -1 for a slot that is not kept. */
  columnOf(slot: number): number {
    return this.kernel.columnOfSlot[slot] - 1;
  }

  /** The result takes the place of the counts, which halves peak memory. */
  weigh(counts: SparseMatrix): Weighted {
    const { starts, ends, columns, values } = counts;
    const { kernel } = this;
    const coverage = emptyDense(starts.length, COVERAGE.length, isShared(starts));
    const variety = emptyDense(starts.length, VARIETY.length, isShared(starts));
    eachBlock(counts, kernel, (first, rows, offset) => {
      kernel.weigh(rows);
      for (let at = 0, row = first; at < rows; at++, row++) {
        const terms = ends[row] - starts[row];
        ends[row] = offset + kernel.ends[at];
        const kept = ends[row] - starts[row];
        coverage.values[2 * row] = kept / Math.max(1, terms);
        coverage.values[2 * row + 1] = kernel.rarities[at] / kept;
        variety.values[2 * row] = Math.log1p(terms);
        variety.values[2 * row + 1] = Math.log1p(kept);
      }
      const [start, end] = [kernel.starts[0], kernel.ends[rows - 1]];
      columns.set(kernel.columns.subarray(start, end), offset + start);
      values.set(kernel.values.subarray(start, end), offset + start);
    });
    return { terms: { ...counts, width: kernel.idf.length }, coverage, variety };
  }
}
