// Each accumulator turns a value into a state of plain JSON, and merges states. So a group can be spilt in parts.
import { canonical, calculate, compare, type Document, documentFor, isNil, isNumeric, toDouble } from "./values.ts";
import type { Numeric } from "./values.ts";

export interface Accumulator<State = unknown> {
  start(value: unknown): State;
  /** May change and return `earlier`. */
  merge(earlier: State, later: State): State;
  /** Without a state, the group is empty. */
  finish(state: State | undefined): unknown;
  /** Its state grows with the group. */
  grows?: boolean;
}

const define = <State>(accumulator: Accumulator<State>) => accumulator as Accumulator;

const sum = define<Numeric>({
  start: (value) => (isNumeric(value) ? value : 0),
  merge: (earlier, later) => calculate(earlier, "+", later),
  finish: (total = 0) => total,
});

const keeping = (keepsLater: (earlier: unknown, later: unknown) => boolean) =>
  define<unknown>({
    start: (value) => value ?? null,
    merge: (earlier, later) => (keepsLater(earlier, later) ? later : earlier),
    finish: (value = null) => value,
  });

const extreme = (sign: number) =>
  keeping((earlier, later) => !isNil(later) && (isNil(earlier) || sign * compare(later, earlier) > 0));

type Moments = [count: number, total: number, squaredDeviations: number];

const moments = (result: (state: Moments) => number) =>
  define<Moments>({
    start: (value) => (isNumeric(value) ? [1, toDouble(value), 0] : [0, 0, 0]),
    merge([n, a, squaresA], [m, b, squaresB]) {
      const between = n * m === 0 ? 0 : ((a / n - b / m) ** 2 * n * m) / (n + m);
      return [n + m, a + b, squaresA + squaresB + between];
    },
    finish: (state) => (state && state[0] > 0 && Number.isFinite(result(state)) ? result(state) : null),
  });

const collecting = (result: (values: unknown[]) => unknown) =>
  define<unknown[]>({
    start: (value) => (value === undefined ? [] : [value]),
    merge(earlier, later) {
      for (const value of later) earlier.push(value);
      return earlier;
    },
    finish: (values = []) => result(values),
    grows: true,
  });

export const ACCUMULATORS: Record<string, Accumulator> = {
  $sum: sum,
  $count: { ...sum, start: () => 1 },
  $avg: moments(([count, total]) => total / count),
  $stdDevPop: moments(([count, , squares]) => Math.sqrt(squares / count)),
  $stdDevSamp: moments(([count, , squares]) => Math.sqrt(squares / (count - 1))),
  $min: extreme(-1),
  $max: extreme(1),
  $first: keeping(() => false),
  $last: keeping(() => true),
  $push: collecting((values) => values),
  $addToSet: define<Record<string, unknown>>({
    // The prefix keeps an object from putting keys that look like numbers first.
    start: (value) => (value === undefined ? {} : { [`=${canonical(value)}`]: value }),
    merge: (earlier, later) => Object.assign(earlier, later),
    finish: (set = {}) => Object.values(set),
    grows: true,
  }),
  $mergeObjects: define<Document>({
    start: (value) => documentFor("$mergeObjects", value ?? {}),
    merge: (earlier, later) => ({ ...earlier, ...later }),
    finish: (merged = {}) => merged,
    grows: true,
  }),
};

export function accumulate(accumulator: Accumulator, values: unknown[]): unknown {
  const states = values.map((value) => accumulator.start(value));
  return accumulator.finish(states.length > 0 ? states.reduce((a, b) => accumulator.merge(a, b)) : undefined);
}
