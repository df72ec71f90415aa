import { columns, ends, starts, values } from '../rows.as';
import { addPair, addressOf, setVector, vectorAt } from '../vectors.as';
export { widen } from '../rows.as';

declare const table: StaticArray<f64>;
declare const outputs: StaticArray<f64>;
declare const stride: i32;

export function predict(rows: i32): void {
  const pitch = 2 * stride;
  for (let row = 0; row < rows; row++) {
    const end = ends[row];
    for (let first = 0; first < stride; first += 4) {
      let low = f64x2.splat(0);
      let high = f64x2.splat(0);
      if (stride == 2) {
        for (let at = starts[row]; at < end; at++)
          low = f64x2.add(low, f64x2.mul(vectorAt(table, 4 * columns[at]), valueAt(at)));
      } else {
        for (let at = starts[row]; at < end; at++) {
          const cell = columns[at] * pitch + first;
          const value = valueAt(at);
          low = f64x2.add(low, f64x2.mul(vectorAt(table, cell), value));
          high = f64x2.add(high, f64x2.mul(vectorAt(table, cell + 2), value));
        }
        setVector(outputs, row * stride + first + 2, high);
      }
      setVector(outputs, row * stride + first, low);
    }
  }
}

export function addSlopes(rows: i32): void {
  const pitch = 2 * stride;
  for (let row = 0; row < rows; row++) {
    const end = ends[row];
    for (let first = 0; first < stride; first += 4) {
      const low = vectorAt(outputs, row * stride + first);
      const high = vectorAt(outputs, row * stride + first + 2);
      if (stride == 2) {
        for (let at = starts[row]; at < end; at++)
          addPair(table, 4 * columns[at] + 2, f64x2.mul(low, valueAt(at)));
      } else {
        for (let at = starts[row]; at < end; at++) {
          const cell = columns[at] * pitch + stride + first;
          const value = valueAt(at);
          addPair(table, cell, f64x2.mul(low, value));
          addPair(table, cell + 2, f64x2.mul(high, value));
        }
      }
    }
  }
}

export function addMoments(rows: i32): void {
  for (let row = 0; row < rows; row++) {
    for (let at = starts[row], end = ends[row]; at < end; at++) {
      const weighted = outputs[row] * (values[at] as f64);
      table[2 * columns[at]] += weighted;
      table[2 * columns[at] + 1] += weighted * (values[at] as f64);
    }
  }
}

/** @inline */
function valueAt(at: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load32_splat(addressOf(values, at)));
}
