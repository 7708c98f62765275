// A random sample of merged pairs, and the precision that its verdicts show.

/** The 97.5th percentile of the normal distribution. */
const Z = 1.959964;

const pairsIn = (size: number): number => (size * (size - 1)) / 2;

/** Two records of an entity, each by its position. */
export interface DrawnPair {
  entity: number;
  a: number;
  b: number;
}

/** Draws distinct pairs, each as likely as any other, in random order: so the first few are a fair sample too. */
export function drawPairs(sizes: number[], count: number, below: (limit: number) => number) {
  const population = sizes.reduce((sum, size) => sum + pairsIn(size), 0);
  const numbers = new Set<number>();
  while (numbers.size < Math.min(count, population)) numbers.add(below(population));

  const pairOf = new Map<number, DrawnPair>();
  let [entity, passed] = [0, 0];
  for (const number of [...numbers].sort((x, y) => x - y)) {
    while (passed + pairsIn(sizes[entity]!) <= number) passed += pairsIn(sizes[entity++]!);
    const b = Math.floor((1 + Math.sqrt(1 + 8 * (number - passed))) / 2);
    pairOf.set(number, { entity, a: number - passed - pairsIn(b), b });
  }
  return { population, pairs: Array.from(numbers, (number) => pairOf.get(number)!) };
}

/**
 * With the 95% score interval of Wilson (1927), "Probable inference, the law of succession, and statistical inference",
 * which holds up for small samples and for shares near 1.
 */
export function precisionOf(correct: number, judged: number) {
  if (judged === 0) return { precision: null, low: null, high: null };
  const precision = correct / judged;
  const centre = correct + Z ** 2 / 2;
  const reach = Z * Math.sqrt(correct * (1 - precision) + Z ** 2 / 4);
  return {
    precision,
    low: correct === 0 ? 0 : (centre - reach) / (judged + Z ** 2),
    high: correct === judged ? 1 : (centre + reach) / (judged + Z ** 2),
  };
}
