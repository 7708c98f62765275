import type { Identity } from "../engine/types.ts";
import { compareIdentities } from "./identity.ts";

export const REVIEW_REASONS = ["score", "conflict", "unique", "cohesion", "ambiguous"] as const;
export type ReviewReason = (typeof REVIEW_REASONS)[number];

/** Between two records, a < b. */
export interface OpenReview {
  a: number;
  b: number;
  score: number;
  rule: number;
  reason: ReviewReason;
}

export interface PlacedRecord extends Identity {
  id: number;
  entity: number;
}

/** An EID link that may want a person: one in the review band, or one that was held back. */
export interface DoubtfulLink {
  /** The records of each end's profile, in identity order. Both are the same list for the link among twins. */
  a: PlacedRecord[];
  b: PlacedRecord[];
  score: number;
  rule: number;
  reason: ReviewReason;
}

export const entityPair = (x: number, y: number): string => (x < y ? `${x} ${y}` : `${y} ${x}`);

interface Question {
  low: PlacedRecord;
  high: PlacedRecord;
  link: DoubtfulLink;
}

const isBetter = (x: Question, y: Question): boolean =>
  (y.link.score - x.link.score || compareIdentities(x.low, y.low) || compareIdentities(x.high, y.high)) < 0;

/**
 * One review for each pair of entities that these links leave in doubt: the best-scoring pair of their records. Twins
 * are asked about as a star on their lowest identity. `different` holds the `entityPair`s that people told apart.
 */
export function openReviews(links: Iterable<DoubtfulLink>, different: Set<string>): OpenReview[] {
  const best = new Map<string, Question>();
  const ask = (link: DoubtfulLink, x: PlacedRecord | undefined, y: PlacedRecord) => {
    if (!x || x.entity === y.entity) return;
    const pair = entityPair(x.entity, y.entity);
    if (different.has(pair)) return;
    const question = compareIdentities(x, y) < 0 ? { low: x, high: y, link } : { low: y, high: x, link };
    const earlier = best.get(pair);
    if (!earlier || isBetter(question, earlier)) best.set(pair, question);
  };
  for (const link of links) {
    for (const record of link.b) ask(link, link.a[0], record);
    for (const record of link.a) ask(link, link.b[0], record);
  }
  return [...best.values()].map(({ low, high, link: { score, rule, reason } }) => ({
    a: Math.min(low.id, high.id),
    b: Math.max(low.id, high.id),
    score,
    rule,
    reason,
  }));
}
