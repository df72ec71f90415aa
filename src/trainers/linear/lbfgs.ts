/** Returns the value at `point`, and writes the gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 10;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 30;

interface Curvature {
  step: Float64Array;
  change: Float64Array;
  product: number;
}

/**
 * Minimizes a smooth convex function from `start` by L-BFGS (Nocedal and Wright, algorithm 7.5).
 * Convexity keeps the curvature positive, so backtracking can stand in for a Wolfe search.
 * It stops when a step gains less than `tolerance` of the value.
 */
export function minimize(
  objective: Objective,
  start: Float64Array,
  iterations: number,
  tolerance: number,
): Float64Array {
  const fresh = (): Float64Array => new Float64Array(start.length);
  let [point, gradient, trial, trialGradient]: Float64Array[] = [
    start.slice(),
    fresh(),
    fresh(),
    fresh(),
  ];
  const direction = fresh();
  const history: Curvature[] = [];
  let value = objective(point, gradient);
  for (let iteration = 0; iteration < iterations; iteration++) {
    descentDirection(gradient, history, direction);
    const slope = dot(gradient, direction);
    if (!(slope < -1e-20)) break;
    let length = history.length === 0 ? 1 / Math.max(1, Math.sqrt(-slope)) : 1;
    let trialValue = Infinity;
    for (let tries = 0; tries < MAX_BACKTRACKS; tries++) {
      trial.set(point);
      addScaled(trial, direction, length);
      trialValue = objective(trial, trialGradient);
      if (trialValue <= value + SUFFICIENT_DECREASE * length * slope) break;
      // The lowest point of the parabola through what is known, kept within bounds.
      const lowest = (-slope * length) / (2 * (trialValue - value - slope * length));
      length *= Math.min(0.5, Math.max(0.1, lowest || 0));
    }
    if (!(trialValue < value)) break;

    const oldest = history.length === MEMORY ? history.shift() : undefined;
    const { step, change } = oldest ?? { step: fresh(), change: fresh() };
    for (let at = 0; at < step.length; at++) {
      step[at] = trial[at] - point[at];
      change[at] = trialGradient[at] - gradient[at];
    }
    const product = dot(step, change);
    if (product > 1e-18) history.push({ step, change, product });
    const gain = value - trialValue;
    [point, gradient, trial, trialGradient, value] = [
      trial,
      trialGradient,
      point,
      gradient,
      trialValue,
    ];
    if (iteration > 2 && gain < tolerance * Math.abs(value)) break;
  }
  return point;
}

/** The two-loop recursion. */
function descentDirection(
  gradient: Float64Array,
  history: Curvature[],
  direction: Float64Array,
): void {
  for (let at = 0; at < gradient.length; at++) direction[at] = -gradient[at];
  const alphas = history.toReversed().map(({ step, change, product }) => {
    const alpha = dot(step, direction) / product;
    addScaled(direction, change, -alpha);
    return alpha;
  });
  const newest = history.at(-1);
  if (newest)
    addScaled(direction, direction, newest.product / dot(newest.change, newest.change) - 1);
  history.forEach(({ step, change, product }, index) => {
    addScaled(
      direction,
      step,
      alphas[history.length - 1 - index] - dot(change, direction) / product,
    );
  });
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

function addScaled(target: Float64Array, other: Float64Array, scale: number): void {
  for (let at = 0; at < target.length; at++) target[at] += scale * other[at];
}
