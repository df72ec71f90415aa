import { softmaxRows } from '../features/linear.js';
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
  row: Float32Array;
  /** Returns the sums for `row`. The next call overwrites them. */
  walk: () => Float64Array;
}

/** Up to this width, zeroing a whole row is quicker than zeroing its entries. */
const FILLED_WIDTH = 2048;
const walkers = new WeakMap<Trees, Walker>();

export function predictTrees(trees: Trees, matrix: SparseMatrix): Float64Array {
  const { width, starts, ends, columns, values } = matrix;
  const walker =
    walkers.get(trees) ??
    specialized(walkKernel, Infinity)(layOut(trees, width), trees.base, width);
  walkers.set(trees, walker);
  const { row } = walker;
  const classes = trees.base.length;
  const sums = new Float64Array(starts.length * classes);
  for (let index = 0; index < starts.length; index++) {
    const end = ends[index];
    for (let at = starts[index]; at < end; at++) {
      const isMissing = Number.isNaN(values[at]);
      row[columns[at]] = isMissing ? -Infinity : values[at];
      row[width + columns[at]] = isMissing ? Infinity : values[at];
    }
    const own = walker.walk();
    for (let label = 0; label < classes; label++) sums[index * classes + label] = own[label];
    if (width <= FILLED_WIDTH) row.fill(0);
    else
      for (let at = starts[index]; at < end; at++) row[columns[at]] = row[width + columns[at]] = 0;
  }
  return trees.link === 'softmax' ? softmaxRows(sums, classes) : sums;
}

/** The trees laid out for a walk with no branch: a leaf leads to itself, so overshooting is safe. */
interface Layout {
  /** By node: the place in the row to test, and the left child. */
  nodes: Int32Array;
  limits: Float32Array;
  /** In fours, padded with a tree whose one leaf is zero. */
  roots: Int32Array;
  /** For each four: the depth of the deepest. */
  depths: Int32Array;
  values: Float32Array;
}

/** A row is held twice, with missing values at -Infinity and then at Infinity. */
function layOut(trees: Trees, width: number): Layout {
  const { base, columns, thresholds, missingGoesRight, children, leaves } = trees;
  const [count, classes] = [columns.length, base.length];
  const nodes = new Int32Array(2 * (count + 1));
  const limits = new Float32Array(count + 1).fill(Infinity);
  const values = new Float32Array((count + 1) * classes);
  const heights = new Int32Array(count + 1);
  nodes[2 * count + 1] = count;
  for (let node = count - 1; node >= 0; node--) {
    const child = children[node];
    if (columns[node] < 0) {
      nodes[2 * node + 1] = node;
      for (let label = 0; label < classes; label++)
        values[node * classes + label] = leaves[child * classes + label];
      continue;
    }
    nodes[2 * node] = columns[node] + width * missingGoesRight[node];
    nodes[2 * node + 1] = child;
    limits[node] = thresholds[node];
    heights[node] = 1 + Math.max(heights[child], heights[child + 1]);
  }
  const roots = new Int32Array(4 * Math.ceil(trees.roots.length / 4)).fill(count);
  roots.set(trees.roots);
  const depths = Int32Array.from({ length: roots.length / 4 }, (_, four) =>
    Math.max(...roots.subarray(4 * four, 4 * four + 4).map((root) => heights[root])),
  );
  return { nodes, limits, roots, depths, values };
}

/** Four trees are walked side by side, since each step must wait for the one before it. */
function walkKernel(layout: Layout, base: Float32Array, width: number): Walker {
  const { nodes, limits, roots, depths, values } = layout;
  const classes = base.length;
  const [row, sums] = [new Float32Array(2 * width + 32), new Float64Array(classes + 16)];
  const step = (node: number): number =>
    nodes[2 * node + 1] + +(row[nodes[2 * node]] > limits[node]);
  const walk = (): Float64Array => {
    for (let label = 0; label < classes; label++) sums[label] = base[label];
    for (let four = 0; four < depths.length; four++) {
      let a = roots[4 * four];
      let b = roots[4 * four + 1];
      let c = roots[4 * four + 2];
      let d = roots[4 * four + 3];
      for (let depth = depths[four]; depth > 0; depth--) {
        a = step(a);
        b = step(b);
        c = step(c);
        d = step(d);
      }
      for (let label = 0; label < classes; label++) {
        sums[label] +=
          values[a * classes + label] +
          values[b * classes + label] +
          values[c * classes + label] +
          values[d * classes + label];
      }
    }
    return sums;
  };
  return { row, walk };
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
