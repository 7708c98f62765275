// What every learned rule has in common, whether its schema was inferred or given.
import type { Engine, Origin, SourceRecord } from "../engine/types.ts";
import type { Rule } from "../schema/types.ts";
import type { Estimate } from "./estimate.ts";
import type { Fitted } from "./fit/fit.ts";
import type { FitInput, LabelledPair } from "./fit/input.ts";
import { isAmong, PRIORS, type Preference } from "./priors/index.ts";

export interface Learned {
  /** The content of a schema file. */
  definition: Record<string, unknown>;
  /** What was decided, in a few plain lines. */
  notes: string[];
  /** How good a grouping of the rows is, given each row's entity. Only a schema that was just fitted can tell. */
  estimate?: ((entityOf: ArrayLike<number>) => Estimate) | undefined;
}

/** Two records that a person called the same, or different. They need not be among the rows. */
export interface Label {
  a: { record: SourceRecord; origin?: Origin };
  b: { record: SourceRecord; origin?: Origin };
  same: boolean;
}

export const standardiseLabels = (engine: Engine, labels: Label[]): LabelledPair[] =>
  labels.map(({ a, b, same }) => ({
    a: engine.standardise(a.record, a.origin),
    b: engine.standardise(b.record, b.origin),
    same,
  }));

type Thresholds = Pick<Rule, "highScore" | "lowScore">;

/** A learned rule's scores are probabilities. A weighted rule's threshold moves half way to 100, or to its `lowScore`. */
export function preferredThresholds({ scoring, highScore, lowScore }: Rule, prefer: Preference): Thresholds {
  if (scoring === "learned") return PRIORS.thresholds[prefer];
  return { lowScore, highScore: (highScore + (prefer === "precision" ? 100 : lowScore)) / 2 };
}

/** The records of a large entity differ in more ways, so fewer of its pairs look like matches on their own. */
export function groupingFor({ entitySize, compete }: Fitted): { cohesion: number; ambiguityMargin: number } {
  const { cohesion, leastCohesion, ambiguityMargin, marginAmongRivals } = PRIORS.grouping;
  const fitting = Math.min(cohesion, Math.max(leastCohesion, cohesion * Math.sqrt(2 / entitySize)));
  // Where pairs compete, their scores are pressed together, and a point is much evidence.
  return { cohesion: Math.round(fitting), ambiguityMargin: compete ? marginAmongRivals : ambiguityMargin };
}

/** A field is exclusive where an entity has one true value, and its records seldom stray so far that two conflict. */
export function isExclusive({ fields }: FitInput, { agreement, matches }: Fitted, field: number): boolean {
  const { same, equivalent, unlike } = agreement[field]!;
  const { mostUnlike, mostNear, fewPairs } = PRIORS.grouping.exclusive;
  const near = 1 - same - equivalent - unlike;
  return (
    isAmong(fields[field]!.role, "exclusive") && unlike < mostUnlike && (near < mostNear || near * matches < fewPairs)
  );
}

const count = (number: number): string => Math.round(number).toLocaleString("en");

export function describeFit({ profiles, recordCount }: FitInput, fitted: Fitted, labels: Label[]): string[] {
  const { model, matches, unique } = fitted;
  const rows =
    profiles.length < recordCount ? `${count(profiles.length)} of ${count(recordCount)}` : count(recordCount);
  const pairsMatch = count(matches) === "1" ? "1 pair matches" : `${count(matches)} pairs match`;
  const found = matches < 0.5 ? "no pair is likely to match" : `about ${pairsMatch}`;
  const same = labels.filter((label) => label.same).length;
  return [
    `Learned from ${rows} ${recordCount === 1 ? "row" : "rows"}: ${found}.`,
    ...(labels.length > 0
      ? [`Tuned to ${labels.length} labelled ${labels.length === 1 ? "pair" : "pairs"}, ${same} marked the same.`]
      : []),
    ...model.comparisons.flatMap(({ purposeName, impliedBy }) =>
      impliedBy ? `Where ${impliedBy.join(" or ")} is the same, ${purposeName} adds nothing.` : [],
    ),
    ...(Array.isArray(unique) ? [`Finds no duplicates inside ${unique.join(", ")}.`] : []),
  ];
}
