// The decisions that people have made, searched and filtered.
import { type DecisionFilter, type DecisionRow, listDecisionRows } from "../../store/entities/decisions.ts";
import { cursorId, cutPage, ownId, publicId } from "../ids.ts";
import { wordsOf } from "../read/typed-text.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, Page, PageRequest } from "../service.ts";

export type { Decision } from "./names.ts";

export interface DecisionSearch extends Pick<DecisionFilter, "by" | "from" | "to"> {
  /** An `_id`. */
  record?: string | undefined;
  q?: string | undefined;
}

export async function pageOfDecisions(
  { database }: Core,
  schema: LiveSchema,
  { record, q, ...request }: Omit<DecisionFilter, "record"> & DecisionSearch & PageRequest,
): Promise<Page<DecisionRow>> {
  const filter = {
    ...request,
    record: record === undefined ? undefined : ownId(schema, "record", record),
    words: q ? wordsOf(q) : undefined,
  };
  const before = cursorId(schema, "decision", request.cursor);
  const { rows, total } = await listDecisionRows(database, schema.id, filter, before, request.limit + 1);
  const { rows: items, next } = cutPage(rows, request.limit, (row) => publicId("decision", row.id));
  return { items, total, next };
}
