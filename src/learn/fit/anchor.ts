// Holds a mixture to the belief that a field which identifies makes a match on its own, from some score upwards.
import type { Mixture, Observations } from "./em.ts";
import { SAME_LEVEL, type FieldLevels } from "./levels.ts";

/** The points of score over which a lone field's odds rise by a factor of e. */
const STEEPNESS = 6;
const MOST_SHIFT = 15;
/** The share of matches whose names are all but the same, and how many pairs that belief is worth. */
const NEARLY_SAME = { level: 9, share: 0.4, belief: 10 };

/**
 * For each field, the score at which it alone makes even odds. Where many names are all but the same, the data is rich
 * in duplicates, and a lesser likeness is likelier to be one too.
 */
export function evenScores(seen: Observations, totals: Float64Array, usualMatches: number): (number | undefined)[] {
  const { fields, patterns } = seen;
  return fields.map(({ count, traits: { evenAt, method } }, field) => {
    if (evenAt === undefined || method !== "words" || seen.oneToOne) return evenAt;
    let nearlySame = NEARLY_SAME.belief;
    totals.forEach((total, pattern) => {
      const level = patterns.levels[pattern * fields.length + field]!;
      if (level >= NEARLY_SAME.level && level < count) nearlySame += total;
    });
    const shift = STEEPNESS * Math.log((NEARLY_SAME.share * usualMatches + NEARLY_SAME.belief) / nearlySame);
    return evenAt + Math.max(-MOST_SHIFT, Math.min(MOST_SHIFT, shift));
  });
}

/** Changes the strangers' shares so that each field's even odds lie within these points of where they are believed to. */
export function anchor(
  { shares, levels }: Mixture,
  fields: FieldLevels[],
  evens: (number | undefined)[],
  below: number,
  above: number,
): void {
  evens.forEach((evenAt, field) => {
    if (evenAt === undefined) return;
    const chance = levels[1]![field]!;
    // A common name or phone number identifies nobody, but a title that is common is one large entity.
    const end = fields[field]!.traits.method === "words" ? chance.length : SAME_LEVEL + 1;
    for (let level = 0; level < end; level++) {
      const inMatches = (shares[0]! / shares[1]!) * levels[0]![field]![level]!;
      const evenFrom = (even: number) => inMatches * Math.exp((even - Math.min(100, 10 * level + 5)) / STEEPNESS);
      chance[level] = Math.min(
        Math.max(chance[level]!, Math.min(1, evenFrom(evenAt - below))),
        evenFrom(evenAt + above),
      );
    }
  });
}
