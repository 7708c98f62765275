// Accepting and rejecting an item of the review queue.
import { Problem } from "../../problem.ts";
import { type DecisionRow, decisionsOn, type DecisionVerdict } from "../../store/entities/decisions.ts";
import { recordsOfEntities } from "../../store/entities/members.ts";
import { readReview } from "../../store/entities/reviews.ts";
import { readRecordRows } from "../../store/records/records.ts";
import { notFound, parseId, publicId } from "../ids.ts";
import type { Draft } from "./draft.ts";
import { type Pair, reviewNamed, shownOrder } from "./review.ts";

/** The records that an answer is about, beside the item's first: the rival that is accepted, or all that are rejected. */
function othersIn(review: Pair, verdict: DecisionVerdict, rival: string | undefined): number[] {
  const others = review.rivals ?? [review.b];
  if (verdict === "different") return others;
  if (rival === undefined) return others.slice(0, 1);
  const chosen = others.filter((id) => publicId("record", id) === rival);
  if (review.rivals && chosen.length > 0) return chosen;
  const cause = review.rivals
    ? `its rivals are ${others.map((id) => publicId("record", id)).join(", ")}`
    : "it is not ambiguous";
  throw new Problem(422, `${rival} is no rival in this item: ${cause}.`);
}

/** Why a pair that has no decision of its own left the queue. A decision on their entities may have settled it. */
async function whyClosed(draft: Draft, id: string, { a, b }: Pair): Promise<Problem> {
  const { transaction } = draft;
  const rows = await readRecordRows(transaction, [a, b]);
  if (rows.length < 2) return notFound("review", id);
  const entities = new Set(rows.flatMap(({ entity }) => entity ?? []));
  const members = new Set(await recordsOfEntities(transaction, [...entities]));
  const bears = (row: DecisionRow) =>
    row.verdict === "same"
      ? entities.size === 1 || [row.a, row.b].some((record) => record === a || record === b)
      : members.has(row.a) && members.has(row.b);
  const latest = (await decisionsOn(transaction, members)).findLast(bears);
  const state = entities.size === 1 ? "its records are one entity" : "its records are no longer in doubt";
  const detail = `This pair is not open: ${state}.`;
  return latest ? draft.conflict([latest], `${detail} `) : new Problem(409, detail);
}

export async function answer(draft: Draft, id: string, verdict: DecisionVerdict, rival?: string): Promise<void> {
  const pair = reviewNamed(draft.schema, id);
  const review = await readReview(draft.transaction, pair.a, pair.b);
  if (review) {
    const [record] = shownOrder(review);
    const others = othersIn(review, verdict, rival);
    await draft.ledger.read([record, ...others]);
    for (const other of others) {
      draft.named.add(record).add(other);
      await draft.decide({ a: record, b: other, verdict });
    }
    return;
  }

  const { ledger } = draft;
  await ledger.read([pair.a, pair.b]);
  const chosen = rival === undefined ? undefined : parseId("record", rival);
  const withRival =
    chosen === undefined ? undefined : (ledger.between(pair.a, chosen) ?? ledger.between(pair.b, chosen));
  const standing = withRival ?? ledger.between(pair.a, pair.b);
  if (!standing) throw await whyClosed(draft, id, pair);
  const isAsAsked = standing.verdict === verdict && (rival === undefined || withRival !== undefined);
  if (!isAsAsked || standing.author !== draft.remark.by) throw await draft.conflict([standing]);
  draft.named.add(standing.a).add(standing.b);
  draft.keep(standing);
}
