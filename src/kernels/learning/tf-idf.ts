import { tfIdf as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';
import { BLOCK_ROWS, rowLayout } from '../rows.js';
import type { RowBlock } from '../rows.js';

export interface Weighting {
  sublinear: boolean;
  binary: boolean;
  normalize: boolean;
}

export interface TfIdfKernel extends RowBlock {
  /** For each slot: its column plus one, or 0. */
  columnOfSlot: Uint32Array;
  idf: Float32Array;
  /** After `weigh`: each row's sum of IDF. */
  rarities: Float64Array;
  /** Turns counts by slot into weights by column, in place. */
  weigh(rows: number): void;
}

const LISTED_COUNTS = 64;

export function tfIdfKernel(slots: number, width: number, weighting: Weighting): TfIdfKernel {
  const layout = {
    ...rowLayout(slots),
    columnOfSlot: ['u32', slots],
    idf: ['f32', width],
    weights: rowLayout(slots).values,
    frequencies: ['f32', LISTED_COUNTS],
    rarities: ['f64', BLOCK_ROWS],
    sublinear: Number(weighting.sublinear),
    binary: Number(weighting.binary),
    normalize: Number(weighting.normalize),
  } as const;
  const kernel = startKernel(binary, layout, (state) => ({
    weigh(rows: number): void {
      const { starts, ends, columns, values, columnOfSlot, idf, frequencies, rarities } = state;
      for (let row = 0; row < rows; row++) {
        let [end, squares, rarity] = [starts[row], 0, 0];
        for (let at = starts[row]; at < ends[row]; at++) {
          const column = columnOfSlot[columns[at]] - 1;
          if (column < 0) continue;
          const count = weighting.binary ? 1 : values[at];
          const damped = frequencies.at(count) ?? 1 + Math.log(count);
          const value = (weighting.sublinear ? damped : count) * idf[column];
          columns[end] = column;
          values[end++] = value;
          squares += value * value;
          rarity += idf[column];
        }
        if (weighting.normalize && squares > 0)
          for (let at = starts[row]; at < end; at++) values[at] *= 1 / Math.sqrt(squares);
        [ends[row], rarities[row]] = [end, rarity];
      }
    },
  }));
  for (let count = 1; count < LISTED_COUNTS; count++)
    kernel.frequencies[count] = 1 + Math.log(count);
  return kernel;
}
