import { products as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';
import { BLOCK_ROWS, rowLayout } from '../rows.js';
import type { RowBlock } from '../rows.js';

export interface ProductKernel extends RowBlock {
  /** After `multiply`: each row's outputs. */
  sums: Float64Array;
  multiply(rows: number): void;
}

/** Sparse rows of this `width` times a dense matrix. Columns beyond its rows count for nothing. */
export function productKernel(width: number, given: Float32Array, outputs: number): ProductKernel {
  const inputs = given.length / outputs;
  const layout = {
    ...rowLayout(width),
    weights: ['f32', given.length + outputs],
    sums: ['f64', BLOCK_ROWS * outputs],
    inputs,
    outputs,
  } as const;
  const kernel = startKernel(
    binary,
    layout,
    ({ starts, ends, columns, values, weights, sums }) => ({
      multiply(rows: number): void {
        sums.fill(0);
        for (let row = 0; row < rows; row++) {
          for (let at = starts[row]; at < ends[row]; at++) {
            const first = Math.min(columns[at], inputs) * outputs;
            for (let output = 0; output < outputs; output++)
              sums[row * outputs + output] += weights[first + output] * values[at];
          }
        }
      },
    }),
  );
  kernel.weights.set(given);
  return kernel;
}
