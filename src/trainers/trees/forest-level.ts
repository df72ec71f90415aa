import type { Examples } from '../trainer.js';
import type { Thresholds } from './thresholds.js';

/** One level of several trees that are growing together. */
export interface Level {
  trees: number;
  /** Candidate columns for each bud, and bins for each candidate. */
  drawn: number;
  bins: number;
  thresholds: Thresholds;
  /** By row and tree. */
  draws: Uint8Array;
  places: Uint32Array;
  /** By node. */
  splitColumns: Int32Array;
  splitCuts: Float32Array;
  children: Uint32Array;
  budOfNode: Int32Array;
  candidates: Uint32Array;
  histograms: Float64Array;
}

/** Moves a row down each tree, and adds its non-zero values to the histograms where it lands. */
export function levelKernel(examples: Examples, level: Level): (row: number) => void {
  const { labels, weights, classes } = examples;
  const { starts, ends, columns, values, width } = examples.features;
  const {
    trees,
    drawn,
    bins,
    draws,
    places,
    splitColumns,
    splitCuts,
    children,
    budOfNode,
    candidates,
    histograms,
  } = level;
  const { firsts, cuts } = level.thresholds;
  const dense = new Float32Array(width);
  const bits = new Int32Array(dense.buffer);
  const hits = new Int32Array(drawn * trees + 1);
  const hitWeights = new Uint8Array(hits.length);
  return (row) => {
    const start = starts[row] | 0;
    const end = ends[row] | 0;
    for (let at = start; at < end; at++) dense[columns[at]] = values[at];
    // Most values are zero, so the others are gathered first, without a branch.
    let count = 0;
    for (let at = row * trees, last = at + trees; at < last; at++) {
      const times = draws[at];
      if (times === 0) continue;
      let node = places[at];
      if (splitColumns[node] >= 0)
        places[at] = node = children[node] + +(dense[splitColumns[node]] > splitCuts[node]);
      if (budOfNode[node] < 0) continue;
      for (
        let candidate = budOfNode[node] * drawn, stop = candidate + drawn;
        candidate < stop;
        candidate++
      ) {
        hits[count] = candidate;
        hitWeights[count] = times;
        count += +(bits[candidates[candidate]] !== 0);
      }
    }
    for (let hit = 0; hit < count; hit++) {
      const column = candidates[hits[hit]];
      const first = firsts[column] | 0;
      // Counts are mostly small, so a walk from the lowest cut beats a binary search.
      let cut = first;
      while (cut < firsts[column + 1] && cuts[cut] < dense[column]) cut++;
      histograms[(hits[hit] * bins + cut - first) * classes + labels[row]] +=
        hitWeights[hit] * weights[row];
    }
    for (let at = start; at < end; at++) dense[columns[at]] = 0;
  };
}
