import { Problem } from "../../problem.ts";
import type { Sql } from "../../store/postgres/database.ts";
import { type DecisionVerdict, decisionsOn } from "../../store/entities/decisions.ts";
import { schemaIdOf } from "../../store/ids.ts";
import { readRecordRows, type RecordRow } from "../../store/records/records.ts";
import {
  countReviews,
  listReviewRows,
  type RankedReview,
  readReview,
  type ReviewFilter,
  type ReviewOrder,
} from "../../store/entities/reviews.ts";
import {
  addDecision,
  changeDecisions,
  type Decision,
  decisionOf,
  describeDecision,
  pageOfDecisions,
  type Ruling,
} from "./decisions.ts";
import { badCursor, cutPage, notFound, parseId, publicId, refOf } from "../ids.ts";
import { profileOfRow } from "../matching/profiles.ts";
import { checkTable, getStats } from "../read/records.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, PageRequest } from "../service.ts";
import { viewOf } from "../read/views.ts";

export const REVIEW_STATUSES = ["open", "accepted", "rejected"] as const;
const VERDICTS: Record<string, DecisionVerdict> = { accepted: "same", rejected: "different" };

export interface ReviewRequest extends ReviewFilter, PageRequest {
  status: (typeof REVIEW_STATUSES)[number];
  order: ReviewOrder;
}

interface Pair {
  a: number;
  b: number;
  rivals?: number[] | null;
}

/** In an ambiguous item the record in doubt comes first, and then its best rival. */
const shownOrder = ({ a, b, rivals }: Pair): [number, number] => (rivals?.[0] === a ? [b, a] : [a, b]);

/** A pair keeps its id when it leaves the queue and comes back. */
const reviewId = ({ a, b }: Pair): string => `${publicId("record", a)}-${publicId("record", b)}`;

function parseReviewId(id: string): Pair | undefined {
  const [a, b, ...more] = id.split("-").map((part) => parseId("record", part));
  return a && b && a !== b && more.length === 0 ? { a, b } : undefined;
}

const cursorOf = (review: RankedReview): string => `${reviewId(review)}_${review.rank}`;

function parseCursor(cursor: string): Pair & { rank: number } {
  const [id = "", rank = ""] = cursor.split("_");
  const pair = parseReviewId(id);
  if (!pair || !Number.isFinite(Number.parseFloat(rank))) throw badCursor(cursor);
  return { ...pair, rank: Number.parseFloat(rank) };
}

/** Adds the two records and their verdict to each pair. A pair whose record has just been deleted is left out. */
async function explained<Item extends Pair, Extra>(
  sql: Sql,
  schema: LiveSchema,
  pairs: Item[],
  extra: (pair: Item) => Extra,
) {
  const rows = new Map(
    (
      await readRecordRows(
        sql,
        pairs.flatMap(({ a, b, rivals }) => [a, b, ...(rivals ?? [])]),
      )
    ).map((row): [number, RecordRow] => [row.id, row]),
  );
  return pairs.flatMap((pair) => {
    const [a, b] = shownOrder(pair).map((id) => rows.get(id));
    if (!a || !b) return [];
    const verdict = schema.engine.compare(profileOfRow(schema.engine, a), profileOfRow(schema.engine, b));
    const rivals = pair.rivals?.flatMap((id) => rows.get(id) ?? []).map(refOf);
    const records = { a: viewOf(schema, a), b: viewOf(schema, b), ...(rivals && { rivals }) };
    return [{ id: reviewId(pair), ...extra(pair), ...records, ...verdict }];
  });
}

async function listOpen(core: Core, schema: LiveSchema, request: ReviewRequest) {
  const { database } = core;
  const { status, order, cursor, limit, table, system, rule, reason, minScore, maxScore } = request;
  const after = cursor === undefined ? undefined : parseCursor(cursor);
  const { rows, next } = cutPage(
    await listReviewRows(database, schema.id, request, { order, after, limit: limit + 1 }),
    limit,
    cursorOf,
  );
  const isFiltered = (table ?? system ?? rule ?? reason ?? minScore ?? maxScore) !== undefined;
  const total = isFiltered
    ? await countReviews(database, schema.id, request)
    : (await getStats(core, schema)).openReviews;
  return {
    items: await explained(database, schema, rows, (review) => ({ status, reason: review.reason })),
    total,
    next,
  };
}

async function listDecided(core: Core, schema: LiveSchema, request: ReviewRequest) {
  const { status, rule, reason, minScore, maxScore } = request;
  if ((rule ?? reason ?? minScore ?? maxScore) !== undefined) {
    throw new Problem(422, "Decided pairs can be filtered by table and system only.");
  }
  const page = await pageOfDecisions(core, schema, {
    ...request,
    verdict: VERDICTS[status],
    withdrawn: false,
    awake: true,
  });
  return {
    ...page,
    items: await explained(core.database, schema, page.items, (row) => ({ status, decision: decisionOf(row) })),
  };
}

export function listReviews(core: Core, schema: LiveSchema, request: ReviewRequest) {
  checkTable(schema, request.table);
  return request.status === "open" ? listOpen(core, schema, request) : listDecided(core, schema, request);
}

async function whyClosed(sql: Sql, id: string, { a, b }: Pair): Promise<Problem> {
  const decision = (await decisionsOn(sql, [a])).find((each) => each.a === b || each.b === b);
  if (decision)
    return new Problem(409, `This pair is already decided: ${describeDecision(decision)}.`, {
      decision: decisionOf(decision),
    });
  if ((await readRecordRows(sql, [a, b])).length < 2) return notFound("review", id);
  return new Problem(
    409,
    "This pair is not open: its records are one entity, are known to be different, or do not match any more.",
  );
}

/** The records that an answer is about, beside the item's first: the rival that is accepted, or all that are rejected. */
function othersIn(review: Pair, { verdict }: Ruling, rival: string | undefined): number[] {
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

/** The decisions that the answer makes. There are several only where an ambiguous item is rejected. */
export function decideReview(
  core: Core,
  schema: LiveSchema,
  id: string,
  ruling: Ruling,
  rival?: string,
): Promise<Decision[]> {
  const pair = parseReviewId(id);
  if (!pair || schemaIdOf(pair.a) !== schema.id) throw notFound("review", id);
  return changeDecisions(core, schema, async (transaction) => {
    const review = await readReview(transaction, pair.a, pair.b);
    if (!review) throw await whyClosed(transaction, id, pair);
    const [record] = shownOrder(review);
    const decisions = [];
    for (const other of othersIn(review, ruling, rival))
      decisions.push(await addDecision(transaction, schema.id, record, other, ruling));
    return decisions;
  });
}
