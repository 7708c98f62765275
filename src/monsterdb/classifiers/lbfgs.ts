// Nocedal, "Updating quasi-Newton matrices with limited storage", Mathematics of Computation 35, 1980.

const MEMORY = 10;
const SUFFICIENT_DECREASE = 1e-4;
const SHORTEST_STEP = 1e-12;
const CONVERGED = 1e-10;

export type Objective = (point: Float64Array) => { value: number; gradient: Float64Array };

/** A past step, and how the gradient changed along it. */
type Correction = { step: Float64Array; change: Float64Array; curvature: number };

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at]! * b[at]!;
  return total;
}

function addScaled(target: Float64Array, factor: number, source: Float64Array): Float64Array {
  for (let at = 0; at < target.length; at++) target[at]! += factor * source[at]!;
  return target;
}

/** Nocedal's two-loop recursion. The newest correction comes first. */
function searchDirection(gradient: Float64Array, history: Correction[]): Float64Array {
  const projected = gradient.slice();
  const factors = history.map(({ step, change, curvature }) => {
    const factor = dot(step, projected) / curvature;
    addScaled(projected, -factor, change);
    return factor;
  });
  const [newest] = history;
  const scale = newest ? newest.curvature / dot(newest.change, newest.change) : 1 / Math.sqrt(dot(gradient, gradient));
  const direction = projected.map((value) => -scale * value);
  for (let at = history.length - 1; at >= 0; at--) {
    const { step, change, curvature } = history[at]!;
    addScaled(direction, -factors[at]! - dot(change, direction) / curvature, step);
  }
  return direction;
}

/** The lowest point of a convex function, by limited-memory BFGS from the origin. */
export function minimise(objective: Objective, size: number, maxIterations: number): Float64Array {
  const visit = (point: Float64Array) => ({ point, ...objective(point) });
  let here = visit(new Float64Array(size));
  let history: Correction[] = [];
  for (let iteration = 0; iteration < maxIterations && dot(here.gradient, here.gradient) > CONVERGED; iteration++) {
    const direction = searchDirection(here.gradient, history);
    const slope = dot(here.gradient, direction);
    let next;
    for (let length = 1; !next && length > SHORTEST_STEP; length /= 2) {
      const tried = visit(addScaled(here.point.slice(), length, direction));
      if (tried.value <= here.value + SUFFICIENT_DECREASE * length * slope) next = tried;
    }
    if (!next) break;
    const step = addScaled(next.point.slice(), -1, here.point);
    const change = addScaled(next.gradient.slice(), -1, here.gradient);
    const curvature = dot(step, change);
    if (curvature > 0) history = [{ step, change, curvature }, ...history].slice(0, MEMORY);
    const decrease = here.value - next.value;
    here = next;
    if (decrease <= CONVERGED * Math.abs(here.value)) break;
  }
  return here.point;
}
