// Whether the systems hold duplicates after all.
import type { FitInput, Fitted } from "./fit.ts";

/** Where this share of the matched records has a second partner as good as a sure match, one partner is too few. */
const MANY = 0.25;
const LEAST_RECORDS = 20;
const NEARLY_THE_SAME = 90;

export function holdsDuplicates({ profiles }: FitInput, { pairs, probabilities, scores, alone }: Fitted): boolean {
  const partners = new Map<string, number>();
  let matches = 0;
  probabilities.forEach((probability, pair) => {
    matches += probability;
    if (alone[pair]! < 0.95 || !scores.some((field) => field[pair]! >= NEARLY_THE_SAME)) return;
    const [a, b] = [pairs.a[pair]!, pairs.b[pair]!];
    for (const place of [`${a} ${profiles[b]!.system}`, `${b} ${profiles[a]!.system}`]) {
      partners.set(place, (partners.get(place) ?? 0) + 1);
    }
  });
  const several = [...partners.values()].filter((count) => count > 1).length;
  return several >= LEAST_RECORDS && several > MANY * matches;
}
