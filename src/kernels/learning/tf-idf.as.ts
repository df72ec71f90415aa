import { columns, ends, starts, values } from '../rows.as';
export { widen } from '../rows.as';

declare const columnOfSlot: StaticArray<i32>;
declare const idf: StaticArray<f32>;
declare const weights: StaticArray<f32>;
declare const frequencies: StaticArray<f32>;
declare const rarities: StaticArray<f64>;
declare const sublinear: i32;
declare const binary: i32;
declare const normalize: i32;
declare function log(value: f64): f64;

const LISTED_COUNTS = 64;

export function weigh(rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const start = starts[row];
    const given = ends[row];
    // Loops that do nothing else let the look-ups in the large tables overlap.
    for (let at = start; at < given; at++) columns[at] = columnOfSlot[columns[at]] - 1;
    let end = start;
    for (let at = start; at < given; at++) {
      const column = columns[at];
      const count = values[at];
      columns[end] = column;
      values[end] = count;
      end += i32(column >= 0);
    }
    for (let at = start; at < end; at++) weights[at] = idf[columns[at]];
    let squares: f64 = 0;
    let rarity: f64 = 0;
    for (let at = start; at < end; at++) {
      const weight = weights[at] as f64;
      const value = frequencyOf(binary ? 1 : values[at]) * weight;
      values[at] = value as f32;
      squares += value * value;
      rarity += weight;
    }
    const scale = 1 / sqrt(squares);
    if (normalize && squares > 0)
      for (let at = start; at < end; at++) values[at] = ((values[at] as f64) * scale) as f32;
    ends[row] = end;
    rarities[row] = rarity;
  }
}

/** @inline */
function frequencyOf(count: f32): f64 {
  if (!sublinear) return count;
  // A whole number under 2^23 is the low bits of its sum with 2^23.
  return count < (LISTED_COUNTS as f32)
    ? frequencies[reinterpret<i32>(count + 8388608) & 0xff]
    : 1 + log(count);
}
