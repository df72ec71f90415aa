import { softmaxRows } from '../features/linear.js';
import { scatter } from '../features/matrix.js';
import type { SparseMatrix } from '../features/matrix.js';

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

export function predictTrees(trees: Trees, matrix: SparseMatrix): Float64Array {
  const { base, roots, columns, thresholds, missingGoesRight, children, leaves } = trees;
  const classes = base.length;
  const sums = new Float64Array(matrix.starts.length * classes);
  const dense = new Float32Array(matrix.width);
  for (let row = 0; row < matrix.starts.length; row++) {
    sums.set(base, row * classes);
    scatter(matrix, row, dense);
    for (let tree = 0; tree < roots.length; tree++) {
      let node = roots[tree];
      while (columns[node] >= 0) {
        const value = dense[columns[node]];
        node =
          children[node] +
          (Number.isNaN(value) ? missingGoesRight[node] : Number(value > thresholds[node]));
      }
      for (let label = 0; label < classes; label++)
        sums[row * classes + label] += leaves[children[node] * classes + label];
    }
    scatter(matrix, row, dense, true);
  }
  return trees.link === 'softmax' ? softmaxRows(sums, classes) : sums;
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
