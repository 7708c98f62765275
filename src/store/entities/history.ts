import type { ChangeRow } from "./changes.ts";
import type { Sql } from "../postgres/database.ts";
import type { DecisionRow } from "./decisions.ts";
import { idList } from "../ids.ts";

/** The newest events of an entity. */
export async function changesOfEntity(sql: Sql, entity: number, limit: number): Promise<ChangeRow[]> {
  const { rows } = await sql.query<ChangeRow>(
    "SELECT * FROM (SELECT * FROM changes WHERE entity = $1 OFFSET 0) own ORDER BY id DESC LIMIT $2",
    [entity, limit],
  );
  return rows;
}

/** The newest decisions that name any of these records, withdrawn or not. */
export async function everyDecisionOn(sql: Sql, records: number[], limit: number): Promise<DecisionRow[]> {
  const { rows } = await sql.query<DecisionRow>(
    `SELECT *, decided_at AS "decidedAt", withdrawn_by AS "withdrawnBy", withdrawn_at AS "withdrawnAt"
     FROM decisions WHERE a = ANY($1) OR b = ANY($1) ORDER BY id DESC LIMIT $2`,
    [idList(records), limit],
  );
  return rows;
}
