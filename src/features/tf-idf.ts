import { memoized } from '../specialize.js';
import { emptyDense, isShared, rowsWhere } from './matrix.js';
import type { DenseMatrix, SparseMatrix } from './matrix.js';
import type { TermSettings } from './settings.js';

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

export class TermWeigher {
  /** For each slot: its column plus one, or 0. */
  private readonly columnOfSlot: Uint16Array | Uint32Array;
  private readonly measures = new Float32Array(COVERAGE.length);
  private readonly kernel = memoized(weighKernel);

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly settings: TermSettings,
  ) {
    // The smaller table misses the cache less.
    const Table = vocabulary.slots.length < 1 << 16 ? Uint16Array : Uint32Array;
    this.columnOfSlot = new Table(settings.size);
    vocabulary.slots.forEach((slot, column) => (this.columnOfSlot[slot] = column + 1));
  }

  /** -1 for a slot that is not kept. */
  columnOf(slot: number): number {
    return this.columnOfSlot[slot] - 1;
  }

  /** The result takes the place of the counts, which halves peak memory. */
  weigh(counts: SparseMatrix): Weighted {
    const { starts, ends, columns, values } = counts;
    const { columnOfSlot, vocabulary, settings, measures } = this;
    const coverage = emptyDense(starts.length, COVERAGE.length, isShared(starts));
    const variety = emptyDense(starts.length, VARIETY.length, isShared(starts));
    for (let row = 0; row < starts.length; row++) {
      variety.values[2 * row] = Math.log1p(ends[row] - starts[row]);
      ends[row] = this.kernel(
        columns,
        values,
        columnOfSlot,
        vocabulary.idf,
        settings,
        measures,
      )(starts[row], ends[row]);
      variety.values[2 * row + 1] = Math.log1p(ends[row] - starts[row]);
      for (let at = 0; at < measures.length; at++)
        coverage.values[row * measures.length + at] = measures[at];
    }
    return { terms: { ...counts, width: vocabulary.idf.length }, coverage, variety };
  }
}

/** Weighs one row in place, writes its coverage to `measures`, and returns its new end. */
function weighKernel(
  columns: SparseMatrix['columns'],
  values: Float32Array,
  columnOfSlot: Uint16Array | Uint32Array,
  idf: Float32Array,
  { sublinear, binary, normalize }: TermSettings,
  measures: Float32Array,
): (start: number, end: number) => number {
  const logs = Float32Array.from({ length: 64 }, (_, count) => 1 + Math.log(count));
  return (start, end) => {
    // Dropping first, without a branch, lets the look-ups in the large table overlap.
    let kept = start | 0;
    for (let at = kept; at < end; at++) {
      const column = columnOfSlot[columns[at]] | 0;
      columns[kept] = column - 1;
      values[kept] = values[at];
      kept += +(column !== 0);
    }
    let squares = 0;
    let rarity = 0;
    for (let at = start | 0; at < kept; at++) {
      const count = binary ? 1 : values[at];
      const frequency = !sublinear
        ? count
        : count < logs.length
          ? logs[count | 0]
          : 1 + Math.log(count);
      const value = (values[at] = frequency * idf[columns[at]]);
      squares += value * value;
      rarity += idf[columns[at]];
    }
    const scale = 1 / Math.sqrt(squares);
    if (normalize && squares > 0) for (let at = start | 0; at < kept; at++) values[at] *= scale;
    measures[0] = (kept - start) / Math.max(1, end - start);
    measures[1] = rarity / (kept - start);
    return kept;
  };
}
