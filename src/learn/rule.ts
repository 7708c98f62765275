// What every learned rule has in common, whether its schema was inferred or given.
import type { FitInput, Fitted } from "./fit/fit.ts";

/** Scores are probabilities, so a pair is merged where it is likelier to be a match than not. */
export const THRESHOLDS = { highScore: 50, lowScore: 15 };
export const COHESION = 30;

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
  return `Learned from ${rows} rows: about ${count(matches)} pairs match, told apart from ${kinds}.`;
}
