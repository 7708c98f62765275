// What a person is asked: about pairs of entities that links leave in doubt, and about records between rivals.
import type { Identity } from "../engine/types.ts";
import { compareIdentities } from "./identity.ts";

export const REVIEW_REASONS = ["score", "conflict", "unique", "cohesion", "ambiguous"] as const;
export type ReviewReason = (typeof REVIEW_REASONS)[number];

/** Twins can give a record any number of rivals. Once these are answered, the next are asked about. */
const MOST_RIVALS = 100;

/** Between two records, a < b; but of two records that are each other's best rival, the later one's review has a > b. */
export interface OpenReview {
  a: number;
  b: number;
  score: number;
  rule: number;
  reason: ReviewReason;
  /** In an ambiguous one, the best first. That is `a` or `b`, and the other is the record in doubt. */
  rivals: number[] | null;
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

/** The twins of a profile that is ambiguous, and its links to rivals, the best first. Records are in identity order. */
export interface Ambiguous {
  records: PlacedRecord[];
  rivals: { records: PlacedRecord[]; score: number; rule: number }[];
}

export const entityPair = (x: number, y: number): string => (x < y ? `${x} ${y}` : `${y} ${x}`);

interface Question {
  low: PlacedRecord;
  high: PlacedRecord;
  link: DoubtfulLink;
}

const isBetter = (x: Question, y: Question): boolean =>
  (y.link.score - x.link.score || compareIdentities(x.low, y.low) || compareIdentities(x.high, y.high)) < 0;

/** One review for each pair of entities: their best-scoring pair of records. Twins are asked about as a star. */
function pairReviews(
  links: Iterable<DoubtfulLink>,
  isAsked: (link: DoubtfulLink, x: number, y: number) => boolean,
): OpenReview[] {
  const best = new Map<string, Question>();
  const ask = (link: DoubtfulLink, x: PlacedRecord | undefined, y: PlacedRecord) => {
    if (!x || x.entity === y.entity || !isAsked(link, x.entity, y.entity)) return;
    const pair = entityPair(x.entity, y.entity);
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
    // A link to a third party, which is still held once a person has answered for the rivals.
    reason: reason === "ambiguous" ? "conflict" : reason,
    rivals: null,
  }));
}

/** Which of its rivals a record is, of those that nobody has told it apart from. Here `a` is the record. */
function rivalsReview(record: PlacedRecord, { rivals }: Ambiguous, different: Set<string>): OpenReview | undefined {
  let review: (OpenReview & { rivals: number[] }) | undefined;
  for (const { records, score, rule } of rivals) {
    for (const { id, entity } of records) {
      if (different.has(entityPair(record.entity, entity))) continue;
      review ??= { a: record.id, b: id, score, rule, reason: "ambiguous", rivals: [] };
      if (review.rivals.push(id) === MOST_RIVALS) return review;
    }
  }
  return review;
}

/**
 * Records that are ambiguous together are asked about once, until they are with a rival or told apart from all.
 * `different` holds the `entityPair`s that people told apart.
 */
export function openReviews(
  links: Iterable<DoubtfulLink>,
  ambiguous: Ambiguous[],
  different: Set<string>,
): OpenReview[] {
  // By entity: the entities of its records' rivals, and its open question.
  const rivalsOf = new Map<number, Set<Set<number>>>();
  const open = new Map<number, OpenReview>();
  for (const each of ambiguous.toSorted((x, y) => compareIdentities(x.records[0]!, y.records[0]!))) {
    const entities = new Set(each.rivals.flatMap(({ records }) => records.map(({ entity }) => entity)));
    for (const record of each.records) {
      const { entity } = record;
      rivalsOf.set(entity, (rivalsOf.get(entity) ?? new Set<Set<number>>()).add(entities));
      const review = open.has(entity) || entities.has(entity) ? undefined : rivalsReview(record, each, different);
      if (review) open.set(entity, review);
    }
  }

  /** Whether the question of which rival `x` is, open or answered, covers this link to `y`. */
  function isCovered({ reason }: DoubtfulLink, x: number, y: number): boolean {
    const isRival = () => [...(rivalsOf.get(x) ?? [])].some((entities) => entities.has(y));
    return reason === "ambiguous" ? open.has(x) || isRival() : open.has(x) && isRival();
  }
  const reviews = pairReviews(
    links,
    (link, x, y) => !different.has(entityPair(x, y)) && !isCovered(link, x, y) && !isCovered(link, y, x),
  );
  const taken = new Set<string>();
  for (const review of open.values()) {
    const [low, high] = [Math.min(review.a, review.b), Math.max(review.a, review.b)];
    reviews.push(taken.has(`${low} ${high}`) ? { ...review, a: high, b: low } : { ...review, a: low, b: high });
    taken.add(`${low} ${high}`);
  }
  return reviews;
}
