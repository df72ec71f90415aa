import { forestLevel as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';
import { BLOCK_ROWS, rowLayout } from '../rows.js';
import type { RowBlock } from '../rows.js';

export interface LevelShape {
  width: number;
  classes: number;
  trees: number;
  nodes: number;
  /** Nodes that may be split, candidate columns for each of them, and bins for each candidate. */
  buds: number;
  drawn: number;
  bins: number;
  cutCount: number;
}

export interface ForestLevelKernel extends RowBlock {
  /** By row of the block. */
  labels: Uint8Array;
  weights: Float32Array;
  /** By row and tree: how often the row was drawn, and the node that it has reached. */
  draws: Uint8Array;
  places: Uint32Array;
  /** By node. -1 is a node that is not split, or not a bud. */
  splitColumns: Int32Array;
  splitCuts: Float32Array;
  children: Uint32Array;
  budOfNode: Int32Array;
  candidates: Uint32Array;
  /** Column c may be cut at cuts[firsts[c]] up to cuts[firsts[c + 1]]. */
  firsts: Uint32Array;
  cuts: Float32Array;
  /** Class weights by bud, candidate and bin. */
  histograms: Float64Array;
  /** Moves each row down each tree, and adds its non-zero values to the histograms where it lands. */
  addRows(rows: number): void;
}

/** One level of several trees that are growing together. */
export function forestLevelKernel(shape: LevelShape): ForestLevelKernel {
  const { width, classes, trees, nodes, buds, drawn, bins, cutCount } = shape;
  const layout = {
    ...rowLayout(width),
    labels: ['u8', BLOCK_ROWS],
    weights: ['f32', BLOCK_ROWS],
    draws: ['u8', BLOCK_ROWS * trees],
    places: ['u32', BLOCK_ROWS * trees],
    splitColumns: ['i32', nodes],
    splitCuts: ['f32', nodes],
    children: ['u32', nodes],
    budOfNode: ['i32', nodes],
    candidates: ['u32', buds * drawn],
    firsts: ['u32', width + 1],
    cuts: ['f32', cutCount],
    histograms: ['f64', buds * drawn * bins * classes],
    dense: ['f32', width],
    hits: ['u32', trees * drawn],
    hitDraws: ['u8', trees * drawn],
    ...{ trees, drawn, bins, classes },
  } as const;
  return startKernel(binary, layout, (state) => {
    const { starts, ends, columns, values, labels, weights, draws, places, dense } = state;
    const { splitColumns, splitCuts, children, budOfNode, candidates, firsts, cuts, histograms } =
      state;
    const addToTree = (row: number, at: number): void => {
      const from = places[at];
      if (splitColumns[from] >= 0)
        places[at] = children[from] + Number(dense[splitColumns[from]] > splitCuts[from]);
      const bud = budOfNode[places[at]];
      for (let candidate = bud * drawn; bud >= 0 && candidate < (bud + 1) * drawn; candidate++) {
        const column = candidates[candidate];
        if (Object.is(dense[column], 0)) continue;
        let bin = 0;
        while (
          firsts[column] + bin < firsts[column + 1] &&
          cuts[firsts[column] + bin] < dense[column]
        )
          bin++;
        histograms[(candidate * bins + bin) * classes + labels[row]] += draws[at] * weights[row];
      }
    };
    return {
      addRows(rows: number): void {
        for (let row = 0; row < rows; row++) {
          for (let at = starts[row]; at < ends[row]; at++) dense[columns[at]] = values[at];
          for (let at = row * trees; at < (row + 1) * trees; at++)
            if (draws[at] > 0) addToTree(row, at);
          for (let at = starts[row]; at < ends[row]; at++) dense[columns[at]] = 0;
        }
      },
    };
  });
}
