import { addPair, addressOf, setVector, vectorAt } from '../vectors.as';

declare const bins: StaticArray<u8>;
declare const scores: StaticArray<f64>;
declare const drawn: StaticArray<i32>;
declare const slopes: StaticArray<f64>;
declare const chosen: StaticArray<i32>;
declare const picked: StaticArray<u8>;
declare const order: StaticArray<i32>;
declare const spare: StaticArray<i32>;
declare const histograms: StaticArray<f64>;
declare const totals: StaticArray<f64>;
declare const left: StaticArray<f64>;
declare const best: StaticArray<f64>;
declare const nodes: StaticArray<i32>;
declare const steps: StaticArray<f64>;
declare const rows: i32;
declare const classes: i32;
declare const stride: i32;
declare const cells: i32;
declare const choices: i32;
declare const l2: f64;

const WALKED_AT_ONCE = 256;

export function pick(count: i32): void {
  for (let at = 0; at < count; at++) {
    order[at] = at;
    for (let choice = 0; choice < choices; choice++)
      picked[at * choices + choice] = bins[chosen[choice] * rows + drawn[at]];
  }
}

export function fill(start: i32, end: i32, slot: i32): void {
  const first = slot * choices * cells;
  memory.fill(addressOf(histograms, first), 0, 8 * choices * cells);
  for (let group = 0; group < stride; group += 4) {
    for (let at = start; at < end; at++) {
      const low = vectorAt(slopes, order[at] * stride + group);
      const high = vectorAt(slopes, order[at] * stride + group + 2);
      let histogram = first + group;
      for (let bin = order[at] * choices, last = bin + choices; bin < last; bin++) {
        const cell = histogram + picked[bin] * stride;
        addPair(histograms, cell, low);
        addPair(histograms, cell + 2, high);
        histogram += cells;
      }
    }
  }
}

export function subtractNext(slot: i32): void {
  const size = choices * cells;
  for (let cell = slot * size; cell < (slot + 1) * size; cell += 2)
    setVector(
      histograms,
      cell,
      f64x2.sub(vectorAt(histograms, cell), vectorAt(histograms, cell + size)),
    );
}

export function sumRows(start: i32, end: i32): void {
  for (let group = 0; group < stride; group += 4) {
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    for (let at = start; at < end; at++) {
      low = f64x2.add(low, vectorAt(slopes, order[at] * stride + group));
      high = f64x2.add(high, vectorAt(slopes, order[at] * stride + group + 2));
    }
    setVector(totals, group, low);
    setVector(totals, group + 2, high);
  }
}

export function search(histogram: i32, cuts: i32, smallestLeaf: f64): bool {
  const hasMissing = histograms[histogram + classes] > 1e-9;
  let isBetter = false;
  for (let part = 0; part < stride; part++) left[part] = 0;
  const unsplit = worth();
  for (let goesRight = 0; goesRight <= (hasMissing as i32); goesRight++) {
    for (let part = 0; part < stride; part++)
      left[part] = goesRight ? 0 : histograms[histogram + part];
    for (let bin = 1; bin <= cuts + goesRight; bin++) {
      for (let part = 0; part < stride; part += 2)
        addPair(left, part, vectorAt(histograms, histogram + bin * stride + part));
      const rightWeight = totals[classes] - left[classes];
      if (left[classes] < smallestLeaf || rightWeight < smallestLeaf) continue;
      const gain = worth() - unsplit;
      if (gain <= best[0]) continue;
      best[0] = gain;
      best[1] = bin;
      best[2] = hasMissing ? goesRight : ((rightWeight > left[classes]) as i32);
      isBetter = true;
    }
  }
  return isBetter;
}

/** @inline */
function worth(): f64 {
  let leftSquares: f64 = 0;
  let rightSquares: f64 = 0;
  for (let label = 0; label < classes; label++) {
    const right = totals[label] - left[label];
    leftSquares += left[label] * left[label];
    rightSquares += right * right;
  }
  return leftSquares / (left[classes] + l2) + rightSquares / (totals[classes] - left[classes] + l2);
}

export function partition(start: i32, end: i32, choice: i32, bin: i32, missingGoesRight: i32): i32 {
  let middle = start;
  for (let at = start; at < end; at++) {
    const row = order[at];
    spare[at - middle] = row;
    order[middle] = row;
    middle += 1 - goesRight(picked[row * choices + choice], bin, missingGoesRight);
  }
  memory.copy(addressOf(order, middle), addressOf(spare, 0), 4 * (end - middle));
  return middle;
}

/** Less one, the bin of missing values wraps round to the highest. @inline */
function goesRight(own: i32, bin: i32, missingGoesRight: i32): i32 {
  return (((own - missingGoesRight) & 0xff) > bin - missingGoesRight) as i32;
}

/** Many rows take each step together, since one row's steps must wait for each other. */
export function addTree(depth: i32): void {
  for (let first = 0; first < rows; first += WALKED_AT_ONCE) {
    const count = min(WALKED_AT_ONCE, rows - first);
    memory.fill(addressOf(spare, 0), 0, 4 * count);
    for (let level = 0; level < depth; level++) {
      for (let at = 0; at < count; at++) {
        const node = 4 * spare[at];
        const own = bins[nodes[node] * rows + first + at];
        spare[at] = nodes[node + 3] + goesRight(own, nodes[node + 1], nodes[node + 2]);
      }
    }
    for (let at = 0; at < count; at++)
      for (let label = 0; label < classes; label++)
        scores[(first + at) * classes + label] += steps[spare[at] * classes + label];
  }
}
