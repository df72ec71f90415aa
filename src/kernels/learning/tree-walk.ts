import { treeWalk as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';
import { rowLayout } from '../rows.js';
import type { RowBlock } from '../rows.js';

export interface ForestShape {
  width: number;
  classes: number;
  nodes: number;
  /** The trees come in fours. */
  fours: number;
}

/** The trees are laid out for a walk with no branch: a leaf leads to itself, so overshooting is safe. */
export interface TreeWalkKernel extends RowBlock {
  /** By node: the column to test, plus `width` if a missing value goes right. */
  places: Int32Array;
  /** A value above this goes right. */
  limits: Float32Array;
  /** The left child, with the right one next. */
  children: Int32Array;
  /** `classes` numbers for each node. */
  leaves: Float32Array;
  roots: Int32Array;
  /** For each four: the depth of the deepest. */
  depths: Int32Array;
  /** The most rows in a block, which go through a tree together so that it is fetched once. */
  blockRows: number;
  sums: Float64Array;
  /** Adds the leaves that each row reaches to its `sums`. */
  walk(rows: number): void;
}

const BLOCK = { rows: 32, values: 4096 };

export function treeWalkKernel({ width, classes, nodes, fours }: ForestShape): TreeWalkKernel {
  const blockRows = Math.max(1, Math.min(BLOCK.rows, Math.floor(BLOCK.values / width)));
  const layout = {
    ...rowLayout(width),
    places: ['i32', nodes],
    limits: ['f32', nodes],
    children: ['i32', nodes],
    leaves: ['f32', nodes * classes],
    roots: ['i32', 4 * fours],
    depths: ['i32', fours],
    dense: ['f32', 2 * width * blockRows],
    sums: ['f64', classes * blockRows],
    ...{ width, classes, fours, blockRows },
  } as const;
  return startKernel(binary, layout, (state) => {
    const { starts, ends, columns, values, places, limits, children, leaves, roots, dense, sums } =
      state;
    const leafFrom = (node: number): number => {
      if (children[node] === node) return node;
      const value = dense[places[node] % width];
      const goesRight = Number.isNaN(value) ? places[node] >= width : value > limits[node];
      return leafFrom(children[node] + Number(goesRight));
    };
    return {
      walk(rows: number): void {
        for (let row = 0; row < rows; row++) {
          for (let at = starts[row]; at < ends[row]; at++) dense[columns[at]] = values[at];
          for (let tree = 0; tree < roots.length; tree += 4) {
            const four = roots.slice(tree, tree + 4).map(leafFrom);
            for (let label = 0; label < classes; label++)
              sums[row * classes + label] += four.reduce(
                (sum, leaf) => sum + leaves[leaf * classes + label],
                0,
              );
          }
          for (let at = starts[row]; at < ends[row]; at++) dense[columns[at]] = 0;
        }
      },
    };
  });
}
