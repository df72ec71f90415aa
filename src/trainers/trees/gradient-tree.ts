import type { SparseMatrix } from '../../math/matrix.js';
import { treeGrowthKernel } from '../../kernels/learning/tree-growth.js';
import type { TreeGrowthKernel } from '../../kernels/learning/tree-growth.js';
import type { TreeBuilder } from './builder.js';
import { binOf } from './thresholds.js';
import type { Thresholds } from './thresholds.js';

export interface GrowthRules {
  depth: number;
  bins: number;
  minLeafRows: number;
  l2: number;
  learningRate: number;
  featureShare: number;
}

/** A stretch of the drawn rows. */
type Run = [start: number, end: number];

/** With few rows, leaves may be smaller than asked, so that there is room for this many. */
const FEWEST_LEAVES = 12;
const LARGEST_FLOAT = 3.4e38;
const LAST_BIN = 255;

/**
 * Grows trees whose leaves move the scores of all classes at once, which takes a third of the
 * trees of one tree for each class, and so a third of the time to score.
 */
export class GradientTreeGrower {
  /** The caller sets its `scores` once, and its `drawn`, `slopes` and `chosen` for each tree. */
  readonly kernel: TreeGrowthKernel;
  private smallestLeaf = 0;
  private root = 0;

  constructor(
    features: SparseMatrix,
    private readonly thresholds: Thresholds,
    private readonly classes: number,
    private readonly rules: GrowthRules,
  ) {
    const { width, starts, ends, columns, values } = features;
    const rows = starts.length;
    const choices = Math.ceil(width * rules.featureShare);
    this.kernel = treeGrowthKernel({
      ...rules,
      rows,
      width,
      classes,
      choices,
      binCount: rules.bins,
    });
    const { bins } = this.kernel;
    for (let column = 0; column < width; column++)
      bins.fill(1 + binOf(thresholds, column, 0), column * rows, (column + 1) * rows);
    for (let row = 0; row < rows; row++) {
      for (let at = starts[row]; at < ends[row]; at++) {
        const value = values[at];
        bins[columns[at] * rows + row] = Number.isNaN(value)
          ? 0
          : 1 + binOf(thresholds, columns[at], value);
      }
    }
  }

  /** Learns a tree from this many drawn rows, and adds it to the scores of all rows. */
  grow(builder: TreeBuilder, drawn: number): void {
    const { kernel, rules } = this;
    kernel.pick(drawn);
    kernel.sumRows(0, drawn);
    const leafRows = Math.min(rules.minLeafRows, Math.ceil(drawn / FEWEST_LEAVES));
    this.smallestLeaf = (leafRows * kernel.totals[this.classes]) / drawn - 1e-9;
    kernel.fill(0, drawn, 0);
    this.root = builder.addTree();
    kernel.addTree(this.growNode(builder, this.root, [0, drawn], 0, 0));
  }

  /** `slot` is where the node's histograms are. Returns the depth of its deepest leaf. */
  private growNode(
    builder: TreeBuilder,
    node: number,
    rows: Run,
    slot: number,
    depth: number,
  ): number {
    const { kernel, root } = this;
    const choice = depth < this.rules.depth ? this.bestChoice(slot) : -1;
    if (choice < 0) {
      this.makeLeaf(builder, node, rows);
      return depth;
    }
    const [column, bin, missingGoesRight] = [kernel.chosen[choice], kernel.best[1], kernel.best[2]];
    const { firsts, cuts } = this.thresholds;
    const cut = firsts[column] + bin - 1;
    const threshold = cut < firsts[column + 1] ? cuts[cut] : LARGEST_FLOAT;
    const child = builder.split(node, column, threshold, missingGoesRight === 1);
    kernel.nodes.set([column, bin, missingGoesRight, child - root], 4 * (node - root));
    const [start, end] = rows;
    const middle = kernel.partition(start, end, choice, bin, missingGoesRight);
    const sides: Run[] = [
      [start, middle],
      [middle, end],
    ];
    const smaller = Number(end - middle < middle - start);
    if (depth + 1 < this.rules.depth) {
      // The larger side's histograms are what is left of the parent's.
      kernel.fill(...sides[smaller], slot + 1);
      kernel.subtractNext(slot);
    }
    return Math.max(
      this.growNode(builder, child + smaller, sides[smaller], slot + 1, depth + 1),
      this.growNode(builder, child + 1 - smaller, sides[1 - smaller], slot, depth + 1),
    );
  }

  private makeLeaf(builder: TreeBuilder, node: number, rows: Run): void {
    const { classes, rules, kernel, root } = this;
    const { totals } = kernel;
    kernel.sumRows(...rows);
    const steps = new Float32Array(classes).map(
      (_, label) => (-rules.learningRate * totals[label]) / (totals[classes] + rules.l2),
    );
    builder.setLeaf(node, steps);
    kernel.steps.set(steps, (node - root) * classes);
    kernel.nodes.set([0, LAST_BIN, 0, node - root], 4 * (node - root));
  }

  /** Which of the chosen columns has the best split, which is left in the kernel; or -1. */
  private bestChoice(slot: number): number {
    const { kernel, smallestLeaf } = this;
    const { chosen, cells, stride, histograms, totals } = kernel;
    const { firsts } = this.thresholds;
    const first = slot * chosen.length * cells;
    totals.fill(0);
    for (let cell = 0; cell < cells && chosen.length > 0; cell++)
      totals[cell % stride] += histograms[first + cell];
    kernel.best[0] = 1e-9;
    let best = -1;
    chosen.forEach((column, choice) => {
      if (kernel.search(first + choice * cells, firsts[column + 1] - firsts[column], smallestLeaf))
        best = choice;
    });
    return best;
  }
}
