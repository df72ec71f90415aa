import { gradients as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';
import { BLOCK_ROWS, rowLayout } from '../rows.js';
import type { RowBlock } from '../rows.js';

export interface GradientKernel extends RowBlock {
  /** The outputs, rounded up to a number that is computed two or four at a time. */
  stride: number;
  /**
   * For each column and then the intercept: `stride` weights and `stride` slopes. They lie
   * together so that one fetch from memory gets both.
   */
  table: Float64Array;
  /** `stride` numbers for each row of the block. */
  outputs: Float64Array;
  /** Sets `outputs` to the rows times the weights. */
  predict(rows: number): void;
  /** Adds each entry times its row's `outputs` to its column's slopes. */
  addSlopes(rows: number): void;
  /** With one weight a row in `outputs`: sums each column's values and squares, as a pair in `table`. */
  addMoments(rows: number): void;
}

/** The sparse products that fit a linear map. */
export function gradientKernel(width: number, outputCount: number): GradientKernel {
  const stride = outputCount <= 2 ? 2 : 4 * Math.ceil(outputCount / 4);
  const layout = {
    ...rowLayout(width),
    table: ['f64', (width + 1) * 2 * stride],
    outputs: ['f64', BLOCK_ROWS * stride],
    stride,
  } as const;
  return startKernel(binary, layout, ({ starts, ends, columns, values, table, outputs }) => {
    const eachEntry = (
      rows: number,
      visit: (row: number, column: number, value: number) => void,
    ): void => {
      for (let row = 0; row < rows; row++)
        for (let at = starts[row]; at < ends[row]; at++) visit(row, columns[at], values[at]);
    };
    return {
      predict(rows: number): void {
        outputs.fill(0);
        eachEntry(rows, (row, column, value) => {
          for (let at = 0; at < stride; at++)
            outputs[row * stride + at] += table[2 * column * stride + at] * value;
        });
      },
      addSlopes(rows: number): void {
        eachEntry(rows, (row, column, value) => {
          for (let at = 0; at < stride; at++)
            table[(2 * column + 1) * stride + at] += outputs[row * stride + at] * value;
        });
      },
      addMoments(rows: number): void {
        eachEntry(rows, (row, column, value) => {
          table[2 * column] += outputs[row] * value;
          table[2 * column + 1] += outputs[row] * value * value;
        });
      },
    };
  });
}
