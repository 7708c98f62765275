import { eachRow } from "../postgres/copy-out.ts";
import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { type PackedFields, readPacked } from "../postgres/packed.ts";
import { anyOf, idList, idRange } from "../ids.ts";
import { isHeld } from "../records/bulk-batches.ts";

/** A record as it was last grouped. */
export interface Member {
  record: number;
  entity: number;
  profile: number;
  sequence: number;
  since: number;
  twinLinks: number;
  former: number[] | null;
}

/** A record as it is now, beside what grouping last saw of it. */
export interface Standing {
  id: number;
  table: string;
  system: string;
  key: string;
  sequence: number;
  /** Null where it is deleted. */
  profile: number | null;
  /** Its profile is of a large load that is not linked yet. */
  isHeld: boolean;
  member: Member | undefined;
}

const STANDING = `r.id, r.table_name, r.system, coalesce(r.key, ''), r.sequence, r.profile, ${isHeld("r.profile")},
  m.entity, m.profile, m.sequence, m.since, m.twin_links, m.former`;

function readMember(fields: PackedFields, record: number): Member | undefined {
  const entity = fields.bigint();
  const profile = fields.bigint()!;
  const sequence = fields.bigint()!;
  const since = fields.bigint()!;
  const twinLinks = fields.smallint()!;
  const former = fields.bigints();
  return entity === null ? undefined : { record, entity, profile, sequence, since, twinLinks, former };
}

function readStandings(sql: Sql, condition: string, ...lists: Iterable<number>[]): Promise<Standing[]> {
  const from = `records r LEFT JOIN LATERAL (SELECT * FROM members WHERE record = r.id LIMIT 1) m ON true WHERE ${condition}`;
  let [table, system] = ["", ""];
  return readPacked(sql, { columns: STANDING, from, values: lists.map(idList) }, (fields) => {
    const id = fields.bigint()!;
    return {
      id,
      table: (table = fields.text(table)),
      system: (system = fields.text(system)),
      key: fields.text(),
      sequence: fields.bigint()!,
      profile: fields.bigint(),
      isHeld: fields.boolean(),
      member: readMember(fields, id),
    };
  });
}

/** Whether a record has changed since it was last grouped. */
export const isUnsettled = ({ profile, sequence, member }: Standing): boolean =>
  member ? profile !== member.profile || sequence !== member.sequence : profile !== null;

export const standingsOfRecords = (sql: Sql, ids: Iterable<number>) => readStandings(sql, `r.id = ${anyOf("$1")}`, ids);

/** Those of these records for which `isUnsettled` holds. */
export const unsettledStandings = (sql: Sql, ids: number[]) =>
  readStandings(
    sql,
    `r.id = ${anyOf("$1")} AND (r.profile IS DISTINCT FROM m.profile OR r.sequence <> m.sequence)`,
    ids,
  );

export const standingsOfProfiles = (sql: Sql, ids: Iterable<number>, exceptRecords: number[] = []) =>
  readStandings(sql, `r.profile = ${anyOf("$1")} AND r.id <> ALL($2)`, ids, exceptRecords);

/** Each record that has an entity, with the profile that it was grouped by. */
export const eachMember = (
  transaction: Transaction,
  schemaId: number,
  visit: (record: number, profile: number) => void,
) =>
  eachRow(
    transaction,
    `SELECT record, profile FROM members WHERE record BETWEEN ${idRange(schemaId).join(" AND ")}`,
    (fields) => visit(fields.bigint(), fields.bigint()),
  );

export async function recordsOfEntities(sql: Sql, entities: number[]): Promise<number[]> {
  const { rows } = await sql.query<{ ids: number[] | null }>(
    "SELECT array_agg(record) AS ids FROM members WHERE entity = ANY($1)",
    [idList(entities)],
  );
  return rows[0]?.ids ?? [];
}

/** How many records each of these ids has. One that no entity has now is left out. */
export async function sizesOfEntities(sql: Sql, ids: Iterable<number>): Promise<Map<number, number>> {
  const { rows } = await sql.query<{ entity: number; count: number }>(
    "SELECT entity, count(*) FROM members WHERE entity = ANY($1) GROUP BY entity",
    [idList(ids)],
  );
  return new Map(rows.map(({ entity, count }) => [entity, count]));
}

export async function replaceMembers(transaction: Transaction, removed: number[], added: Member[]): Promise<void> {
  if (removed.length > 0) await transaction.query("DELETE FROM members WHERE record = ANY($1)", [idList(removed)]);
  await copyRows(
    transaction,
    "members (record, entity, profile, sequence, since, twin_links, former)",
    added,
    (fields, { record, entity, profile, sequence, since, twinLinks, former }) =>
      fields
        .bigint(record)
        .bigint(entity)
        .bigint(profile)
        .bigint(sequence)
        .bigint(since)
        .smallint(twinLinks)
        .bigints(former),
  );
}

/** Where each of these ids leads, if it is retired. */
export async function readRedirects(sql: Sql, ids: Iterable<number>): Promise<Map<number, number>> {
  const { rows } = await sql.query<{ retired: number; entity: number }>(
    "SELECT retired, entity FROM redirects WHERE retired = ANY($1)",
    [idList(ids)],
  );
  return new Map(rows.map(({ retired, entity }) => [retired, entity]));
}

export async function saveRedirects(
  transaction: Transaction,
  revived: number[],
  redirects: Map<number, number>,
): Promise<void> {
  if (revived.length > 0) await transaction.query("DELETE FROM redirects WHERE retired = ANY($1)", [idList(revived)]);
  if (redirects.size === 0) return;
  await transaction.query(
    `INSERT INTO redirects SELECT * FROM unnest($1::bigint[], $2::bigint[])
     ON CONFLICT (retired) DO UPDATE SET entity = excluded.entity WHERE redirects.entity <> excluded.entity`,
    [idList(redirects.keys()), idList(redirects.values())],
  );
}
