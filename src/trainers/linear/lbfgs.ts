import { specialized } from '../../specialize.js';

/** Returns the value at `point`, and writes the gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 10;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 30;

type Vector = number;

interface Curvature {
  step: Vector;
  change: Vector;
  product: number;
}

/**
 * Minimizes a smooth function from `start` by L-BFGS (Nocedal and Wright, algorithm 7.5).
 * Backtracking stands in for a Wolfe search, so a step with no positive curvature is forgotten.
 * It stops when a step gains less than `tolerance` of the value.
 */
export function minimize(
  objective: Objective,
  start: Float64Array,
  iterations: number,
  tolerance: number,
): Float64Array {
  const size = start.length;
  // Each vector is an offset into one array, which the kernel then knows as a constant.
  const numbers = new Float64Array(size * (5 + 2 * Math.min(MEMORY, iterations)));
  const vectors = specialized(vectorKernel, 20 * size * iterations)(numbers, size);
  const { dot, combine } = vectors;
  const viewOf = (vector: Vector): Float64Array => numbers.subarray(vector, vector + size);
  let used = 0;
  const fresh = (): Vector => size * used++;
  let [point, gradient, trial, trialGradient] = [fresh(), fresh(), fresh(), fresh()];
  const direction = fresh();
  const history: Curvature[] = [];
  let spare: Curvature | undefined;
  numbers.set(start, point);
  let value = objective(viewOf(point), viewOf(gradient));
  for (let iteration = 0; iteration < iterations; iteration++) {
    descentDirection(gradient, history, direction, vectors);
    const slope = dot(gradient, direction);
    if (!(slope < -1e-20)) break;
    let length = history.length === 0 ? 1 / Math.max(1, Math.sqrt(-slope)) : 1;
    let trialValue = Infinity;
    for (let tries = 0; tries < MAX_BACKTRACKS; tries++) {
      combine(trial, point, direction, length);
      trialValue = objective(viewOf(trial), viewOf(trialGradient));
      if (trialValue <= value + SUFFICIENT_DECREASE * length * slope) break;
      // The lowest point of the parabola through what is known, kept within bounds.
      const lowest = (-slope * length) / (2 * (trialValue - value - slope * length));
      length *= Math.min(0.5, Math.max(0.1, lowest || 0));
    }
    if (!(trialValue < value)) break;
    if (history.length === MEMORY) spare = history.shift();
    const { step, change } = spare ?? { step: fresh(), change: fresh() };
    combine(step, trial, point, -1);
    combine(change, trialGradient, gradient, -1);
    const curvature = { step, change, product: dot(step, change) };
    spare = curvature.product > 1e-18 ? undefined : curvature;
    if (!spare) history.push(curvature);
    const gain = value - trialValue;
    [point, gradient, trial, trialGradient] = [trial, trialGradient, point, gradient];
    value = trialValue;
    if (iteration > 2 && gain < tolerance * Math.abs(value)) break;
  }
  return viewOf(point).slice();
}

/** The two-loop recursion. */
function descentDirection(
  gradient: Vector,
  history: Curvature[],
  direction: Vector,
  { dot, combine }: Vectors,
): void {
  // Straight downhill to begin with: g - 2g is exactly -g.
  combine(direction, gradient, gradient, -2);
  const alphas = history.toReversed().map(({ step, change, product }) => {
    const alpha = dot(step, direction) / product;
    combine(direction, direction, change, -alpha);
    return alpha;
  });
  const newest = history.at(-1);
  if (newest)
    combine(
      direction,
      direction,
      direction,
      newest.product / dot(newest.change, newest.change) - 1,
    );
  history.forEach(({ step, change, product }, index) => {
    const beta = dot(change, direction) / product;
    combine(direction, direction, step, alphas[history.length - 1 - index] - beta);
  });
}

interface Vectors {
  dot: (a: Vector, b: Vector) => number;
  /** Sets `target` to `a` + `scale` × `b`. */
  combine: (target: Vector, a: Vector, b: Vector, scale: number) => void;
}

function vectorKernel(numbers: Float64Array, size: number): Vectors {
  return {
    dot(a, b) {
      let total = 0;
      for (let at = 0; at < size; at++) total += numbers[a + at] * numbers[b + at];
      return total;
    },
    combine(target, a, b, scale) {
      for (let at = 0; at < size; at++)
        numbers[target + at] = numbers[a + at] + scale * numbers[b + at];
    },
  };
}
