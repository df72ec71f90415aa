import { pickSparse, rowsWhere } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { rowCounts } from '../../features/text/tf-idf.js';

/** Column c may be cut at cuts[firsts[c]] up to cuts[firsts[c + 1]]. A value <= a cut goes left. */
export interface Thresholds {
  firsts: Uint32Array;
  cuts: Float32Array;
}

const SAMPLE_ROWS = 10_000;

/** Up to `bins` - 1 cuts for each column, at the quantiles of a sample of its values. */
export function findThresholds(
  matrix: SparseMatrix,
  weights: Float32Array,
  bins: number,
): Thresholds {
  const stride = Math.ceil(matrix.starts.length / SAMPLE_ROWS);
  const sample = pickSparse(
    matrix,
    rowsWhere(weights.length, (row) => row % stride === 0 && weights[row] > 0),
  );
  const counts = rowCounts(sample);
  const ends = new Uint32Array(matrix.width);
  for (let column = 1; column < ends.length; column++)
    ends[column] = ends[column - 1] + counts[column - 1];
  const byColumn = new Float32Array((ends.at(-1) ?? 0) + (counts.at(-1) ?? 0));
  sample.starts.forEach((start, row) => {
    for (let at = start; at < sample.ends[row]; at++)
      byColumn[ends[sample.columns[at]]++] = sample.values[at];
  });

  const firsts = new Uint32Array(matrix.width + 1);
  const cuts: number[] = [];
  counts.forEach((count, column) => {
    const values = byColumn.subarray(ends[column] - count, ends[column]).sort();
    cuts.push(...cutsOf(values, count < sample.starts.length, bins));
    firsts[column + 1] = cuts.length;
  });
  return { firsts, cuts: Float32Array.from(cuts) };
}

/** `sorted` are a column's stored values. Its unstored zeros count as one more, however many. */
function cutsOf(sorted: Float32Array, hasZeros: boolean, bins: number): number[] {
  const steps: { value: number; upTo: number }[] = [];
  let lacksZero = hasZeros;
  let known = 0;
  for (; known < sorted.length && !Number.isNaN(sorted[known]); known++) {
    const value = sorted[known];
    if (lacksZero && value > 0) steps.push({ value: 0, upTo: known });
    lacksZero &&= value < 0;
    if (steps.length > 0 && steps[steps.length - 1].value === value) steps[steps.length - 1].upTo++;
    else steps.push({ value, upTo: known + 1 });
  }
  if (lacksZero) steps.push({ value: 0, upTo: known });

  const cuts: number[] = [];
  let taken = 0;
  for (let step = 0; step + 1 < steps.length && cuts.length < bins - 1; step++) {
    const { value, upTo } = steps[step];
    const next = steps[step + 1].value;
    const isDue = upTo - taken >= (known - taken) / (bins - cuts.length);
    if (steps.length > bins && !isDue && !(hasZeros && (value === 0 || next === 0))) continue;
    const middle = Math.fround((value + next) / 2);
    cuts.push(middle < next ? middle : value);
    taken = upTo;
  }
  return cuts;
}

/** How many of a column's cuts lie below the value. */
export function binOf({ firsts, cuts }: Thresholds, column: number, value: number): number {
  let low = firsts[column];
  let high = firsts[column + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cuts[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low - firsts[column];
}
