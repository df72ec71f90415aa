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
  /** A block of rows, and their sums. */
  rows: Float32Array;
  sums: Float64Array;
  /** Adds the leaves of one four of trees to the sums of the first `count` rows. */
  walk: (four: number, count: number) => void;
  fours: number;
}

/** Rows go through the trees in blocks, so that a tree is fetched from memory once for them all. */
const BLOCK = { rows: 32, values: 4096 };
const walkers = new WeakMap<Trees, Walker>();

export function predictTrees(trees: Trees, matrix: SparseMatrix): Float64Array {
  const { width, starts } = matrix;
  const classes = trees.base.length;
  const size = Math.max(1, Math.min(BLOCK.rows, Math.floor(BLOCK.values / width)));
  const walker =
    walkers.get(trees) ??
    specialized(walkKernel, Infinity)(layOut(trees, width), classes, width, size);
  walkers.set(trees, walker);
  const sums = new Float64Array(starts.length * classes);
  for (let first = 0; first < starts.length; first += size) {
    const count = Math.min(size, starts.length - first);
    for (let row = 0; row < count; row++) {
      spread(matrix, first + row, walker.rows, 2 * width * row);
      walker.sums.set(trees.base, row * classes);
    }
    for (let four = 0; four < walker.fours; four++) walker.walk(four, count);
    sums.set(walker.sums.subarray(0, count * classes), first * classes);
    if (width <= BLOCK.values) walker.rows.fill(0, 0, 2 * width * count);
    else erase(matrix, first, walker.rows);
  }
  return trees.link === 'softmax' ? softmaxRows(sums, classes) : sums;
}

function spread(matrix: SparseMatrix, row: number, rows: Float32Array, offset: number): void {
  const { width, starts, ends, columns, values } = matrix;
  for (let at = starts[row], end = ends[row]; at < end; at++) {
    const isMissing = Number.isNaN(values[at]);
    rows[offset + columns[at]] = isMissing ? -Infinity : values[at];
    rows[offset + width + columns[at]] = isMissing ? Infinity : values[at];
  }
}

/** For a wide row, zeroing its entries is quicker than zeroing it all. */
function erase(
  { width, starts, ends, columns }: SparseMatrix,
  row: number,
  rows: Float32Array,
): void {
  for (let at = starts[row]; at < ends[row]; at++)
    rows[columns[at]] = rows[width + columns[at]] = 0;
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
function walkKernel(layout: Layout, classes: number, width: number, size: number): Walker {
  const { nodes, limits, roots, depths, values } = layout;
  const rows = new Float32Array(2 * width * size + 32);
  const sums = new Float64Array(classes * size + 16);
  const step = (node: number, offset: number): number =>
    (nodes[(node << 1) | 1] + +(rows[(offset + nodes[node << 1]) | 0] > limits[node])) | 0;
  const walk = (four: number, count: number): void => {
    for (let row = 0; row < count; row++) {
      const offset = 2 * width * row;
      let a = roots[4 * four];
      let b = roots[4 * four + 1];
      let c = roots[4 * four + 2];
      let d = roots[4 * four + 3];
      for (let depth = depths[four]; depth > 0; depth--) {
        a = step(a, offset);
        b = step(b, offset);
        c = step(c, offset);
        d = step(d, offset);
      }
      for (let label = 0; label < classes; label++) {
        sums[row * classes + label] +=
          values[a * classes + label] +
          values[b * classes + label] +
          values[c * classes + label] +
          values[d * classes + label];
      }
    }
  };
  return { rows, sums, walk, fours: depths.length };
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
