import { treeGrowth as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

export interface GrowthShape {
  rows: number;
  width: number;
  classes: number;
  /** Bins in a column, beside bin 0, which is for missing values. */
  binCount: number;
  /** The columns that one tree may choose from. */
  choices: number;
  depth: number;
  l2: number;
}

/** `start` and `end` mark a run of the drawn rows. A `slot` holds a histogram for each choice. */
export interface TreeGrowthKernel {
  /** Each column's values as bins, column after column. */
  bins: Uint8Array;
  /** Each row's score for each class. */
  scores: Float64Array;
  /** The rows and the columns that this tree learns from. */
  drawn: Uint32Array;
  chosen: Uint32Array;
  /** `stride` numbers for each drawn row: the loss's slope in each score, then its mean curvature. */
  slopes: Float64Array;
  stride: number;
  /** Numbers in one histogram. */
  cells: number;
  histograms: Float64Array;
  totals: Float64Array;
  /** A gain, the last bin that goes left, and whether missing values go right. */
  best: Float64Array;
  /** Four numbers a node: a column, those last two, and the left child. A leaf leads to itself. */
  nodes: Int32Array;
  /** What each node adds to the scores. */
  steps: Float64Array;
  /** Lines up the drawn rows' bins in the chosen columns, so that they stay in the cache. */
  pick(count: number): void;
  fill(start: number, end: number, slot: number): void;
  subtractNext(slot: number): void;
  /** Sets `totals` to the sum of the rows' slopes. */
  sumRows(start: number, end: number): void;
  /** Whether the histogram at this offset has a split to beat `best`, given its `totals`. */
  search(histogram: number, cuts: number, smallestLeaf: number): number;
  /** Keeps the order within each side, and returns where the right one starts. */
  partition(
    start: number,
    end: number,
    choice: number,
    bin: number,
    missingGoesRight: number,
  ): number;
  /** Adds the tree in `nodes` to the scores of all rows. */
  addTree(depth: number): void;
}

/** The hot loops of a boosted tree. */
export function treeGrowthKernel(shape: GrowthShape): TreeGrowthKernel {
  const { rows, width, classes, binCount, choices, depth, l2 } = shape;
  const stride = 4 * Math.ceil((classes + 1) / 4);
  const cells = (binCount + 1) * stride;
  const layout = {
    bins: ['u8', rows * width],
    scores: ['f64', rows * classes],
    drawn: ['u32', rows],
    chosen: ['u32', choices],
    slopes: ['f64', rows * stride],
    picked: ['u8', rows * choices],
    order: ['u32', rows],
    spare: ['u32', rows],
    histograms: ['f64', (depth + 1) * choices * cells],
    totals: ['f64', stride],
    left: ['f64', stride],
    best: ['f64', 3],
    nodes: ['i32', 4 * 2 ** (depth + 1)],
    steps: ['f64', classes * 2 ** (depth + 1)],
    ...{ rows, classes, stride, cells, choices, l2 },
  } as const;
  return startKernel(binary, layout, (state) => {
    const {
      bins,
      scores,
      drawn,
      chosen,
      slopes,
      order,
      histograms,
      totals,
      left,
      best,
      nodes,
      steps,
    } = state;
    const size = choices * cells;
    const binOf = (at: number, choice: number): number => bins[chosen[choice] * rows + drawn[at]];
    const goesRight = (own: number, bin: number, missingGoesRight: number): number =>
      own === 0 ? missingGoesRight : Number(own > bin);
    const add = (to: Float64Array, at: number, from: Float64Array, first: number): void => {
      for (let part = 0; part < stride; part++) to[at + part] += from[first + part];
    };
    const worth = (): number => {
      let [leftSquares, rightSquares] = [0, 0];
      for (let label = 0; label < classes; label++) {
        leftSquares += left[label] * left[label];
        rightSquares += (totals[label] - left[label]) * (totals[label] - left[label]);
      }
      return (
        leftSquares / (left[classes] + l2) + rightSquares / (totals[classes] - left[classes] + l2)
      );
    };
    return {
      pick(count: number): void {
        for (let at = 0; at < count; at++) order[at] = at;
      },
      fill(start: number, end: number, slot: number): void {
        histograms.fill(0, slot * size, (slot + 1) * size);
        for (const at of order.subarray(start, end))
          for (let choice = 0; choice < choices; choice++)
            add(
              histograms,
              slot * size + choice * cells + binOf(at, choice) * stride,
              slopes,
              at * stride,
            );
      },
      subtractNext(slot: number): void {
        for (let cell = slot * size; cell < (slot + 1) * size; cell++)
          histograms[cell] -= histograms[cell + size];
      },
      sumRows(start: number, end: number): void {
        totals.fill(0);
        for (const at of order.subarray(start, end)) add(totals, 0, slopes, at * stride);
      },
      search(histogram: number, cuts: number, smallestLeaf: number): number {
        const hasMissing = histograms[histogram + classes] > 1e-9;
        const before = best[0];
        left.fill(0);
        const unsplit = worth();
        for (const missingGoesRight of hasMissing ? [0, 1] : [0]) {
          left.fill(0);
          if (!missingGoesRight) add(left, 0, histograms, histogram);
          // With missing values on the right, the last cut parts them from all the others.
          for (let bin = 1; bin <= cuts + missingGoesRight; bin++) {
            add(left, 0, histograms, histogram + bin * stride);
            const rightWeight = totals[classes] - left[classes];
            const gain = worth() - unsplit;
            if (Math.min(left[classes], rightWeight) < smallestLeaf || gain <= best[0]) continue;
            // Where none was missing in training, a missing value follows the larger side.
            best.set([gain, bin, hasMissing ? missingGoesRight : +(rightWeight > left[classes])]);
          }
        }
        return Number(best[0] !== before);
      },
      partition(
        start: number,
        end: number,
        choice: number,
        bin: number,
        missingGoesRight: number,
      ): number {
        const [lefts, rights] = [0, 1].map((side) =>
          order
            .subarray(start, end)
            .filter((at) => goesRight(binOf(at, choice), bin, missingGoesRight) === side),
        );
        order.set(lefts, start);
        order.set(rights, start + lefts.length);
        return start + lefts.length;
      },
      addTree(): void {
        for (let row = 0; row < rows; row++) {
          let node = 0;
          for (let at = 0; nodes[at + 3] !== node; at = 4 * node)
            node =
              nodes[at + 3] + goesRight(bins[nodes[at] * rows + row], nodes[at + 1], nodes[at + 2]);
          for (let label = 0; label < classes; label++)
            scores[row * classes + label] += steps[node * classes + label];
        }
      },
    };
  });
}
