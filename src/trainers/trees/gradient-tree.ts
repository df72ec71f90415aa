import type { SparseMatrix } from '../../features/matrix.js';
import type { TreeBuilder } from './builder.js';
import { binOf } from './thresholds.js';
import type { Thresholds } from './thresholds.js';

/** Each column's values as bins, column after column. Bin 0 is for missing values. */
export interface Binned {
  rows: number;
  bins: Uint8Array;
  thresholds: Thresholds;
}

export interface GrowthRules {
  depth: number;
  bins: number;
  minLeafRows: number;
  l2: number;
  learningRate: number;
}

interface Split {
  gain: number;
  column: number;
  /** Values in this bin and below go left. */
  bin: number;
  missingGoesRight: boolean;
}

const LARGEST_FLOAT = 3.4e38;

export function binColumns(matrix: SparseMatrix, thresholds: Thresholds): Binned {
  const rows = matrix.starts.length;
  const bins = new Uint8Array(rows * matrix.width);
  for (let column = 0; column < matrix.width; column++) {
    bins.fill(1 + binOf(thresholds, column, 0), column * rows, (column + 1) * rows);
  }
  for (let row = 0; row < rows; row++) {
    for (let at = matrix.starts[row]; at < matrix.ends[row]; at++) {
      const [column, value] = [matrix.columns[at], matrix.values[at]];
      bins[column * rows + row] = Number.isNaN(value) ? 0 : 1 + binOf(thresholds, column, value);
    }
  }
  return { rows, bins, thresholds };
}

/**
 * Grows one tree whose leaves move the scores of all classes at once, which takes a third of
 * the trees of one tree for each class, and so a third of the time to score.
 */
export class GradientTreeGrower {
  /** For each row: the loss's slope in each class's score, then its mean curvature. */
  readonly slopes: Float64Array;
  /** A whole number of groups of four, which the histogram loop adds at a time. */
  readonly stride: number;
  private readonly cells: number;
  private readonly gathered: Float64Array;
  private readonly spare: Uint32Array;
  private columns: Uint32Array = new Uint32Array(0);
  private smallestLeaf = 0;

  constructor(
    private readonly binned: Binned,
    private readonly classes: number,
    private readonly rules: GrowthRules,
    /** Each row's score for each class, which `grow` updates. */
    private readonly scores: Float64Array,
  ) {
    this.stride = 4 * Math.ceil((classes + 1) / 4);
    this.cells = (rules.bins + 1) * this.stride;
    this.slopes = new Float64Array(binned.rows * this.stride);
    this.gathered = new Float64Array(this.slopes.length);
    this.spare = new Uint32Array(binned.rows);
  }

  /** Learns from `rows`, and updates the scores of `others` too. Both are reordered. */
  grow(builder: TreeBuilder, rows: Uint32Array, others: Uint32Array, columns: Uint32Array): void {
    this.columns = columns;
    const totals = this.totalsOf(rows);
    this.smallestLeaf = (this.rules.minLeafRows * totals[this.classes]) / rows.length - 1e-9;
    this.growNode(builder, builder.addTree(), rows, others, this.histogram(rows), 0);
  }

  private growNode(
    builder: TreeBuilder,
    node: number,
    rows: Uint32Array,
    others: Uint32Array,
    histogram: Float64Array | undefined,
    depth: number,
  ): void {
    const split = histogram && this.bestSplit(histogram);
    if (!histogram || !split) return this.makeLeaf(builder, node, rows, others);
    const { firsts, cuts } = this.binned.thresholds;
    const cut = firsts[split.column] + split.bin - 1;
    const threshold = cut < firsts[split.column + 1] ? cuts[cut] : LARGEST_FLOAT;
    const child = builder.split(node, split.column, threshold, split.missingGoesRight);
    const [sides, otherSides] = [this.partition(rows, split), this.partition(others, split)];
    const histograms: Float64Array[] = [];
    if (depth + 1 < this.rules.depth) {
      // The larger side's histogram is what is left of the parent's.
      const smaller = Number(sides[1].length < sides[0].length);
      const counted = (histograms[smaller] = this.histogram(sides[smaller]));
      for (let cell = 0; cell < histogram.length; cell++) histogram[cell] -= counted[cell];
      histograms[1 - smaller] = histogram;
    }
    for (const side of [0, 1])
      this.growNode(
        builder,
        child + side,
        sides[side],
        otherSides[side],
        histograms.at(side),
        depth + 1,
      );
  }

