import type { SparseMatrix } from '../../features/matrix.js';
import { specialized } from '../../specialize.js';
import type { TreeBuilder } from './builder.js';
import { growthKernel } from './growth-loops.js';
import type { GrowthLoops, Split } from './growth-loops.js';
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

/** A stretch of `order`. */
type Run = [start: number, end: number];

/** With few rows, leaves may be smaller than asked, so that there is room for this many. */
const FEWEST_LEAVES = 12;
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
  /** The rows to learn from, then the others. Growing a tree reorders both runs. */
  readonly order: Uint32Array;
  private readonly cells: number;
  /** A histogram for each depth, of `cells` numbers for each column. */
  private readonly histograms: Float64Array;
  private readonly loops: GrowthLoops;
  private columns: Uint32Array = new Uint32Array(0);
  private smallestLeaf = 0;

  /** `scores` has each row's score for each class, which `grow` updates. */
  constructor(
    private readonly binned: Binned,
    private readonly classes: number,
    private readonly rules: GrowthRules,
    scores: Float64Array,
  ) {
    const { rows, bins, thresholds } = binned;
    const stride = (this.stride = 4 * Math.ceil((classes + 1) / 4));
    this.cells = (rules.bins + 1) * stride;
    this.slopes = new Float64Array(rows * stride);
    this.order = new Uint32Array(rows);
    this.histograms = new Float64Array(
      (rules.depth + 1) * (thresholds.firsts.length - 1) * this.cells,
    );
    const { slopes, order, histograms } = this;
    this.loops = specialized(
      growthKernel,
      bins.length * 100,
    )({ rows, bins, classes, stride, l2: rules.l2, slopes, order, histograms, scores });
  }

  /** Learns from the first `drawn` rows of `order`, and updates the scores of its first `used`. */
  grow(builder: TreeBuilder, drawn: number, used: number, columns: Uint32Array): void {
    this.columns = columns;
    this.smallestLeaf =
      (Math.min(this.rules.minLeafRows, Math.ceil(drawn / FEWEST_LEAVES)) *
        this.loops.totalsOf(0, drawn)[this.classes]) /
        drawn -
      1e-9;
    this.count([0, drawn], 0);
    this.growNode(builder, builder.addTree(), [0, drawn], [drawn, used], 0, 0);
  }

  /** `slot` is where the node's histogram is. */
  private growNode(
    builder: TreeBuilder,
    node: number,
    rows: Run,
    others: Run,
    slot: number,
    depth: number,
  ): void {
    const split = depth < this.rules.depth ? this.bestSplit(slot) : undefined;
    if (!split) return this.makeLeaf(builder, node, rows, others);
    const { column, bin, missingGoesRight } = split;
    const { firsts, cuts } = this.binned.thresholds;
    const cut = firsts[column] + bin - 1;
    const child = builder.split(
      node,
      column,
      cut < firsts[column + 1] ? cuts[cut] : LARGEST_FLOAT,
      missingGoesRight,
    );
    const [sides, otherSides] = [rows, others].map(([start, end]): Run[] => {
      const middle = this.loops.partition(start, end, column, bin, Number(missingGoesRight));
      return [
        [start, middle],
        [middle, end],
      ];
    });
    const smaller = Number(sides[1][1] - sides[1][0] < sides[0][1] - sides[0][0]);
    if (depth + 1 < this.rules.depth) {
      // The larger side's histogram is what is left of the parent's.
      const size = this.columns.length * this.cells;
      this.count(sides[smaller], slot + 1);
      this.loops.subtract(slot * size, (slot + 1) * size, size);
    }
    this.growNode(
      builder,
      child + smaller,
      sides[smaller],
      otherSides[smaller],
      slot + 1,
      depth + 1,
    );
    this.growNode(
      builder,
      child + 1 - smaller,
      sides[1 - smaller],
      otherSides[1 - smaller],
      slot,
      depth + 1,
    );
  }

  private makeLeaf(builder: TreeBuilder, node: number, rows: Run, others: Run): void {
    const { classes, rules, loops } = this;
    const totals = loops.totalsOf(...rows);
    const steps = new Float32Array(classes).map(
      (_, label) => (-rules.learningRate * totals[label]) / (totals[classes] + rules.l2),
    );
    builder.setLeaf(node, steps);
    for (const [start, end] of [rows, others])
      steps.forEach((step, label) => loops.addToScores(start, end, label, step));
  }

  private count([start, end]: Run, slot: number): void {
    const { columns, cells, loops } = this;
    const first = slot * columns.length * cells;
    this.histograms.fill(0, first, first + columns.length * cells);
    for (let group = 0; group < this.stride; group += 4) {
      loops.gather(start, end, group);
      for (let place = 0; place < columns.length; place++)
        loops.count(start, end, columns[place], first + place * cells + group);
    }
  }

  private bestSplit(slot: number): Split | undefined {
    const { columns, cells, loops, smallestLeaf } = this;
    const { firsts } = this.binned.thresholds;
    const best: Split = { gain: 1e-9, column: -1, bin: 0, missingGoesRight: false };
    const first = slot * columns.length * cells;
    if (columns.length > 0) loops.setTotals(first, cells);
    for (let place = 0; place < columns.length; place++) {
      const column = columns[place];
      loops.search(
        first + place * cells,
        column,
        firsts[column + 1] - firsts[column],
        smallestLeaf,
        best,
      );
    }
    return best.column < 0 ? undefined : best;
  }
}
