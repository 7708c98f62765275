// What a learned rule has frozen. A pair is a match, or one of several kinds of non-match. Each purpose gives bits of
// evidence for a match against each kind, and the score is 100 / (1 + Σ odds(kind) × 2^−bits(kind)).

const MOST_COMMON_GROUPS = 254;

export const COMPARISON_METHODS = ["class", "name", "words", "distance"] as const;
export type ComparisonMethod = (typeof COMPARISON_METHODS)[number];

/** How two like names differ, from the lightest way to the gravest. A variant is a number, size, direction or the like. */
export const DIFFERENCES = [
  "slips",
  "moreWords",
  "sameCode",
  "moreVariants",
  "otherWords",
  "otherVariantSameCode",
  "otherVariant",
] as const;
export type Difference = (typeof DIFFERENCES)[number];

/** Bits of evidence for a match, against each kind of non-match in the order of `nonMatches`. */
export type Weights = number[];

export interface LearnedComparison {
  purposeName: string;
  /** What the learner took the purpose for. It changes no score, and a refit starts from it. */
  role?: string;
  /** The match class's own score, TF-IDF of a name or a text, or distance on the map. Each gives 100 only to the very same values. */
  method: ComparisonMethod;
  /** A purpose whose value is sometimes written in this one's place. */
  swapsWith?: string;
  /** Purposes that settle this one, as a postcode does its town. Where one of them is the same, this one counts nothing. */
  impliedBy?: string[];
  /** For `name`: purposes whose values a name may repeat, as a track's title does its artist. Those words are dropped. */
  mayRepeat?: string[];
  /** Values that share under this percentage of their character pairs score 0, without being compared. */
  leastOverlap?: number;
  /** By rising score. A score between two levels takes weights between theirs. */
  levels: { score: number; weights: Weights }[];
  /** What a score of 100 weighs instead, where the value is a common one. */
  commonValues?: { values: string[]; weights: Weights }[];
  /** For `name`: what is added for the way in which two like names differ. */
  differences?: Partial<Record<Difference, Weights>>;
  /** For `name` and `words`: what the common words count, where any other word counts 1. */
  commonWords?: { words: string; weight: number }[];
}

export interface LearnedModel {
  /** `odds` is how many pairs of this kind there are for each true match. */
  nonMatches: { kind: string; odds: number }[];
  comparisons: LearnedComparison[];
  /** Bits that are added where nothing differs but spelling, since a file with few duplicates still has plain copies. */
  copyBits?: number;
}

const object = (properties: Record<string, unknown>, required = Object.keys(properties)) => ({
  type: "object",
  required,
  properties,
});
const list = (items: unknown, description: string, minItems = 0) => ({ type: "array", description, minItems, items });
const weights = list(
  { type: "number", minimum: -60, maximum: 60 },
  "Bits of evidence for a match, against each kind of non-match in the order of nonMatches.",
);

/** The JSON Schema of `Rules[].model`. */
export const learnedModelSchema = object(
  {
    copyBits: {
      type: "number",
      minimum: 0,
      maximum: 60,
      description: "Bits added where nothing differs but spelling.",
    },
    nonMatches: list(
      object({ kind: { type: "string" }, odds: { type: "number", exclusiveMinimum: 0 } }),
      "The kinds of pair that are no match, and how many of each there are for each true match.",
      1,
    ),
    comparisons: list(
      object(
        {
          purposeName: { type: "string" },
          role: { type: "string", description: "What the learner took the purpose for. A refit starts from it." },
          method: { enum: [...COMPARISON_METHODS] },
          swapsWith: { type: "string" },
          impliedBy: list({ type: "string" }, "Where one of these purposes is the same, this one counts nothing."),
          mayRepeat: list({ type: "string" }, "Words of a name that repeat the value of these purposes are dropped."),
          differences: object(Object.fromEntries(DIFFERENCES.map((name) => [name, weights])), []),
          leastOverlap: {
            type: "number",
            minimum: 0,
            maximum: 100,
            description:
              "Values that share under this percentage of their character pairs score 0, without being compared.",
          },
          levels: list(
            object({ score: { type: "number", minimum: 0, maximum: 100 }, weights }),
            "By rising score. A score between two levels takes weights between theirs.",
            1,
          ),
          commonValues: {
            ...list(
              object({ values: { type: "array", items: { type: "string" } }, weights }),
              "What a score of 100 weighs instead, where the value is a common one.",
            ),
            maxItems: MOST_COMMON_GROUPS,
          },
          commonWords: list(
            object({ words: { type: "string" }, weight: { type: "number", exclusiveMinimum: 0, maximum: 1 } }),
            "What common words count in the methods name and words, where any other word counts 1. Spaces part the words.",
          ),
        },
        ["purposeName", "method", "levels"],
      ),
      "The evidence that each purpose gives.",
    ),
  },
  ["nonMatches", "comparisons"],
);

export interface ModelFault {
  /** A JSON pointer from the model. */
  pointer: string;
  message: string;
}

/** The faults that the JSON Schema cannot see, in a model that has passed it. `purposeNames` are the rule's. */
export function checkLearnedModel(model: LearnedModel, purposeNames: string[]): ModelFault[] {
  const kinds = model.nonMatches.length;
  return model.comparisons.flatMap((comparison, position) => {
    const faults: ModelFault[] = [];
    const fault = (path: string, message: string) =>
      faults.push({ pointer: `/comparisons/${position}/${path}`, message });
    for (const field of ["purposeName", "swapsWith", "impliedBy", "mayRepeat"] as const) {
      for (const name of [comparison[field] ?? []].flat().filter((each) => !purposeNames.includes(each))) {
        fault(field, `the model uses the purpose "${name}", which the rule's rulePurpose does not list`);
      }
    }
    const checkLength = (path: string, { length }: Weights) =>
      length === kinds || fault(path, `${length} weights for ${kinds} kinds of non-match`);
    for (const [name, each] of Object.entries(comparison.differences ?? {})) checkLength(`differences/${name}`, each);
    for (const field of ["levels", "commonValues"] as const) {
      comparison[field]?.forEach((entry, at) => checkLength(`${field}/${at}/weights`, entry.weights));
    }
    comparison.levels.forEach(({ score }, at) => {
      const before = comparison.levels[at - 1];
      if (before && score <= before.score)
        fault(`levels/${at}/score`, `scores must rise, but ${score} follows ${before.score}`);
    });
    return faults;
  });
}
