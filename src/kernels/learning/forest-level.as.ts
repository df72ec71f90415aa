import { columns, ends, starts, values } from '../rows.as';
export { widen } from '../rows.as';

declare const labels: StaticArray<u8>;
declare const weights: StaticArray<f32>;
declare const draws: StaticArray<u8>;
declare const places: StaticArray<i32>;
declare const splitColumns: StaticArray<i32>;
declare const splitCuts: StaticArray<f32>;
declare const children: StaticArray<i32>;
declare const budOfNode: StaticArray<i32>;
declare const candidates: StaticArray<i32>;
declare const firsts: StaticArray<i32>;
declare const cuts: StaticArray<f32>;
declare const histograms: StaticArray<f64>;
declare const dense: StaticArray<f32>;
declare const hits: StaticArray<i32>;
declare const hitDraws: StaticArray<u8>;
declare const trees: i32;
declare const drawn: i32;
declare const bins: i32;
declare const classes: i32;

export function addRows(rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const end = ends[row];
    for (let at = starts[row]; at < end; at++) dense[columns[at]] = values[at];
    const count = findHits(row);
    for (let hit = 0; hit < count; hit++) {
      const cell = (hits[hit] * bins + binOf(candidates[hits[hit]])) * classes + labels[row];
      histograms[cell] += (hitDraws[hit] as f64) * (weights[row] as f64);
    }
    for (let at = starts[row]; at < end; at++) dense[columns[at]] = 0;
  }
}

/** Most values are zero, so the candidates with another are gathered first, without a branch. @inline */
function findHits(row: i32): i32 {
  const bits = changetype<StaticArray<i32>>(dense);
  let count = 0;
  for (let at = row * trees; at < (row + 1) * trees; at++) {
    const times = draws[at];
    if (times == 0) continue;
    let node = places[at];
    if (splitColumns[node] >= 0)
      places[at] = node = children[node] + ((dense[splitColumns[node]] > splitCuts[node]) as i32);
    if (budOfNode[node] < 0) continue;
    for (
      let candidate = budOfNode[node] * drawn, end = candidate + drawn;
      candidate < end;
      candidate++
    ) {
      hits[count] = candidate;
      hitDraws[count] = times;
      count += (bits[candidates[candidate]] != 0) as i32;
    }
  }
  return count;
}

/** Counts are mostly small, so a walk from the lowest cut beats a binary search. @inline */
function binOf(column: i32): i32 {
  let cut = firsts[column];
  while (cut < firsts[column + 1] && cuts[cut] < dense[column]) cut++;
  return cut - firsts[column];
}
