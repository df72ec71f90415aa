import { softmaxRows } from '../features/linear.js';
import { scatter } from '../features/matrix.js';
import type { SparseMatrix } from '../features/matrix.js';
import { specialized } from '../specialize.js';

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

interface Walker {
  dense: Float32Array;
  /** Returns the sums for the row in `dense`. The next call overwrites them. */
  walk: () => Float64Array;
}

/** Up to this width, zeroing a whole row is quicker than zeroing its entries. */
const FILLED_WIDTH = 2048;
const walkers = new WeakMap<Trees, Walker>();

export function predictTrees(trees: Trees, matrix: SparseMatrix): Float64Array {
  const walker = walkers.get(trees) ?? specialized(walkKernel, Infinity)(trees, matrix.width);
  walkers.set(trees, walker);
  const classes = trees.base.length;
  const sums = new Float64Array(matrix.starts.length * classes);
  for (let row = 0; row < matrix.starts.length; row++) {
    scatter(matrix, row, walker.dense);
    const own = walker.walk();
    for (let label = 0; label < classes; label++) sums[row * classes + label] = own[label];
    if (matrix.width <= FILLED_WIDTH) walker.dense.fill(0);
    else scatter(matrix, row, walker.dense, true);
  }
  return trees.link === 'softmax' ? softmaxRows(sums, classes) : sums;
}

function walkKernel(trees: Trees, width: number): Walker {
  const { base, roots, columns, thresholds, missingGoesRight, children, leaves } = trees;
  const classes = base.length;
  const [dense, sums] = [new Float32Array(width), new Float64Array(classes)];
  const walk = (): Float64Array => {
    for (let label = 0; label < classes; label++) sums[label] = base[label];
    for (let tree = 0; tree < roots.length; tree++) {
      let node = roots[tree] | 0;
      while (columns[node] >= 0) {
        const value = dense[columns[node]];
        node =
          (children[node] +
            (+(value > thresholds[node]) | (+(value !== value) & missingGoesRight[node]))) |
          0;
      }
      for (let label = 0; label < classes; label++)
        sums[label] += leaves[children[node] * classes + label];
    }
    return sums;
  };
  return { dense, walk };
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
