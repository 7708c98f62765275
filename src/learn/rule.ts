// What every learned rule has in common, whether its schema was inferred or given.
import type { FitInput, Fitted } from "./fit/fit.ts";

/** Scores are probabilities. F1 is highest where pairs are merged from a little under even odds. */
export const THRESHOLDS = { highScore: 40, lowScore: 15 };
const COHESION = 35;
const LEAST_COHESION = 10;

/** The records of a large entity differ in more ways, so fewer of its pairs look like matches on their own. */
export const cohesionFor = ({ entitySize }: Fitted): number =>
  Math.round(Math.min(COHESION, Math.max(LEAST_COHESION, COHESION * Math.sqrt(2 / entitySize))));

export interface Learned {
  /** The content of a schema file. */
  definition: Record<string, unknown>;
  /** What was decided, in a few plain lines. */
  notes: string[];
}

const count = (number: number): string => Math.round(number).toLocaleString("en");

export function describeFit({ profiles, recordCount }: FitInput, { model, pairs, probabilities }: Fitted): string {
  const matches = probabilities.reduce((sum, probability, pair) => sum + probability * pairs.weight[pair]!, 0);
  const rows =
    profiles.length < recordCount ? `${count(profiles.length)} of ${count(recordCount)}` : count(recordCount);
  const kinds = model.nonMatches.map(({ kind }) => kind).join(", ");
  const pairsMatch = count(matches) === "1" ? "1 pair matches" : `${count(matches)} pairs match`;
  return `Learned from ${rows} ${recordCount === 1 ? "row" : "rows"}: about ${pairsMatch}, told apart from ${kinds}.`;
}
