import type { ChangeRow } from "./changes.ts";
import type { Sql } from "../postgres/database.ts";
import { DECISION_COLUMNS, type DecisionRow } from "./decisions.ts";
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
    `SELECT ${DECISION_COLUMNS} FROM decisions WHERE a = ANY($1) OR b = ANY($1) ORDER BY id DESC LIMIT $2`,
    [idList(records), limit],
  );
  return rows;
}

export interface VersionId {
  record: number;
  sequence: number;
}

export interface PastVersion extends VersionId {
  table: string;
  system: string;
  body: string;
}

/** Those of these versions that are still kept, be they current or replaced. */
export async function readPastVersions(sql: Sql, wanted: VersionId[]): Promise<PastVersion[]> {
  const { rows } = await sql.query<PastVersion>(
    `SELECT wanted.*, kept.* FROM (SELECT DISTINCT * FROM unnest($1::bigint[], $2::bigint[])) wanted (record, sequence),
       LATERAL (
         SELECT table_name AS "table", system, CASE WHEN r.sequence = wanted.sequence THEN r.body ELSE
           (SELECT body FROM record_versions WHERE record = r.id AND sequence = wanted.sequence) END AS body
         FROM records r WHERE r.id = wanted.record LIMIT 1) kept
     WHERE kept.body IS NOT NULL`,
    [idList(wanted.map(({ record }) => record)), idList(wanted.map(({ sequence }) => sequence))],
  );
  return rows;
}