  private makeLeaf(
    builder: TreeBuilder,
    node: number,
    rows: Uint32Array,
    others: Uint32Array,
  ): void {
    const { classes, scores, rules } = this;
    const totals = this.totalsOf(rows);
    const steps = Float32Array.from(
      { length: classes },
      (_, label) => (-rules.learningRate * totals[label]) / (totals[classes] + rules.l2),
    );
    builder.setLeaf(node, steps);
    for (const group of [rows, others]) {
      for (let index = 0; index < group.length; index++) {
        for (let label = 0; label < classes; label++)
          scores[group[index] * classes + label] += steps[label];
      }
    }
  }

  private totalsOf(rows: Uint32Array): Float64Array {
    const { slopes, stride } = this;
    const totals = new Float64Array(stride);
    for (let index = 0; index < rows.length; index++) {
      for (let at = 0; at < stride; at++) totals[at] += slopes[rows[index] * stride + at];
    }
    return totals;
  }

  private histogram(rows: Uint32Array): Float64Array {
    const { slopes, gathered, stride, cells, columns } = this;
    const histogram = new Float64Array(columns.length * cells);
    for (let group = 0; group < stride; group += 4) {
      for (let index = 0; index < rows.length; index++) {
        for (let at = 0; at < 4; at++)
          gathered[4 * index + at] = slopes[rows[index] * stride + group + at];
      }
      for (let place = 0; place < columns.length; place++) {
        const bins = this.binsOf(columns[place]);
        const first = place * cells + group;
        for (let index = 0; index < rows.length; index++) {
          const cell = (first + Math.imul(bins[rows[index]], stride)) | 0;
          const from = index << 2;
          histogram[cell] += gathered[from];
          histogram[cell + 1] += gathered[from + 1];
          histogram[cell + 2] += gathered[from + 2];
          histogram[cell + 3] += gathered[from + 3];
        }
      }
    }
    return histogram;
  }

  private bestSplit(histogram: Float64Array): Split | undefined {
    const { classes, stride, cells, smallestLeaf } = this;
    const { firsts } = this.binned.thresholds;
    const { l2 } = this.rules;
    const [totals, left] = [new Float64Array(stride), new Float64Array(stride)];
    for (let cell = 0; cell < cells && cell < histogram.length; cell++)
      totals[cell % stride] += histogram[cell];
    let unsplit = 0;
    for (let label = 0; label < classes; label++)
      unsplit += totals[label] ** 2 / (totals[classes] + l2);
    let best: Split | undefined;
    this.columns.forEach((column, place) => {
      const first = place * cells;
      const hasMissing = histogram[first + classes] > 1e-9;
      for (let goesRight = 0; goesRight <= Number(hasMissing); goesRight++) {
        for (let at = 0; at <= classes; at++) left[at] = goesRight ? 0 : histogram[first + at];
        // With missing values on the right, the last cut parts them from all the others.
        const lastBin = firsts[column + 1] - firsts[column] + goesRight;
        for (let bin = 1; bin <= lastBin; bin++) {
          for (let at = 0; at <= classes; at++) left[at] += histogram[first + bin * stride + at];
          const rightWeight = totals[classes] - left[classes];
          if (left[classes] < smallestLeaf || rightWeight < smallestLeaf) continue;
          let leftSquares = 0;
          let rightSquares = 0;
          for (let label = 0; label < classes; label++) {
            leftSquares += left[label] * left[label];
            rightSquares += (totals[label] - left[label]) * (totals[label] - left[label]);
          }
          const gain =
            leftSquares / (left[classes] + l2) + rightSquares / (rightWeight + l2) - unsplit;
          if (gain <= (best?.gain ?? 1e-9)) continue;
          // Where none was missing in training, a missing value follows the larger side.
          best = {
            gain,
            column,
            bin,
            missingGoesRight: hasMissing ? goesRight === 1 : rightWeight > left[classes],
          };
        }
      }
    });
    return best;
  }

  /** Keeps the order within each side, so that memory is read front to back. */
  private partition(rows: Uint32Array, split: Split): Uint32Array[] {
    const { spare } = this;
    const bins = this.binsOf(split.column);
    const goesRight = new Uint8Array(this.rules.bins + 1).fill(1, split.bin + 1);
    goesRight[0] = Number(split.missingGoesRight);
    let left = 0;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      spare[index - left] = rows[left] = row;
      left += 1 - goesRight[bins[row]];
    }
    rows.set(spare.subarray(0, rows.length - left), left);
    return [rows.subarray(0, left), rows.subarray(left)];
  }

  private binsOf(column: number): Uint8Array {
    const { bins, rows } = this.binned;
    return bins.subarray(column * rows, (column + 1) * rows);
  }
}
