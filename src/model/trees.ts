import { softmaxRows } from '../features/linear.js';
import type { SparseMatrix } from '../math/matrix.js';
import { treeWalkKernel } from '../kernels/learning/tree-walk.js';
import type { TreeWalkKernel } from '../kernels/learning/tree-walk.js';
import { eachBlock } from '../kernels/rows.js';

/** Trees whose leaves are added to `base`. The arrays from `columns` to `children` are by node. */
export interface Trees {
  kind: 'trees';
  /** Whether the sums are probabilities already, or scores. */
  link: 'identity' | 'softmax';
  base: Float32Array;
  roots: Uint32Array;
  /** -1 marks a leaf. */
  columns: Int32Array;
  /** A value up to this goes left. */
  thresholds: Float32Array;
  missingGoesRight: Uint8Array;
  /** A node's left child, with the right one next; for a leaf, its row in `leaves`. */
  children: Uint32Array;
  leaves: Float32Array;
}

const walkers = new WeakMap<Trees, TreeWalkKernel>();

export function predictTrees(trees: Trees, matrix: SparseMatrix): Float64Array {
  const { base } = trees;
  const classes = base.length;
  const walker = walkers.get(trees) ?? layOut(trees, matrix.width);
  walkers.set(trees, walker);
  const sums = new Float64Array(matrix.starts.length * classes);
  const walk = (first: number, rows: number): void => {
    for (let at = 0; at < rows * classes; at++) walker.sums[at] = base[at % classes];
    walker.walk(rows);
    sums.set(walker.sums.subarray(0, rows * classes), first * classes);
  };
  eachBlock(matrix, walker, walk, walker.blockRows);
  return trees.link === 'softmax' ? softmaxRows(sums, classes) : sums;
}

/** One more node, a leaf of zeros, fills up the last four of trees. */
function layOut(trees: Trees, width: number): TreeWalkKernel {
  const { base, roots, columns, thresholds, missingGoesRight, children, leaves } = trees;
  const [count, classes] = [columns.length, base.length];
  const walker = treeWalkKernel({
    width,
    classes,
    nodes: count + 1,
    fours: Math.ceil(roots.length / 4),
  });
  const heights = new Int32Array(count + 1);
  walker.limits.fill(Infinity);
  walker.children[count] = count;
  for (let node = count - 1; node >= 0; node--) {
    const child = children[node];
    walker.children[node] = columns[node] < 0 ? node : child;
    if (columns[node] < 0) {
      for (let label = 0; label < classes; label++)
        walker.leaves[node * classes + label] = leaves[child * classes + label];
      continue;
    }
    walker.places[node] = columns[node] + width * missingGoesRight[node];
    walker.limits[node] = thresholds[node];
    heights[node] = 1 + Math.max(heights[child], heights[child + 1]);
  }
  walker.roots.fill(count).set(roots);
  roots.forEach(
    (root, tree) => (walker.depths[tree >> 2] = Math.max(walker.depths[tree >> 2], heights[root])),
  );
  return walker;
}

/** Whether every walk ends, and stays within the arrays. */
export function areTreesSound(trees: Trees, width: number, classes: number): boolean {
  const { base, roots, columns, thresholds, missingGoesRight, children, leaves } = trees;
  const nodes = columns.length;
  return (
    base.length === classes &&
    [thresholds, missingGoesRight, children].every(({ length }) => length === nodes) &&
    roots.every((root) => root < nodes) &&
    missingGoesRight.every((side) => side <= 1) &&
    columns.every((column, node) =>
      column < 0
        ? (children[node] + 1) * classes <= leaves.length
        : column < width && children[node] > node && children[node] + 1 < nodes,
    )
  );
}
