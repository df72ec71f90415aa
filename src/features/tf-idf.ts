import { countEntries, emptyDense, emptySparse, isShared, rowsWhere } from './matrix.js';
import type { DenseMatrix, SparseMatrix } from './matrix.js';
import type { TermSettings } from './settings.js';

/** The hash slots that are kept, each of which becomes a column, and their IDF. */
export interface Vocabulary {
  slots: Uint32Array;
  idf: Float32Array;
}

export const COVERAGE = ['familiar words', 'rarity of words'];

export interface Weighted {
  terms: SparseMatrix;
  /** For each row: the share of its terms that are in the vocabulary, and their mean IDF. */
  coverage: DenseMatrix;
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
  const isCut = passing.length < counts.width || passing.length > maxTerms;
  const slots = isCut
    ? passing.sort((a, b) => frequency[b] - frequency[a] || a - b).slice(0, maxTerms)
    : passing;
  return {
    slots,
    idf: Float32Array.from(slots, (slot) => Math.log((rows + 1) / (frequency[slot] + 1))),
  };
}

const SUBLINEAR = Float32Array.from({ length: 64 }, (_, count) => 1 + Math.log(count));

export class TermWeigher {
  /** For each slot: its column plus one, or 0. */
  private readonly columnOfSlot: Uint32Array;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly settings: TermSettings,
  ) {
    this.columnOfSlot = new Uint32Array(settings.size);
    vocabulary.slots.forEach((slot, column) => (this.columnOfSlot[slot] = column + 1));
  }

  /** -1 for a slot that is not kept. */
  columnOf(slot: number): number {
    return this.columnOfSlot[slot] - 1;
  }

  /** With `overwrite`, the result takes the place of the counts, which halves peak memory. */
  weigh(counts: SparseMatrix, overwrite: boolean): Weighted {
    const { idf } = this.vocabulary;
    const { sublinear, normalize } = this.settings;
    const rows = counts.starts.length;
    const shared = isShared(counts.starts);
    const terms = overwrite
      ? { ...counts, width: idf.length }
      : emptySparse(rows, idf.length, countEntries(counts), shared);
    const coverage = emptyDense(rows, COVERAGE.length, shared);
    const { columnOfSlot } = this;
    const { columns, values } = terms;
    let to = 0;
    for (let row = 0; row < rows; row++) {
      const [from, end] = [counts.starts[row], counts.ends[row]];
      const start = (to = overwrite ? from : to);
      let squares = 0;
      let rarity = 0;
      for (let at = from; at < end; at++) {
        const column = columnOfSlot[counts.columns[at]] - 1;
        if (column < 0) continue;
        const count = counts.values[at];
        const frequency = !sublinear
          ? count
          : count < SUBLINEAR.length
            ? SUBLINEAR[count | 0]
            : 1 + Math.log(count);
        const value = frequency * idf[column];
        columns[to] = column;
        values[to++] = value;
        squares += value * value;
        rarity += idf[column];
      }
      if (normalize && squares > 0)
        for (let at = start, scale = 1 / Math.sqrt(squares); at < to; at++) values[at] *= scale;
      terms.starts[row] = start;
      terms.ends[row] = to;
      coverage.values[2 * row] = (to - start) / Math.max(1, end - from);
      coverage.values[2 * row + 1] = rarity / (to - start);
    }
    return { terms, coverage };
  }
}
