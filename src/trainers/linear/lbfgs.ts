/** Returns the value at `point`, and writes the gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 10;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 30;

type Vector = Float64Array;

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
  const fresh = (): Vector => new Float64Array(start.length);
  let [point, gradient, trial, trialGradient]: Vector[] = [
    start.slice(),
    fresh(),
    fresh(),
    fresh(),
  ];
  const direction = fresh();
  const history: Curvature[] = [];
  let spare: Curvature | undefined;
  let value = objective(point, gradient);
  for (let iteration = 0; iteration < iterations; iteration++) {
    descentDirection(gradient, history, direction);
    const slope = dot(gradient, direction);
    if (!(slope < -1e-20)) break;
    let length = history.length === 0 ? 1 / Math.max(1, Math.sqrt(-slope)) : 1;
    let trialValue = Infinity;
    for (let tries = 0; tries < MAX_BACKTRACKS; tries++) {
      combine(trial, point, direction, length);
      trialValue = objective(trial, trialGradient);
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
  return point;
}

/** The two-loop recursion. */
function descentDirection(gradient: Vector, history: Curvature[], direction: Vector): void {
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

function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/** Sets `target` to `a` + `scale` × `b`. */
function combine(target: Vector, a: Vector, b: Vector, scale: number): void {
  for (let at = 0; at < target.length; at++) target[at] = a[at] + scale * b[at];
}
