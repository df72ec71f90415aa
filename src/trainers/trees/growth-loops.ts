export interface Split {
  gain: number;
  column: number;
  /** Values in this bin and below go left. */
  bin: number;
  missingGoesRight: boolean;
}

interface GrowthArrays {
  rows: number;
  bins: Uint8Array;
  classes: number;
  stride: number;
  l2: number;
  slopes: Float64Array;
  order: Uint32Array;
  histograms: Float64Array;
  scores: Float64Array;
}

/** The hot loops of a boosted tree. `start` and `end` mark a run of rows in `order`. */
export interface GrowthLoops {
  /** Lines up four of each row's slopes, from `group`, for `count` to read in order. */
  gather(start: number, end: number, group: number): void;
  count(start: number, end: number, column: number, firstCell: number): void;
  subtract(from: number, other: number, size: number): void;
  /** Sums the rows' slopes. The next call, or `setTotals`, overwrites the result. */
  totalsOf(start: number, end: number): Float64Array;
  /** Sums one column's histogram, for `search`. */
  setTotals(firstCell: number, cells: number): void;
  /** Writes to `best` if this column has a better split. */
  search(firstCell: number, column: number, cuts: number, smallestLeaf: number, best: Split): void;
  /** Keeps the order within each side, and returns where the right one starts. */
  partition(
    start: number,
    end: number,
    column: number,
    bin: number,
    missingGoesRight: number,
  ): number;
  addToScores(start: number, end: number, label: number, step: number): void;
}

export function growthKernel(arrays: GrowthArrays): GrowthLoops {
  const { rows, bins, classes, stride, l2, slopes, order, histograms, scores } = arrays;
  const [gathered, spare] = [new Float64Array(4 * rows), new Uint32Array(rows)];
  // V8 keeps tiny arrays on its heap, where they can't be constants.
  const [totals, left] = [new Float64Array(stride + 16), new Float64Array(stride + 16)];
  const worth = (): number => {
    let leftSquares = 0;
    let rightSquares = 0;
    for (let label = 0; label < classes; label++) {
      leftSquares += left[label] * left[label];
      rightSquares += (totals[label] - left[label]) * (totals[label] - left[label]);
    }
    return (
      leftSquares / (left[classes] + l2) + rightSquares / (totals[classes] - left[classes] + l2)
    );
  };
  return {
    gather(start, end, group) {
      for (let at = 4 * start; at < 4 * end; at++)
        gathered[at] = slopes[order[at >> 2] * stride + group + (at & 3)];
    },
    count(start, end, column, firstCell) {
      const offset = column * rows;
      for (let at = start; at < end; at++) {
        const cell = firstCell + bins[offset + order[at]] * stride;
        histograms[cell] += gathered[4 * at];
        histograms[cell + 1] += gathered[4 * at + 1];
        histograms[cell + 2] += gathered[4 * at + 2];
        histograms[cell + 3] += gathered[4 * at + 3];
      }
    },
    subtract(from, other, size) {
      for (let cell = 0; cell < size; cell++) histograms[from + cell] -= histograms[other + cell];
    },
    totalsOf(start, end) {
      totals.fill(0);
      for (let at = start; at < end; at++)
        for (let part = 0; part <= classes; part++)
          totals[part] += slopes[order[at] * stride + part];
      return totals;
    },
    setTotals(firstCell, cells) {
      totals.fill(0);
      for (let cell = 0; cell < cells; cell++)
        totals[cell % stride] += histograms[firstCell + cell];
    },
    search(firstCell, column, cuts, smallestLeaf, best) {
      const hasMissing = histograms[firstCell + classes] > 1e-9;
      for (let part = 0; part <= classes; part++) left[part] = 0;
      const unsplit = worth();
      for (let goesRight = 0; goesRight <= +hasMissing; goesRight++) {
        for (let part = 0; part <= classes; part++)
          left[part] = goesRight ? 0 : histograms[firstCell + part];
        // With missing values on the right, the last cut parts them from all the others.
        for (let bin = 1; bin <= cuts + goesRight; bin++) {
          for (let part = 0; part <= classes; part++)
            left[part] += histograms[firstCell + bin * stride + part];
          const rightWeight = totals[classes] - left[classes];
          if (left[classes] < smallestLeaf || rightWeight < smallestLeaf) continue;
          const gain = worth() - unsplit;
          if (gain <= best.gain) continue;
          best.gain = gain;
          best.column = column;
          best.bin = bin;
          // Where none was missing in training, a missing value follows the larger side.
          best.missingGoesRight = hasMissing ? goesRight === 1 : rightWeight > left[classes];
        }
      }
    },
    partition(start, end, column, bin, missingGoesRight) {
      let middle = start;
      for (let at = start; at < end; at++) {
        const row = order[at];
        const own = bins[column * rows + row];
        spare[at - middle] = order[middle] = row;
        middle += 1 - (+(own > bin) | (+(own === 0) & missingGoesRight));
      }
      order.set(spare.subarray(0, end - middle), middle);
      return middle;
    },
    addToScores(start, end, label, step) {
      for (let at = start; at < end; at++) scores[order[at] * classes + label] += step;
    },
  };
}
