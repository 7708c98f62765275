import { shortestPath } from "../../entities/path.ts";
import { Problem } from "../../problem.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import {
  calledSame,
  type DecisionFilter,
  type DecisionRow,
  decisionsOn,
  type DecisionVerdict,
  insertDecision,
  listDecisionRows,
  markWithdrawn,
} from "../../store/entities/decisions.ts";
import { type GroupingState, lockGrouping, saveGrouping } from "../../store/entities/groupings.ts";
import { standingsOfRecords } from "../../store/entities/members.ts";
import { cursorId, cutPage, notFound, ownId, publicId } from "../ids.ts";
import { inTurn } from "../runtime/in-turn.ts";
import { untilMatched } from "../ingest/jobs.ts";
import { requireRecord } from "../read/records.ts";
import { regroup } from "../matching/regroup/regroup.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, Page, PageRequest } from "../service.ts";

export interface Ruling {
  verdict: DecisionVerdict;
  by: string;
  note?: string | undefined;
}

export const decisionOf = ({ id, a, b, verdict, author, note, decidedAt, withdrawnBy, withdrawnAt }: DecisionRow) => ({
  id: publicId("decision", id),
  a: publicId("record", a),
  b: publicId("record", b),
  verdict,
  by: author,
  at: decidedAt,
  note,
  ...(withdrawnAt && { withdrawnBy, withdrawnAt }),
});
export type Decision = ReturnType<typeof decisionOf>;

export function describeDecision(row: DecisionRow): string {
  const { id, a, b, verdict, by, at } = decisionOf(row);
  return `${by} called ${a} and ${b} ${verdict === "same" ? "the same" : "different"} at ${at.toISOString()} (decision ${id})`;
}

/** Changes decisions and regroups their records in one transaction, so entities reflect them as soon as they stand. */
export async function changeDecisions(
  core: Core,
  known: LiveSchema,
  change: (transaction: Transaction, state: GroupingState) => Promise<DecisionRow[]>,
): Promise<Decision[]> {
  return inTurn(core.database, `group ${known.id}`, async (transaction) => {
    const state = await lockGrouping(transaction, known.id);
    if (!state) throw notFound("schema", known.name);
    const decisions = await change(transaction, state);
    const records = new Set(decisions.flatMap(({ a, b }) => [a, b]));
    await regroup(transaction, known, state, await standingsOfRecords(transaction, [...records]));
    await saveGrouping(transaction, state);
    return decisions.map(decisionOf);
  });
}

/** The earlier decisions that, together, say the opposite. */
function contradictions(
  earlier: DecisionRow[],
  a: number,
  b: number,
  verdict: DecisionVerdict,
): DecisionRow[] | undefined {
  const same = earlier.filter((decision) => decision.verdict === "same");
  if (verdict === "different") return shortestPath(same, a, b);
  for (const apart of earlier.filter((decision) => decision.verdict === "different")) {
    for (const [x, y] of [[apart.a, apart.b] as const, [apart.b, apart.a] as const]) {
      const fromA = shortestPath(same, a, x);
      const toB = fromA && shortestPath(same, y, b);
      if (toB) return [...fromA, apart, ...toB];
    }
  }
  return undefined;
}

/** Stores a decision on two records. One that already stands is returned as it is. */
export async function addDecision(
  transaction: Transaction,
  schemaId: number,
  x: number,
  y: number,
  { verdict, by, note }: Ruling,
) {
  const [a, b] = [Math.min(x, y), Math.max(x, y)];
  const earlier = await decisionsOn(transaction, await calledSame(transaction, [a, b]));
  const standing = earlier.find((decision) => decision.a === a && decision.b === b && decision.verdict === verdict);
  if (standing) return standing;
  const opposed = contradictions(earlier, a, b, verdict);
  if (opposed) {
    const detail = `This contradicts earlier decisions: ${opposed.map(describeDecision).join("; ")}. Withdraw one of them first.`;
    throw new Problem(409, detail, { decisions: opposed.map(decisionOf) });
  }
  return insertDecision(transaction, schemaId, { a, b, verdict, author: by, note: note ?? null });
}

export async function decide(
  core: Core,
  schema: LiveSchema,
  ids: [string, string],
  ruling: Ruling,
  signal?: AbortSignal,
): Promise<Decision> {
  const [x, y] = [await requireRecord(core, schema, ids[0]), await requireRecord(core, schema, ids[1])];
  if (x.id === y.id) throw new Problem(422, "A decision needs two records, and a and b are the same one.");
  if (x.entity === null || y.entity === null) await untilMatched(core, schema, signal);
  const [decision] = await changeDecisions(core, schema, async (transaction) => [
    await addDecision(transaction, schema.id, x.id, y.id, ruling),
  ]);
  return decision!;
}

export async function withdraw(core: Core, schema: LiveSchema, id: string, by: string): Promise<void> {
  await changeDecisions(core, schema, async (transaction) => {
    const decision = await markWithdrawn(transaction, ownId(schema, "decision", id), by);
    if (!decision) throw notFound("decision in force", id);
    return [decision];
  });
}

export async function pageOfDecisions(
  { database }: Core,
  schema: LiveSchema,
  request: DecisionFilter & PageRequest,
): Promise<Page<DecisionRow>> {
  const { rows, total } = await listDecisionRows(
    database,
    schema.id,
    request,
    cursorId(schema, "decision", request.cursor),
    request.limit + 1,
  );
  const { rows: items, next } = cutPage(rows, request.limit, (row) => publicId("decision", row.id));
  return { items, total, next };
}
