import { emptySparse, scatter } from '../../src/math/matrix.js';
import type { SparseMatrix } from '../../src/math/matrix.js';

export function sparse(rows: number[][]): SparseMatrix {
  const matrix = emptySparse(rows.length, rows[0].length, rows.flat().length, false);
  let at = 0;
  rows.forEach((row, index) => {
    matrix.starts[index] = at;
    row.forEach((value, column) => {
      if (value !== 0) [matrix.columns[at], matrix.values[at++]] = [column, value];
    });
    matrix.ends[index] = at;
  });
  return matrix;
}

export function denseRow(matrix: SparseMatrix, row: number): number[] {
  const dense = new Float32Array(matrix.width);
  scatter(matrix, row, dense);
  return [...dense];
}

export const largestGap = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  a.length === b.length
    ? Math.max(0, ...Array.from(a, (value, at) => Math.abs(value - b[at])))
    : Infinity;
