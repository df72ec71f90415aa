import { columns, ends, starts, values } from '../rows.as';
import { addressOf, setVector } from '../vectors.as';
export { widen } from '../rows.as';

declare const weights: StaticArray<f32>;
declare const sums: StaticArray<f64>;
declare const inputs: i32;
declare const outputs: i32;

/** Four outputs in a pass. Those beyond a row's last spill into the next row's, which come later. */
export function multiply(rows: i32): void {
  for (let row = 0; row < rows; row++) {
    for (let first = 0; first < outputs; first += 4) {
      let low = f64x2.splat(0);
      let high = f64x2.splat(0);
      for (let at = starts[row], end = ends[row]; at < end; at++) {
        const beyond = inputs - columns[at];
        const cell = (columns[at] + (beyond & (beyond >> 31))) * outputs + first;
        const value = f64x2.promote_low_f32x4(v128.load32_splat(addressOf(values, at)));
        low = f64x2.add(low, f64x2.mul(pairAt(cell), value));
        high = f64x2.add(high, f64x2.mul(pairAt(cell + 2), value));
      }
      setVector(sums, row * outputs + first, low);
      setVector(sums, row * outputs + first + 2, high);
    }
  }
}

/** @inline */
function pairAt(cell: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(addressOf(weights, cell)));
}
