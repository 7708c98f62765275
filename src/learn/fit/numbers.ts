import { scramble } from "../../engine/hash.ts";

export function sum(numbers: ArrayLike<number>, from = 0, to = numbers.length): number {
  let total = 0;
  for (let at = from; at < to; at++) total += numbers[at]!;
  return total;
}

export function normalised(numbers: number[]): number[] {
  const total = sum(numbers);
  return numbers.map((each) => each / total);
}

/** Draws are a function of their count, so that one sample always gives one model. */
export function randomNumbers(): () => number {
  let count = 0;
  return () => ((scramble(Math.imul(++count, 0x9e3779b1)) >>> 0) + 0.5) / 2 ** 32;
}
