// What a row's hits come to: its status, and the reason in a few words.
import { hundredths } from "../entities/link-graph.ts";
import { SAME_ENTITY } from "../engine/rules.ts";
import { MISSING, type Pair, type ScoredPurpose } from "../engine/scorer.ts";
import type { Acceptance, Engine } from "../engine/types.ts";

export type Status = "matched" | "ambiguous" | "review" | "none";

export interface Standing {
  status: Status;
  reason: string;
}

export interface Scored {
  score: number;
  acceptance: Acceptance;
}

/** A purpose's score, where both records have it. */
export interface Agreement {
  purposeName: string;
  score: number;
}

const ALIKE = 70;

/** A score of one rule may be higher than another's and still less sure. */
export const surestFirst = (x: Scored, y: Scored): number =>
  x.acceptance.localeCompare(y.acceptance) || y.score - x.score;

/** What a reason speaks of: the purposes that the rules weigh, but for those that only mix others. */
export function comparedPurposes({ schema, purposes }: Engine, beforeRule = Infinity): ScoredPurpose[] {
  const rules = schema.Rules.filter(
    ({ active, action, order }) => active && action === SAME_ENTITY && order < beforeRule,
  );
  const names = rules.flatMap(({ rulePurpose }) => rulePurpose.map(({ purposeName }) => purposeName));
  const weighed = purposes.filter(({ purposeName }) => names.includes(purposeName));
  const alone = weighed.flatMap(({ columns }) => (columns.length === 1 ? columns : []));
  return weighed.filter(({ columns }) => columns.length === 1 || !columns.every((column) => alone.includes(column)));
}

/** How a pair scores in each of `purposes` that both have. */
export const agreementsOf = (pair: Pair, purposes: ScoredPurpose[]): Agreement[] =>
  purposes
    .map((purpose) => ({ purposeName: purpose.purposeName, score: pair.score(purpose) }))
    .filter(({ score }) => score !== MISSING);

/** "same Name; similar Address; different Phone". */
function inWords(agreements: Agreement[]): string {
  const wordFor = (score: number) => (score === 100 ? "same" : score >= ALIKE ? "similar" : "different");
  const groups = ["same", "similar", "different"].flatMap((word) => {
    const names = new Set(agreements.filter(({ score }) => wordFor(score) === word).map((each) => each.purposeName));
    return names.size > 0 ? `${word} ${[...names].join(", ")}` : [];
  });
  return groups.join("; ");
}

export const NO_HIT: Standing = { status: "none", reason: "nothing is like it" };
export const NO_KEY: Standing = { status: "none", reason: "it has too little to look up" };
/** Not `none`, which would pass for a row that was looked up and found clear. */
export const unreadable = (detail: string): Standing => ({ status: "review", reason: `not looked up: ${detail}` });

/** `hits` has one for each thing that was found, the surest first, and `agreements` are those of the first. */
export function standingOf(hits: readonly Scored[], agreements: Agreement[], margin = 0): Standing {
  const best = hits[0]!;
  const rivals = hits.filter(({ score }) => hundredths(Math.abs(best.score - score)) <= hundredths(margin)).length;
  const evidence = inWords(agreements);
  if (rivals > 1) return { status: "ambiguous", reason: `${rivals} fit about equally well: ${evidence}` };
  return { status: best.acceptance === "Auto-Match" ? "matched" : "review", reason: evidence };
}
