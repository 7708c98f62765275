// Scores a grouping against the truth, by pairs and by records.

export interface Accuracy {
  precision: number;
  recall: number;
  f1: number;
}

/** Two records that stand for all the pairs between their two parts of an entity. */
export interface Mistake {
  a: number;
  b: number;
  pairs: number;
}

export interface Evaluation {
  records: number;
  entities: { found: number; true: number };
  pairs: { found: number; true: number; right: number };
  pairwise: Accuracy;
  /** The means over records, so that one large entity does not decide. */
  bCubed: Accuracy;
  /** The costliest first. Records are named by their position. */
  wronglyMerged: Mistake[];
  wronglySplit: Mistake[];
}

export interface EvaluateOptions {
  /** Each record's system. With it, only pairs from two systems count. */
  systems?: readonly string[] | undefined;
  /** How many mistakes of each kind to list. */
  mistakes?: number | undefined;
}

const accuracy = (precision: number, recall: number): Accuracy => ({
  precision,
  recall,
  f1: precision + recall > 0 ? (2 * precision * recall) / (precision + recall) : 0,
});

/** With nothing to find or nothing claimed, nothing is wrong. */
const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 1);

function partition<Label>(records: Iterable<number>, labels: ArrayLike<Label>): number[][] {
  const parts = new Map<Label, number[]>();
  for (const record of records) {
    const part = parts.get(labels[record]!);
    if (part) part.push(record);
    else parts.set(labels[record]!, [record]);
  }
  return [...parts.values()];
}

function pairsIn(records: number[], systems: readonly string[] | undefined): number {
  const all = (records.length * (records.length - 1)) / 2;
  return systems && all > 0
    ? partition(records, systems).reduce((left, part) => left - pairsIn(part, undefined), all)
    : all;
}

/** Splits each group of one labelling by the other. */
function cross<Own, Other>(own: ArrayLike<Own>, other: ArrayLike<Other>, { systems, mistakes = 5 }: EvaluateOptions) {
  const groups = partition(Array(own.length).keys(), own);
  const wrong: Mistake[] = [];
  let [pairs, right, purity] = [0, 0, 0];
  for (const group of groups) {
    const parts = group.length === 1 ? [group] : partition(group, other).sort((a, b) => b.length - a.length);
    pairs += pairsIn(group, systems);
    for (const part of parts) {
      right += pairsIn(part, systems);
      purity += part.length ** 2 / group.length;
    }
    const [largest, next] = parts as [number[], number[]?];
    const between = next
      ? pairsIn([...largest, ...next], systems) - pairsIn(largest, systems) - pairsIn(next, systems)
      : 0;
    if (next && between > 0) wrong.push({ a: largest[0]!, b: next[0]!, pairs: between });
  }
  const worst = wrong.sort((a, b) => b.pairs - a.pairs).slice(0, mistakes);
  return { groups: groups.length, pairs, right, purity: ratio(purity, own.length), worst };
}

/** `found[n]` and `truth[n]` are the entities of record n. */
export function evaluate<Found, True>(
  found: ArrayLike<Found>,
  truth: ArrayLike<True>,
  options: EvaluateOptions = {},
): Evaluation {
  const [claimed, real] = [cross(found, truth, options), cross(truth, found, options)];
  return {
    records: found.length,
    entities: { found: claimed.groups, true: real.groups },
    pairs: { found: claimed.pairs, true: real.pairs, right: real.right },
    pairwise: accuracy(ratio(real.right, claimed.pairs), ratio(real.right, real.pairs)),
    bCubed: accuracy(claimed.purity, real.purity),
    wronglyMerged: claimed.worst,
    wronglySplit: real.worst,
  };
}
