import { columns, ends, starts, values } from '../rows.as';
export { widen } from '../rows.as';

declare const places: StaticArray<i32>;
declare const children: StaticArray<i32>;
declare const limits: StaticArray<f32>;
declare const leaves: StaticArray<f32>;
declare const roots: StaticArray<i32>;
declare const depths: StaticArray<i32>;
/** Each row twice: with its missing values at -Infinity, and then at Infinity. */
declare const dense: StaticArray<f32>;
declare const sums: StaticArray<f64>;
declare const width: i32;
declare const classes: i32;
declare const fours: i32;

/** Four trees are walked side by side, since each step must wait for the one before it. */
export function walk(rows: i32): void {
  spread(rows, true);
  for (let four = 0; four < fours; four++) {
    for (let row = 0; row < rows; row++) {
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
      for (let label = 0; label < classes; label++)
        sums[row * classes + label] +=
          leaf(a, label) + leaf(b, label) + leaf(c, label) + leaf(d, label);
    }
  }
  spread(rows, false);
}

/** @inline */
function step(node: i32, offset: i32): i32 {
  return children[node] + ((dense[offset + places[node]] > limits[node]) as i32);
}

/** @inline */
function leaf(node: i32, label: i32): f64 {
  return leaves[node * classes + label];
}

/** Writes the rows' entries to `dense`, or zeros in their place. @inline */
function spread(rows: i32, isShown: bool): void {
  for (let row = 0; row < rows; row++) {
    for (let at = starts[row], end = ends[row]; at < end; at++) {
      const place = 2 * width * row + columns[at];
      const value: f32 = isShown ? values[at] : 0;
      dense[place] = isNaN(value) ? -f32.POSITIVE_INFINITY : value;
      dense[place + width] = isNaN(value) ? f32.POSITIVE_INFINITY : value;
    }
  }
}
